// Memory while streaming over loopback HTTP: the most that stays after a collection, sampled along
// the way, for a lidar log and for one ten times as long.
import {setTimeout} from 'node:timers/promises';
import {loadInBatches} from '@loaders.gl/core';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {encodeWithPeer} from '../support/peer-writer.js';
import {serveStatic} from '../support/static-server.js';
import {formatBytes, printTable, retainedBytes} from './measure.js';
import {lidarMessage} from './messages.js';

const SAMPLES = 10;
const frame = Buffer.from(encodeWithPeer(lidarMessage(), 'glb'));

const server = await serveStatic({}, async (request, response) => {
  const [, count, name] = request.url.split('/');
  const frames = Array.from({length: Number(count)}, (_, i) => [i, i, i, `${i + 2}-frame`]);
  if (name === '0-frame.json') return response.end(JSON.stringify({timing: frames}));
  if (name !== 'log.xviz') return !name.startsWith('1-') && response.end(frame);
  for (const _ of frames) await new Promise(resolve => response.write(frame, resolve));
  return response.end();
});

async function measure(name, count) {
  await setTimeout(100);
  const before = retainedBytes();
  let [peak, seen] = [0, 0];
  for await (const batch of await loadInBatches(`${server.url}/${count}/${name}`, XVIZLoader)) {
    seen += batch.length;
    if (seen % (count / SAMPLES) !== 0) continue;
    // The pause lets the reading get as far ahead as it ever will.
    await setTimeout(100);
    server.requests.length = 0;
    peak = Math.max(peak, retainedBytes() - before);
  }
  if (seen !== count) throw new Error(`Read ${seen} of ${count} frames`);
  return formatBytes(peak);
}

const rows = [];
for (const [Log, name] of [
  ['frame folder', '0-frame.json'],
  ['one byte stream', 'log.xviz']
]) {
  await measure(name, 20);
  rows.push({
    Log,
    [`100 frames (${formatBytes(frame.length * 100)})`]: await measure(name, 100),
    [`1,000 frames (${formatBytes(frame.length * 1000)})`]: await measure(name, 1000)
  });
}
printTable('Peak memory while streaming', rows);
await server.close();
