// The server side of live.bench.js, in a process of its own. It does what its parent asks.
import {once} from 'node:events';
import {setTimeout as sleep} from 'node:timers/promises';
import {XVIZServer} from '@xviz-loaders/server';
import {WebSocketServer} from 'ws';
import {encodeWithPeer} from '../support/peer-writer.js';
import {retainedBytes} from './measure.js';
import {lidarMessage, objectsMessage, telemetryMessage} from './messages.js';

const METADATA = {version: '2.0.0', streams: {}};
const MOST_FRAMES = 100_000;

/** Seconds on a clock that all processes share. */
const now = () => Number(process.hrtime.bigint()) / 1e9;

/** The same eight encoded frames, round and round. */
function lidarSource(format) {
  const frames = Array.from({length: 8}, (_, frame) => encodeWithPeer(lidarMessage(frame), format));
  return {
    getMetadata: async () => METADATA,
    getTimeRange: async () => ({start: 1, end: 2e9}),
    async *read() {
      for (let count = 0; count < MOST_FRAMES; count++) yield {message: frames[count % 8]};
    },
    async *[Symbol.asyncIterator]() {
      yield METADATA;
    }
  };
}

async function startOurs(options) {
  const server = new XVIZServer({port: 0, ...options});
  const channel = server.openChannel(METADATA);
  return {server, ...(await server.listen()), publish: message => channel.publish(message)};
}

/** What users write today: encode once with `@xviz/io`, and send to every socket. */
async function startPlain() {
  const sockets = new WebSocketServer({host: '127.0.0.1', port: 0});
  await once(sockets, 'listening');
  return {
    url: `ws://127.0.0.1:${sockets.address().port}`,
    publish(message) {
      const bytes = encodeWithPeer(message, 'glb');
      for (const socket of sockets.clients) socket.send(bytes);
    }
  };
}

const objects = objectsMessage();
/** The time of sending, where a client finds it in any format without decoding. */
const stamp = {position: [0, 0, 0], text: ''};
objects.updates[0].primitives = {'/sent': {texts: [stamp]}, ...objects.updates[0].primitives};
let running;

const commands = {
  async start({isPlain, options}) {
    running = await (isPlain ? startPlain() : startOurs(options));
    return running.url;
  },
  serveLidar(format) {
    running.server.serve(lidarSource(format), {name: format, delay: 0});
  },
  async publishObjects(count) {
    const start = performance.now();
    for (let tick = 0; tick < count; tick++) {
      await sleep(Math.max(0, start + tick * 100 - performance.now()));
      objects.updates[0].timestamp = now();
      stamp.text = `@sent ${objects.updates[0].timestamp} `;
      running.publish(objects);
    }
  },
  async publishTelemetry(seconds) {
    let frame = 0;
    for (const end = now() + seconds; now() < end; frame++) {
      const message = telemetryMessage(frame);
      message.updates[0].timestamp = now();
      if (frame % 100 === 0) message.update_type = 'COMPLETE_STATE';
      running.publish(message);
      if (frame % 10 === 0) await sleep(1);
    }
    return frame;
  },
  memory: () => ({retained: retainedBytes(), peak: process.resourceUsage().maxRSS * 1024})
};

process.on('message', async ([name, argument]) => process.send([await commands[name](argument)]));
process.on('disconnect', () => process.exit());
process.send([]);
