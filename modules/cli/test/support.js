// Runs the built command as a user does, on small logs of our own.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import {mkdtempSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {XVIZLogWriter} from '@xviz-loaders/xviz';

const BIN = fileURLToPath(new URL('../bin/xviz.js', import.meta.url));
const root = mkdtempSync(join(tmpdir(), 'xviz cli '));
afterAll(() => rmSync(root, {recursive: true}));

export const makeFolder = () => mkdtempSync(join(root, 'case-'));

/** `done` resolves to the status and the output. */
export function start(...args) {
  const child = spawn(process.execPath, [BIN, ...args], {cwd: root});
  const output = {stdout: '', stderr: ''};
  for (const name of Object.keys(output)) {
    child[name].setEncoding('utf8').on('data', text => {
      output[name] += text;
    });
  }
  return {child, done: once(child, 'close').then(([status]) => ({status, ...output}))};
}

export const xviz = (...args) => start(...args).done;

export const parseLines = text =>
  text
    .trim()
    .split('\n')
    .map(line => JSON.parse(line));

export const METADATA = {
  version: '2.0.0',
  streams: {
    '/pose': {category: 'POSE'},
    '/map': {category: 'PRIMITIVE', primitive_type: 'POLYLINE'},
    '/unused': {category: 'PRIMITIVE', primitive_type: 'TEXT'}
  },
  log_info: {start_time: 10, end_time: 12}
};

export const update = (timestamp, fields, type = 'INCREMENTAL') => ({
  update_type: type,
  updates: [{timestamp, ...fields}]
});

export const frame = time =>
  update(time, {
    poses: {'/pose': {position: [time, 0, 0], orientation: [0, 0, 0]}},
    time_series: [{timestamp: time, streams: ['/speed'], values: {doubles: [2]}}]
  });

/** A map at 10, and frames at 10, 10.5 and so on to 12. */
export const DRIVE = [
  METADATA,
  update(10, {primitives: {'/map': {polylines: [{vertices: [0, 0, 0, 9, 0, 0]}]}}}, 'PERSISTENT'),
  ...[10, 10.5, 11, 11.5, 12].map(frame)
];

export async function writeLog(messages = DRIVE, format = 'glb') {
  const folder = makeFolder();
  const writer = new XVIZLogWriter(folder, {format});
  for (const message of messages) await writer.write(message);
  await writer.close();
  return folder;
}
