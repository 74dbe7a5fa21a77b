// Messages, a scripted server and a cuttable proxy, shared with the server's tests.
import {once} from 'node:events';
import {connect, createServer} from 'node:net';
import {setTimeout as sleep} from 'node:timers/promises';
import {decodeXVIZMessage} from '@xviz-loaders/xviz';
import {WebSocketServer} from 'ws';

export const FAST = {retryDelay: 0.005, maxRetryDelay: 0.02};

export const metadata = (fields = {}) => ({
  type: 'xviz/metadata',
  data: {version: '2.0.0', streams: {}, ...fields}
});

export const logMetadata = (start, end) => metadata({log_info: {start_time: start, end_time: end}});

/** An update with a text in each stream, `padding` characters long. */
export function update(
  timestamp,
  streams = ['/a'],
  {type = 'INCREMENTAL', padding = 1, ...set} = {}
) {
  const texts = [{position: [timestamp, 0, 0], text: 'x'.repeat(padding)}];
  const primitives = Object.fromEntries(streams.map(name => [name, {texts}]));
  return {
    type: 'xviz/state_update',
    data: {update_type: type, updates: [{timestamp, primitives, ...set}]}
  };
}

export const done = id => ({type: 'xviz/transform_log_done', data: {id}});

export const range = (from, to) => Array.from({length: to - from + 1}, (_, index) => from + index);

/** `3 /a /b`, with `-/c` for an empty marker; or the type of any other message. */
export function label(message) {
  const {type, data} = decodeXVIZMessage(message);
  if (type !== 'xviz/state_update') return type === 'xviz/error' ? `error: ${data.message}` : type;
  const describe = ({timestamp, primitives = {}, no_data_streams: emptied = []}) =>
    [timestamp, ...Object.keys(primitives), ...emptied.map(name => `-${name}`)].join(' ');
  return data.updates.map(describe).join(', ');
}

export const timeOf = message => decodeXVIZMessage(message).data.updates[0].timestamp;

export async function collect(entries, map = label) {
  const all = [];
  for await (const {message} of await entries) all.push(map(message));
  return all;
}

export async function until(isReady) {
  const deadline = Date.now() + 30_000;
  while (!isReady()) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${isReady}`);
    await sleep(2);
  }
}

/** Returns a function that takes something with `close()`, to be closed after the test. */
export function closeAfterEach() {
  const open = [];
  afterEach(async () => {
    for (const item of open.splice(0).reverse()) await item.close();
  });
  return item => {
    open.push(item);
    return item;
  };
}

/** A server that is not ours. `script` gets each connection and its number. */
export async function mockServer(script, options = {}) {
  const server = new WebSocketServer({host: '127.0.0.1', port: 0, ...options});
  const peers = [];
  server.on('connection', (socket, request) => {
    const peer = {
      socket,
      request,
      received: [],
      send(...messages) {
        for (const message of messages)
          socket.send(message.type ? JSON.stringify(message) : message);
      }
    };
    socket.on('error', () => {});
    socket.on('message', data => {
      const message = JSON.parse(data);
      peer.received.push(message);
      peer.onMessage?.(message);
    });
    script(peer, peers.push(peer));
  });
  await once(server, 'listening');
  const {port} = server.address();
  return {
    url: `ws://127.0.0.1:${port}`,
    port,
    peers,
    sockets: server.clients,
    close() {
      for (const socket of server.clients) socket.terminate();
      return new Promise(resolve => server.close(resolve));
    }
  };
}

/** A script that waits to be asked, as the old xvizserver does, and answers with whole messages. */
export const logScript = (head, updates) => peer => {
  peer.send(head);
  peer.onMessage = ({
    data: {id, start_timestamp: start = -Infinity, end_timestamp: end = Infinity}
  }) =>
    peer.send(...updates.filter(item => timeOf(item) >= start && timeOf(item) <= end), done(id));
};

/** Passes TCP on to a port, and cuts connection number `n` after `budgets[n]` bytes. */
export async function cuttingProxy(port, budgets) {
  const sockets = new Set();
  let count = 0;
  const server = createServer(near => {
    const far = connect(port, '127.0.0.1');
    let left = budgets[count++] ?? Infinity;
    for (const [socket, other] of [
      [near, far],
      [far, near]
    ]) {
      sockets.add(socket.setNoDelay());
      socket.on('error', () => {}).on('close', () => other.end());
    }
    near.pipe(far);
    far.on('data', chunk => {
      near.write(chunk.subarray(0, left));
      left -= chunk.length;
      if (left <= 0) far.destroy();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `ws://127.0.0.1:${server.address().port}`,
    connections: () => count,
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise(resolve => server.close(resolve));
    }
  };
}
