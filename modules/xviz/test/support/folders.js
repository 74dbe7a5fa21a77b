import {mkdtempSync, rmSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {encodeWithPeer} from '../../../../test/support/peer-writer.js';
import {circleAt, METADATA, toBytes} from './messages.js';

const EXTENSIONS = {glb: 'glb', json: 'json', protobuf: 'pbe'};
const made = [];

afterAll(() => {
  for (const folder of made) rmSync(folder, {recursive: true});
});

/** The files of a log with one circle at each of the times 0, 1, 2 and so on. */
export function logFiles(count, format = 'glb') {
  const files = {[`1-frame.${EXTENSIONS[format]}`]: toBytes(encodeWithPeer(METADATA, format))};
  const timing = [];
  for (let time = 0; time < count; time++) {
    const name = `${time + 2}-frame`;
    files[`${name}.${EXTENSIONS[format]}`] = toBytes(encodeWithPeer(circleAt(time), format));
    timing.push([time, time, time, name]);
  }
  return {'0-frame.json': JSON.stringify({timing}), ...files};
}

/** Writes files to a temporary folder. An undefined one is left out. */
export function writeFolder(files) {
  const folder = mkdtempSync(join(tmpdir(), 'xviz test #'));
  made.push(folder);
  for (const [name, data] of Object.entries(files)) {
    if (data !== undefined) writeFileSync(join(folder, name), data);
  }
  return folder;
}
