// Where a worker pays: the main thread's busy time for one message, decoded in place or in a worker.
import {XVIZLoader} from '@xviz-loaders/xviz';
import {encodeWithPeer, FORMATS} from '../support/peer-writer.js';
import {formatBytes, formatTime, median, printTable} from './measure.js';
import {lidarMessage, objectsMessage, telemetryMessage} from './messages.js';

const ROUNDS = 60;

async function busyTime(input, worker) {
  const options = {xviz: {worker}, core: {maxConcurrency: 1}};
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const before = performance.eventLoopUtilization();
    for await (const _ of XVIZLoader.parseInBatches(sourceOf(input), options));
    times.push(performance.eventLoopUtilization(before).active * 1000);
  }
  return median(times.slice(ROUNDS / 2));
}

/** A source hands over whole messages, as a frame folder or a socket does. */
const sourceOf = message => ({getMetadata: async () => null, read: () => [{message}]});

await new Promise(setImmediate);
const rows = [];
for (const [name, make] of Object.entries({
  lidar: lidarMessage,
  objects: objectsMessage,
  telemetry: telemetryMessage
})) {
  for (const format of FORMATS) {
    const input = new Uint8Array(Buffer.from(encodeWithPeer(make(), format)));
    rows.push({
      Message: name,
      Encoding: format,
      Size: formatBytes(input.length),
      'In place': formatTime(await busyTime(input, false)),
      'In a worker': formatTime(await busyTime(input, true))
    });
  }
}
printTable('Main-thread time for one message', rows);
