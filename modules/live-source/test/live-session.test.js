import {load, loadInBatches, parseInBatches} from '@loaders.gl/core';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {WebSocket} from 'ws';
import {encodeWithPeer} from '../../../test/support/peer-writer.js';
import {fetchLive, XVIZLiveSource} from '../src/index.js';
import {
  closeAfterEach,
  collect,
  done,
  FAST,
  label,
  logMetadata,
  metadata,
  mockServer,
  range,
  timeOf,
  until,
  update
} from './fixtures.js';

const keep = closeAfterEach();
const serve = async (...args) => keep(await mockServer(...args));
const open = (url, options) => keep(new XVIZLiveSource(url, {...FAST, ...options}));
const pushThenClose =
  (...messages) =>
  peer => {
    peer.send(...messages);
    peer.socket.close();
  };

async function readTimes(batches, times = []) {
  for await (const {data} of await batches) times.push(...data.map(slice => slice.timestamp));
  return times;
}

describe.each([
  ['parseInBatches', (url, xviz) => parseInBatches(new XVIZLiveSource(url), XVIZLoader, {xviz})],
  ['fetchLive', (url, xviz) => loadInBatches(url, XVIZLoader, {core: {fetch: fetchLive}, xviz})]
])('through %s', (_, batchesOf) => {
  test('JSON metadata in a binary frame is followed by protobuf updates', async () => {
    const head = Buffer.from(JSON.stringify(metadata({robot: 'r7'})));
    const updates = [1, 2].map(time => encodeWithPeer(update(time).data, 'protobuf'));
    const {url} = await serve(pushThenClose(head, ...updates));
    const seen = [];
    for await (const batch of await batchesOf(url))
      seen.push([batch.metadata.robot, batch.data[0]?.timestamp]);
    expect(seen).toEqual([
      ['r7', undefined],
      ['r7', 1],
      ['r7', 2]
    ]);
  });

  test("an error rejects in the server's words, after what came before it", async () => {
    const error = {type: 'xviz/error', data: {message: 'lidar on fire'}};
    const {url, sockets} = await serve(peer => peer.send(metadata(), update(1), error));
    const times = [];
    await expect(readTimes(batchesOf(url), times)).rejects.toMatchObject({
      code: 'server-error',
      message: 'lidar on fire'
    });
    expect(times).toEqual([1]);
    await until(() => sockets.size === 0);
  });

  test.each([0, 1])('break at batch %i closes the socket', async last => {
    const {url, sockets, peers} = await serve(peer => peer.send(metadata(), update(1)));
    let index = 0;
    for await (const _ of await batchesOf(url)) if (index++ === last) break;
    await until(() => sockets.size === 0);
    expect(peers).toHaveLength(1);
  });

  test("the server's own messages reach onMessage", async () => {
    const {url} = await serve(pushThenClose(metadata(), {type: 'app/battery', data: 0.5}));
    const heard = [];
    await readTimes(batchesOf(url, {onMessage: message => heard.push(message)}));
    expect(heard).toEqual([{type: 'app/battery', data: 0.5}]);
  });
});

test('load takes a whole session through fetchLive, which leaves other URLs to fetch', async () => {
  const {url} = await serve(pushThenClose(metadata(), update(1), update(2)));
  const log = await load(url, XVIZLoader, {core: {fetch: fetchLive}});
  expect(log.timeslices.map(slice => slice.timestamp)).toEqual([1, 2]);
  expect(await (await fetchLive('data:,plain')).text()).toBe('plain');
});

test('an error in place of the metadata rejects getMetadata', async () => {
  const {url} = await serve(pushThenClose({type: 'xviz/error', data: {message: 'no such log'}}));
  await expect(open(url).getMetadata()).rejects.toThrow('no such log');
});

test('a server that sends updates and no metadata is read', async () => {
  const {url} = await serve(pushThenClose(update(1)));
  const source = open(url, {metadataTimeout: 3600});
  expect(await source.getMetadata()).toBeNull();
  expect(await collect(source.read())).toEqual(['1 /a']);
});

test('getMetadata gives up on a quiet server, and late metadata reaches the reader', async () => {
  const {url, peers} = await serve(() => {});
  const source = open(url, {metadataTimeout: 0.01, keepOpen: true});
  expect(await source.getMetadata()).toBeNull();
  pushThenClose(metadata({late: true}), update(1))(peers[0]);
  expect(await collect(source.read())).toEqual(['xviz/metadata', '1 /a']);
  expect((await source.getMetadata()).late).toBe(true);
});

test('iterating gives the metadata first, and again when it is sent again', async () => {
  const {url} = await serve(pushThenClose(metadata(), update(1), metadata(), update(2)));
  const labels = [];
  for await (const message of open(url)) labels.push(label(message));
  expect(labels).toEqual(['xviz/metadata', '1 /a', 'xviz/metadata', '2 /a']);
});

test('an unreadable message costs only itself', async () => {
  const {url} = await serve(pushThenClose(metadata(), update(1), 'hello', update(2)));
  const [times, codes] = [[], []];
  for await (const {data, diagnostics} of await parseInBatches(open(url), XVIZLoader)) {
    times.push(...data.map(slice => slice.timestamp));
    codes.push(...diagnostics.map(({code}) => code));
  }
  expect({times, codes}).toEqual({times: [1, 2], codes: ['not-xviz']});
});

test('a close without a word is pointed out', async () => {
  const {url} = await serve(pushThenClose());
  const codes = [];
  expect(await collect(open(url).read({onDiagnostic: ({code}) => codes.push(code)}))).toEqual([]);
  expect(codes).toEqual(['empty-session']);
});

test('a message past the size limit rejects, rather than reconnect for ever', async () => {
  const {url} = await serve(peer => peer.send(metadata(), update(1, ['/a'], {padding: 5000})));
  await expect(collect(open(url, {maxMessageBytes: 1000}).read())).rejects.toMatchObject({
    code: 'limit'
  });
});

test("the old xvizserver's replay ends at its done message", async () => {
  const {url} = await serve(peer =>
    peer.send(logMetadata(1, 2), update(1), update(2), done('live'))
  );
  const source = open(`${url}?session_type=live`);
  expect(await source.getTimeRange()).toBeNull();
  expect(await collect(source.read())).toEqual(['1 /a', '2 /a']);
});

test('a quiet live server may refuse to be asked for a log', async () => {
  const {url} = await serve(peer => {
    peer.send(metadata());
    peer.onMessage = () =>
      pushThenClose({type: 'xviz/error', data: {message: 'no'}}, update(1))(peer);
  });
  expect(await collect(open(url).read())).toEqual(['1 /a']);
});

describe('connecting', () => {
  test("start parameters are encoded, and the URL's own stay as written", async () => {
    const {url, peers} = await serve(pushThenClose(metadata()));
    const options = {
      log: 'a&b=c/ü',
      sessionType: 'LIVE',
      messageFormat: 'JSON',
      params: {tag: [1, 'x y']}
    };
    await open(`${url}/p?sig=a%2Fb+c&log=old#top`, options).getMetadata();
    await open(`${url}/p?sig=a%2Fb`, {extensions: false}).getMetadata();
    expect(peers.map(peer => peer.request.url)).toEqual([
      '/p?sig=a%2Fb+c&tag=1&tag=x%20y&session_type=LIVE&message_format=JSON&log=a%26b%3Dc%2F%C3%BC&xviz_loaders=1',
      '/p?sig=a%2Fb'
    ]);
  });

  test('a custom class and subprotocols are used', async () => {
    class WithHeader extends WebSocket {
      constructor(url, protocols) {
        super(url, protocols, {headers: {'x-robot': '7'}});
      }
    }
    const {url, peers} = await serve(pushThenClose(metadata()));
    await open(url, {WebSocketClass: WithHeader, protocols: ['xviz.v2']}).getMetadata();
    expect([peers[0].request.headers['x-robot'], peers[0].socket.protocol]).toEqual([
      '7',
      'xviz.v2'
    ]);
  });

  test.each([
    [
      'ftp://host/?token=secret',
      {},
      '"ftp://host/" is no WebSocket URL; expected ws://… or wss://…'
    ],
    ['ws://127.0.0.1', {maxLag: -1}, 'maxLag must be a number, 0 or more'],
    ['ws://127.0.0.1', {silenceTimeout: '5'}, 'silenceTimeout must be a number above 0']
  ])('%s with %j is refused at once', (url, options, words) => {
    expect(() => new XVIZLiveSource(url, options)).toThrow(words);
  });

  test('send waits for a socket, and a configuration is sent on every socket', async () => {
    const {url, peers} = await serve((peer, number) => {
      peer.send(metadata(), update(number));
      peer.onMessage = ({type}) => {
        if (number === 2) peer.socket.close();
        else if (type === 'app/hello') peer.socket.close(1011);
      };
    });
    const source = open(url);
    source.reconfigure({lidar: false});
    source.send({type: 'app/hello', data: 1});
    await collect(source.read());
    const change = {
      type: 'xviz/reconfigure',
      data: {update_type: 'DELTA', config_update: {lidar: false}}
    };
    expect(peers.map(peer => peer.received)).toEqual([
      [change, {type: 'app/hello', data: 1}],
      [change]
    ]);
  });
});

describe('reconnecting', () => {
  test('a server that starts late is waited for', async () => {
    const gone = await mockServer(() => {});
    await gone.close();
    const source = open(`${gone.url}?token=secret`);
    const changes = [];
    source.subscribe((state, error) => changes.push([state, error?.message]));
    const reading = collect(source.read());
    await until(() => source.stats.retries >= 4);
    await serve(pushThenClose(metadata(), update(1)), {port: gone.port});
    expect(await reading).toEqual(['1 /a']);
    expect([...new Set(changes.map(([state]) => state))]).toEqual([
      'connecting',
      'retrying',
      'open',
      'closed'
    ]);
    expect(changes[1][1]).toBe(
      `cannot connect to ${gone.url}/: connect ECONNREFUSED 127.0.0.1:${gone.port}`
    );
  });

  test('each try gets a fresh URL, and a URL function that fails is tried again', async () => {
    const {url, peers} = await serve((peer, number) => {
      peer.send(metadata(), update(number));
      peer.socket.close(number === 1 ? 1001 : 1000);
    });
    let calls = 0;
    const fresh = async () => {
      if (++calls === 2) throw new Error('token service down');
      return `${url}?token=${calls}`;
    };
    expect(await collect(open(fresh, {extensions: false}).read())).toEqual([
      '1 /a',
      'xviz/metadata',
      '2 /a'
    ]);
    expect(peers.map(peer => peer.request.url)).toEqual(['/?token=1', '/?token=3']);
  });

  test('a socket that goes silent is replaced', async () => {
    let isWell = false;
    const {url} = await serve(peer =>
      isWell ? pushThenClose(update(2))(peer) : peer.send(metadata(), update(1))
    );
    const source = open(url, {silenceTimeout: 0.2});
    const causes = [];
    source.subscribe((_, error) => error && causes.push(error.message));
    for await (const {message} of source.read()) {
      isWell = true;
      if (label(message) === '2 /a') break;
    }
    expect(causes.at(-1)).toMatch(/^lost the connection to ws:.*: silent for/);
  });

  test('it gives up after retryAttempts', async () => {
    const {url, peers} = await serve(peer => peer.socket.close(1011, 'oops'));
    await expect(open(url, {retryAttempts: 2}).getMetadata()).rejects.toMatchObject({
      code: 'connection-failed',
      message: `lost the connection to ${url}/: closed with code 1011 (oops)`
    });
    expect(peers).toHaveLength(3);
  });

  test('close ends a waiting read, and a signal rejects it', async () => {
    const {url, sockets} = await serve(peer => peer.send(metadata(), update(1)));
    const controller = new AbortController();
    const sources = [open(url), open(url, {signal: controller.signal})];
    const outcomes = Promise.allSettled(sources.map(source => collect(source.read())));
    await until(() => sources.every(({stats}) => stats.received === 1));
    await sources[0].close();
    controller.abort('enough');
    expect(await outcomes).toEqual([
      {status: 'fulfilled', value: ['1 /a']},
      {status: 'rejected', reason: 'enough'}
    ]);
    await until(() => sockets.size === 0);
  });
});

describe('a slow reader', () => {
  test('holds a bounded backlog, and loses only superseded values', async () => {
    const frames = range(1, 400).map(time => update(time, ['/a'], {padding: 10_000}));
    frames.splice(
      100,
      0,
      update(100, ['/map'], {type: 'PERSISTENT'}),
      update(100, ['/rare']),
      update(100, [], {no_data_streams: ['/gone']})
    );
    const {url} = await serve(pushThenClose(metadata(), ...frames));
    const source = open(url, {maxBufferBytes: 100_000, maxLag: 3600, keepOpen: true});
    await source.getMetadata();
    await until(() => source.state === 'closed');
    expect(source.stats).toMatchObject({received: 403, dropped: 400});
    expect(source.stats.bufferedBytes).toBeLessThan(15_000);
    expect(await collect(source.read())).toEqual(['100 /map', '100 /rare', '100 -/gone', '400 /a']);
  });

  test('holds off a sender of what may not be dropped, and gets it all', async () => {
    const tiles = range(1, 300).map(time =>
      update(time, ['/map'], {type: 'PERSISTENT', padding: 10_000})
    );
    const {url} = await serve(pushThenClose(metadata(), ...tiles));
    const source = open(url, {maxBufferBytes: 100_000, keepOpen: true});
    await source.getMetadata();
    await until(() => source.stats.bufferedBytes > 100_000);
    let most = 0;
    const times = await collect(source.read(), message => {
      most = Math.max(most, source.stats.bufferedBytes);
      return timeOf(message);
    });
    expect(times).toEqual(range(1, 300));
    expect(most).toBeLessThan(300_000);
  });
});
