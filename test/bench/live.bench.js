// Live data over loopback, with simulated messages and the server in a process of its own.
//
// Throughput: our server sends encoded lidar frames as fast as one client takes them. A bare `ws`
// client only counts them; ours and `ws` with `@xviz/parser` decode each one, on the main thread.
// They take turns, and each figure is the median of the rounds, timed from the first frame on.
//
// Fan-out: 100 `ws` clients, one of which never reads, get the objects message at 10 Hz. Latency
// runs from just before a message is encoded to its arrival at a client, all of which share one
// process. Beside our server is a plain `ws` broadcast of the bytes that `@xviz/io` encodes once.
// Memory held is heap and buffers after a collection, at the end less at the start.
//
// Soak: telemetry is published as fast as timers allow, to a client that keeps up, a slow one, a
// stalled one and others that come and go. Memory is read after a warm-up and after each part.
import {fork} from 'node:child_process';
import {once} from 'node:events';
import {setTimeout as sleep} from 'node:timers/promises';
import {parseInBatches} from '@loaders.gl/core';
import parser from '@xviz/parser';
import {XVIZLiveSource} from '@xviz-loaders/live-source';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {WebSocket} from 'ws';
import {
  formatBytes,
  formatRatio,
  formatTime,
  median,
  printTable,
  retainedBytes
} from './measure.js';

const ROUNDS = 5;
const ROUND_MS = 400;
const TARGET_SHARE = 0.7;
const CLIENTS = 100;
const TICKS = 50;
const SOAK_PARTS = 4;
const SOAK_PART_SECONDS = 2;

async function startServer(how = {}) {
  const child = fork(new URL('live-server.js', import.meta.url));
  const ask = async (...command) => {
    child.send(command);
    return (await once(child, 'message'))[0][0];
  };
  await once(child, 'message');
  return {ask, url: await ask('start', how), stop: () => child.kill()};
}

/** Returns a function to call at each frame, which gives the rate once the round is over. */
function countFrames() {
  let [start, count] = [0, -1];
  return () => {
    if (++count === 0) start = performance.now();
    const elapsed = performance.now() - start;
    return elapsed >= ROUND_MS && (count * 1000) / elapsed;
  };
}

function readWithWS(url, decode) {
  const socket = new WebSocket(url);
  const onFrame = countFrames();
  socket.binaryType = 'arraybuffer';
  return new Promise((resolve, reject) => {
    socket.onerror = reject;
    socket.onmessage = ({data}) => {
      decode(data);
      if (typeof data === 'string') {
        if (url.endsWith('LOG')) socket.send('{"type":"xviz/transform_log","data":{"id":"0"}}');
        return;
      }
      const rate = onFrame();
      if (!rate) return;
      socket.terminate();
      resolve(rate);
    };
  });
}

function decodeWithPeer(message) {
  const check = result => {
    if (!['METADATA', 'TIMESLICE'].includes(result.type)) throw new Error(result.message);
  };
  parser.parseStreamMessage({message, onResult: check, onError: check});
}

async function readWithOurs(url) {
  const onFrame = countFrames();
  for await (const {data} of await parseInBatches(new XVIZLiveSource(url), XVIZLoader)) {
    const rate = data[0]?.streams['/lidar/points'].points.positions.length > 0 && onFrame();
    if (rate) return rate;
  }
}

async function measureThroughput() {
  const server = await startServer();
  for (const format of ['glb', 'protobuf']) await server.ask('serveLidar', format);
  const rows = [];
  for (const [format, type] of [
    ['glb', 'LIVE'],
    ['glb', 'LOG'],
    ['protobuf', 'LIVE']
  ]) {
    const url = `${server.url}/${format}?session_type=${type}`;
    const readers = [
      readWithOurs,
      at => readWithWS(at, () => {}),
      at => readWithWS(at, decodeWithPeer)
    ];
    const rates = readers.map(() => []);
    for (let round = 0; round <= ROUNDS; round++) {
      for (let turn = 0; turn < readers.length; turn++) {
        // No reader always follows the same one, or pays for another's garbage.
        const index = (round + turn) % readers.length;
        globalThis.gc();
        rates[index].push(await readers[index](url));
      }
    }
    // The first round is the warm-up.
    const [ours, bare, peer] = rates.map(all => median(all.slice(1)));
    rows.push({
      session: `${type.toLowerCase()}, ${format}`,
      ours: ours.toFixed(0),
      'bare ws': bare.toFixed(0),
      'share of bare': `${((100 * ours) / bare).toFixed(0)}%`,
      target: `${100 * TARGET_SHARE}%${ours / bare >= TARGET_SHARE ? '' : ' MISSED'}`,
      'ws + @xviz/parser': peer.toFixed(0),
      faster: formatRatio(ours / peer)
    });
  }
  server.stop();
  printTable('Lidar frames a second over one socket', rows);
}

async function connect(url) {
  const socket = new WebSocket(url);
  await once(socket, 'open');
  return socket.on('error', () => {});
}

async function measureFanOut(name, how) {
  const server = await startServer(how);
  const sockets = await Promise.all(Array.from({length: CLIENTS}, () => connect(server.url)));
  let latencies = [];
  let size = 0;
  for (const socket of sockets.slice(1)) {
    socket.on('message', (data, isBinary) => {
      const at = isBinary ? data.indexOf('@sent ') : -1;
      if (at < 0) return;
      const sent = Number.parseFloat(data.toString('latin1', at + 6, at + 30));
      size = data.length;
      latencies.push(Number(process.hrtime.bigint()) / 1e3 - sent * 1e6);
    });
  }
  const publish = async count => {
    await server.ask('publishObjects', count);
    for (let before = -1; before < latencies.length; await sleep(300)) before = latencies.length;
  };
  await publish(5);
  const before = await server.ask('memory');
  latencies = [];
  sockets[0].pause();
  await publish(TICKS);
  const after = await server.ask('memory');
  for (const socket of sockets) socket.terminate();
  server.stop();

  latencies.sort((a, b) => a - b);
  return {
    server: name,
    message: formatBytes(size),
    p50: formatTime(median(latencies)),
    p99: formatTime(latencies[Math.floor(latencies.length * 0.99)]),
    delivered: `${latencies.length} of ${TICKS * (CLIENTS - 1)}`,
    'memory held': formatBytes(after.retained - before.retained),
    'peak RSS': formatBytes(after.peak)
  };
}

async function soak() {
  const server = await startServer();
  const sources = [new XVIZLiveSource(server.url), new XVIZLiveSource(server.url, {maxLag: 0.05})];
  const stalled = await connect(server.url);
  stalled.pause();
  let isRunning = true;
  let [messages, visits] = [0, 0];
  const readers = sources.map(async (source, index) => {
    for await (const _ of await parseInBatches(source, XVIZLoader)) if (index) await sleep(10);
  });
  const visitor = (async () => {
    for (; isRunning; visits++, await sleep(20)) {
      for await (const _ of await parseInBatches(new XVIZLiveSource(server.url), XVIZLoader)) break;
    }
  })();

  const rows = [];
  for (let part = 0; part <= SOAK_PARTS; part++) {
    messages += await server.ask('publishTelemetry', SOAK_PART_SECONDS);
    await sleep(200);
    rows.push({
      messages,
      visits,
      'dropped for the slow reader': sources[1].stats.dropped,
      server: formatBytes((await server.ask('memory')).retained),
      clients: formatBytes(retainedBytes())
    });
  }
  isRunning = false;
  await Promise.all([visitor, ...sources.map(source => source.close()), ...readers]);
  stalled.terminate();
  server.stop();
  printTable('Memory through a soak', rows);
}

await measureThroughput();
printTable(`${CLIENTS} clients at 10 Hz of the objects message, one of them stalled`, [
  await measureFanOut('ours, GLB', {}),
  await measureFanOut('ours, protobuf', {options: {format: 'protobuf'}}),
  await measureFanOut('ws + @xviz/io, GLB', {isPlain: true})
]);
await soak();
