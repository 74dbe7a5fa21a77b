// Log sessions with servers other than ours.
import fc from 'fast-check';
import {WebSocket} from 'ws';
import {XVIZLiveSource} from '../src/index.js';
import {
  closeAfterEach,
  collect,
  cuttingProxy,
  FAST,
  logMetadata,
  logScript,
  metadata,
  mockServer,
  range,
  timeOf,
  until,
  update
} from './fixtures.js';

const keep = closeAfterEach();
const serve = async script => keep(await mockServer(script));
const open = (url, options) => keep(new XVIZLiveSource(url, {...FAST, ...options}));
const tenFrames = logScript(
  logMetadata(1, 10),
  range(1, 10).map(time => update(time))
);

test('a server that waits is asked, with no options', async () => {
  const {url, peers} = await serve(tenFrames);
  const source = open(url);
  expect(await source.getTimeRange()).toEqual({start: 1, end: 10});
  expect(await source.readHistory(5)).toBeNull();
  expect(await collect(source.read({start: 0, end: 2, streams: ['/a']}))).toEqual(['1 /a', '2 /a']);
  expect(peers.flatMap(peer => peer.received)).toEqual([
    {
      type: 'xviz/transform_log',
      data: {id: '1', start_timestamp: 0, end_timestamp: 2, desired_streams: ['/a']}
    }
  ]);
});

test('a server that waits is asked even if its metadata has no times', async () => {
  const {url, sockets} = await serve(logScript(metadata(), [update(1), update(2)]));
  expect(await collect(open(url).read())).toEqual(['1 /a', '2 /a']);
  await until(() => sockets.size === 0);
});

test('reads run side by side, and one that is left leaves nothing for the next', async () => {
  const source = open((await serve(tenFrames)).url, {sessionType: 'LOG', keepOpen: true});
  for await (const _ of source.read()) break;
  const reads = [1, 4, 9].map(start => collect(source.read({start, end: start + 1}), timeOf));
  expect(await Promise.all(reads)).toEqual([
    [1, 2],
    [4, 5],
    [9, 10]
  ]);
});

test('an idle socket that the server has closed is replaced', async () => {
  const {url, peers} = await serve(tenFrames);
  const source = open(url, {sessionType: 'LOG', keepOpen: true});
  await source.getMetadata();
  peers[0].socket.close();
  await until(() => source.state === 'closed');
  expect(await collect(source.read({start: 10}))).toEqual(['10 /a']);
});

test('a point in time is one update, with no done message', async () => {
  const {url} = await serve(peer => {
    peer.send(logMetadata(1, 10));
    peer.onMessage = ({data}) => peer.send(update(data.query_timestamp, data.desired_streams));
  });
  const source = open(url, {sessionType: 'LOG'});
  expect(await collect(source.readPointInTime(4.5, {streams: ['/b']}))).toEqual(['4.5 /b']);
});

test('wherever the connection is cut, a read has no gap and no repeat', async () => {
  // Several updates share each timestamp, and two of them are alike.
  const frames = range(1, 12).flatMap(time => ['/a', '/b', '/b'].map(name => update(time, [name])));
  const expected = range(1, 12).flatMap(time => [`${time} /a`, `${time} /b`, `${time} /b`]);
  const {port} = await serve(logScript(logMetadata(1, 12), frames));
  const cuts = fc.array(fc.integer({min: 1, max: 2500}), {minLength: 1, maxLength: 4});
  const property = fc.asyncProperty(cuts, async budgets => {
    const proxy = keep(await cuttingProxy(port, budgets));
    expect(await collect(open(proxy.url, {sessionType: 'LOG'}).read())).toEqual(expected);
    expect(proxy.connections()).toBeGreaterThan(1);
  });
  await fc.assert(property, {seed: 5, numRuns: 25});
});

test('resuming allows for updates that are out of order', async () => {
  const times = [2, 1, 4, 3, 6, 5, 8, 7];
  const frames = times.map(time => update(time));
  const {url} = await serve((peer, number) => {
    logScript(logMetadata(1, 8), frames)(peer);
    if (number > 1) return;
    peer.onMessage = () => {
      peer.send(...frames.slice(0, 5));
      peer.socket.close(1011);
    };
  });
  expect(await collect(open(url, {sessionType: 'LOG'}).read(), timeOf)).toEqual(times);
});

class Unpausable extends WebSocket {
  pause = undefined;
}

test.each([
  ['paused', WebSocket, count => count === 1],
  ['closed and resumed, as in a browser', Unpausable, count => count > 1]
])(
  'for a slow reader the socket is %s, and nothing is dropped',
  async (_, WebSocketClass, isRight) => {
    const frames = range(1, 100).map(time => update(time, ['/a'], {padding: 20_000}));
    const {url, peers} = await serve(logScript(logMetadata(1, 100), frames));
    const source = open(url, {
      sessionType: 'LOG',
      maxBufferBytes: 200_000,
      maxLag: 0,
      WebSocketClass
    });
    const times = [];
    let most = 0;
    for await (const {message} of source.read()) {
      if (times.push(timeOf(message)) === 1)
        await until(() => source.stats.bufferedBytes > 220_000);
      most = Math.max(most, source.stats.bufferedBytes);
    }
    expect(times).toEqual(range(1, 100));
    expect(most).toBeLessThan(400_000);
    expect(isRight(peers.length)).toBe(true);
  }
);

test('metadata from mid-log stays in force when the connection is replaced', async () => {
  const {url} = await serve((peer, number) => {
    tenFrames(peer);
    if (number > 1) return;
    peer.onMessage = () => {
      peer.send(metadata({leg: 2}), update(9));
      peer.socket.close(1011);
    };
  });
  const source = open(url, {sessionType: 'LOG'});
  expect(await collect(source.read())).toEqual(['xviz/metadata', '9 /a', '10 /a']);
  expect((await source.getMetadata()).leg).toBe(2);
});

test('getTimeRange outlives a read that shared its connection', async () => {
  const source = open((await serve(tenFrames)).url);
  const controller = new AbortController();
  const asking = source.getTimeRange();
  const reading = collect(source.read(controller));
  await until(() => source.state !== 'closed');
  controller.abort('seek');
  await expect(reading).rejects.toBe('seek');
  expect(await asking).toEqual({start: 1, end: 10});
});

test('a normal close before the done message is pointed out', async () => {
  const {url} = await serve(peer => {
    peer.send(logMetadata(1, 9));
    peer.onMessage = () => {
      peer.send(update(1));
      peer.socket.close(1000);
    };
  });
  const codes = [];
  const entries = open(url).read({onDiagnostic: ({code}) => codes.push(code)});
  expect(await collect(entries)).toEqual(['1 /a']);
  expect(codes).toEqual(['truncated']);
});

test('a server that greets, and falls over at each request, uses up retryAttempts', async () => {
  const {url} = await serve(peer => {
    peer.send(logMetadata(1, 9));
    peer.onMessage = () => peer.socket.terminate();
  });
  const source = open(url, {sessionType: 'LOG', retryAttempts: 2});
  await expect(collect(source.read())).rejects.toMatchObject({code: 'connection-failed'});
});

test('closing at any moment of the start of a read leaves no socket', async () => {
  const {url} = await serve(logScript(logMetadata(1, 1), [update(1)]));
  for (const turns of range(0, 6)) {
    let sockets = 0;
    const toURL = () => `${url}?try=${++sockets}`;
    const source = open(toURL, {sessionType: 'LOG', keepOpen: true});
    await source.getTimeRange();
    const reading = collect(source.read());
    for (const _ of range(1, turns)) await null;
    await source.close();
    await reading;
    expect([source.state, sockets]).toEqual(['closed', 1]);
  }
});

test('a new socket is sent only the changes of configuration that are in force', async () => {
  const {url, peers} = await serve(peer => peer.send(logMetadata(1, 1)));
  const source = open(url, {keepOpen: true});
  source.reconfigure({mode: 'a'}, 'FULL');
  source.reconfigure({lidar: {range: 50}});
  for (const gain of range(1, 600)) source.reconfigure({lidar: {gain}});
  source.send({type: 'app/last', data: {}});
  await source.getMetadata();
  await until(() => peers[0].received.at(-1)?.type === 'app/last');
  expect(peers[0].received.slice(0, -1).map(({data}) => data.config_update)).toEqual([
    {mode: 'a'},
    {lidar: {range: 50}},
    {lidar: {gain: 600}}
  ]);
});

test('no more messages wait for a socket than a server takes at once', () => {
  const source = open(() => 'never called');
  for (const _ of range(1, 256)) source.send('{}');
  expect(() => source.send('{}')).toThrow('256 messages already wait for a connection');
});

test('a thread that was blocked does not take a pushing server for a log', async () => {
  const {url, peers} = await serve(peer => peer.send(logMetadata(1, 9)));
  const source = open(url, {keepOpen: true});
  await source.getMetadata();
  await new Promise(resolve => setImmediate(resolve));
  peers[0].send(update(1));
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  expect(await source.getTimeRange()).toBeNull();
});
