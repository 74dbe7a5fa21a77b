// MCAP: seeking, scaling and reading in order. All logs are simulated.
//
// Seeking: one hour of telemetry at 10 Hz with 3 ms of jitter, persistent updates all through it
// and a stream that speaks once a minute, on a plain static server. We open it and decode the
// metadata, all that is in force at 90% however old, and the frame there. The server counts
// requests and bytes.
//
// Scaling: a file of messages is converted to MCAP, which is then streamed through the loader, at
// two sizes. Time is the best of three runs. Memory is the most that is retained after a full
// collection, sampled ten times in a run of its own.
//
// In order: the same uncompressed file, from disk, with checksums verified. The peer is the faster
// of @mcap/core's two readers, feeding XVIZLoader. All decode on the main thread and take turns;
// the figure is the median of seven rounds.
import {createReadStream, createWriteStream} from 'node:fs';
import {mkdtemp, open, rm, stat} from 'node:fs/promises';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {pipeline} from 'node:stream/promises';
import {parseInBatches} from '@loaders.gl/core';
import {McapIndexedReader, McapStreamReader} from '@mcap/core';
import {MCAPSource, XVIZMCAPLoader, XVIZMCAPWriter} from '@xviz-loaders/mcap';
import {XVIZFileSource, XVIZLoader} from '@xviz-loaders/xviz';
import {encodeMessage} from '@xviz-loaders/xviz/internal';
import {seededRandom} from '../support/random.js';
import {serveStatic} from '../support/static-server.js';
import {formatBytes, formatTime, median, printTable, retainedBytes} from './measure.js';
import {lidarMessage, objectsMessage, telemetryMessage} from './messages.js';

const HOUR = 36_000;
const METADATA = encodeMessage({version: '2.0.0', streams: {}}, 'glb');
const OPTIONS = {xviz: {worker: false}};
const folder = await mkdtemp(join(tmpdir(), 'xviz-mcap-bench-'));

// A real clock jitters, which makes the index several times larger than even steps do.
const random = seededRandom(1);
const TIMES = Array.from({length: HOUR}, (_, frame) => 1.7e9 + frame / 10 + random() * 0.003);
const fromDisk = path => createReadStream(path, {highWaterMark: 2 ** 20});
const verdict = (target, isMet) => `${target}${isMet ? '' : ' MISSED'}`;

function* makeTelemetry(count) {
  yield METADATA;
  for (let frame = 0; frame < count; frame++) {
    const message = telemetryMessage(frame);
    const [set] = message.updates;
    for (const timed of [set, set.poses['/vehicle_pose'], set.time_series[0]]) {
      timed.timestamp = TIMES[frame];
    }
    const circle = {circles: [{center: [frame, 0, 0], radius: 1}]};
    if (frame % 3000 === 0) {
      const updates = [{timestamp: set.timestamp, primitives: {[`/map/${frame}`]: circle}}];
      yield encodeMessage({update_type: 'PERSISTENT', updates}, 'glb');
    }
    if (frame % 600 === 300) set.primitives = {'/weather': circle};
    yield encodeMessage(message, 'glb');
  }
}

async function write(name, messages, options, onMessage) {
  const path = join(folder, name);
  const writer = new XVIZMCAPWriter(path, {overwrite: true, ...options});
  for await (const message of messages) {
    await writer.write(message);
    onMessage?.();
  }
  await writer.close();
  return path;
}

async function decode(input, loader, options = OPTIONS, onBatch = undefined) {
  let count = 0;
  for await (const batch of await parseInBatches(input, loader, options)) {
    count += batch.length;
    onBatch?.();
  }
  return count;
}

async function time(run) {
  const start = performance.now();
  await run();
  return (performance.now() - start) * 1000;
}

async function measureSeeking(input) {
  const server = await serveStatic({'/': folder});
  const rows = [];
  for (const compression of ['none', 'lz4', 'zstd']) {
    const {size} = await stat(await write('hour.mcap', new XVIZFileSource(input), {compression}));
    const at = TIMES[HOUR * 0.9];
    let count = 0;
    server.requests.length = 0;
    const elapsed = await time(async () => {
      const source = new MCAPSource(`${server.url}/hour.mcap`);
      async function* readState() {
        yield await source.getMetadata();
        for await (const {message} of await source.readHistory(at, {start: -Infinity}))
          yield message;
        for await (const {message} of source.read({start: at, end: at})) yield message;
      }
      count = await decode(readState(), XVIZLoader);
    });
    // Eleven maps, the weather, the frame before, and the frame.
    if (count !== 14) throw new Error(`The state at 90% has ${count} timeslices`);
    const requests = server.requests.length;
    const bytes = server.requests.reduce((sum, request) => sum + request.bytes, 0);
    rows.push({
      Compression: compression,
      File: formatBytes(size),
      Requests: requests,
      Fetched: `${formatBytes(bytes)} (${((bytes / size) * 100).toFixed(2)}%)`,
      Time: formatTime(elapsed),
      Target: verdict('6, under 1%', requests <= 6 && bytes < size / 100)
    });
  }
  await server.close();
  printTable('MCAP: open one hour over HTTP and show the frame at 90%', rows);
}

async function measureScaling(inputs) {
  const tasks = {
    convert: (input, onStep) => write('scaled.mcap', new XVIZFileSource(input), {}, onStep),
    stream: (_, onStep) =>
      decode(fromDisk(join(folder, 'scaled.mcap')), XVIZMCAPLoader, OPTIONS, onStep)
  };
  const results = {convert: [], stream: []};
  for (const {path, count} of inputs) {
    for (const [name, run] of Object.entries(tasks)) {
      let [best, peak, steps] = [Infinity, 0, 0];
      for (let round = 0; round < 3; round++) best = Math.min(best, await time(() => run(path)));
      const before = retainedBytes();
      await run(path, () => {
        if (++steps % (count / 10) === 0) peak = Math.max(peak, retainedBytes() - before);
      });
      results[name].push({best, peak});
    }
  }
  const row = (Task, small, large, format) => ({
    Task,
    '3,600 frames': format(small),
    '36,000 frames': format(large),
    Growth: `${(large / small).toFixed(1)}x`,
    Target: verdict('10x', large / small < 10.05)
  });
  const rows = Object.entries(results).flatMap(([name, [small, large]]) => [
    row(`${name}, time`, small.best, large.best, formatTime),
    row(`${name}, memory`, small.peak, large.peak, formatBytes)
  ]);
  printTable('MCAP: at ten times the size', rows);
}

async function* readWithStreamReader(path) {
  const reader = new McapStreamReader();
  for await (const bytes of fromDisk(path)) {
    reader.append(bytes);
    for (let record = reader.nextRecord(); record; record = reader.nextRecord()) {
      if (record.type === 'Message') yield record.data;
    }
  }
}

async function* readWithIndexedReader(path) {
  const file = await open(path);
  const readable = {
    size: async () => BigInt((await file.stat()).size),
    read: async (offset, size) =>
      (await file.read(Buffer.allocUnsafe(Number(size)), 0, Number(size), Number(offset))).buffer
  };
  const reader = await McapIndexedReader.Initialize({readable});
  for await (const {data} of reader.readMessages({validateCrcs: true})) yield data;
  await file.close();
}

/** As a source, so that the loader is spared looking for the ends of messages, as it is with ours. */
const asSource = messages => ({
  getMetadata: async () => null,
  [Symbol.asyncIterator]: () => messages,
  async *read() {
    for await (const message of messages) yield {message};
  }
});

async function measureInOrder(Log, messages) {
  const path = await write('ordered.mcap', messages);
  const runs = [
    () => decode(asSource(readWithStreamReader(path)), XVIZLoader),
    () => decode(asSource(readWithIndexedReader(path)), XVIZLoader),
    () => decode(fromDisk(path), XVIZMCAPLoader),
    () => decode(new MCAPSource(path), XVIZLoader)
  ];
  const counts = new Set();
  const times = runs.map(() => []);
  for (let round = 0; round < 7; round++) {
    for (const [at, run] of runs.entries())
      times[at].push(await time(async () => counts.add(await run())));
  }
  if (counts.size !== 1) throw new Error(`The readers disagree: ${[...counts]} timeslices`);
  const [streamed, indexed, loader, source] = times.map(median);
  const peer = Math.min(streamed, indexed);
  const compare = ours => `${formatTime(ours)} (${(ours / peer).toFixed(2)}x)`;
  return {
    Log,
    File: formatBytes((await stat(path)).size),
    '@mcap/core + decode': formatTime(peer),
    XVIZMCAPLoader: compare(loader),
    MCAPSource: compare(source),
    Target: verdict('1.3x at most', Math.max(loader, source) <= peer * 1.3)
  };
}

try {
  const inputs = [HOUR / 10, HOUR].map(count => ({path: join(folder, `${count}.xviz`), count}));
  for (const {path, count} of inputs) await pipeline(makeTelemetry(count), createWriteStream(path));
  await measureSeeking(inputs[1].path);
  await measureScaling(inputs);
  const repeat = (length, make) => Array.from({length}, (_, frame) => make(frame));
  printTable('MCAP: reading in order, uncompressed (time, and its ratio to the peer)', [
    await measureInOrder('telemetry', makeTelemetry(HOUR / 10)),
    await measureInOrder('objects', repeat(15, objectsMessage)),
    await measureInOrder('lidar', repeat(20, lidarMessage))
  ]);
} finally {
  await rm(folder, {recursive: true});
}
