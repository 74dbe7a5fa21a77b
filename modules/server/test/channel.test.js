import {decodeXVIZMessage} from '@xviz-loaders/xviz';
import {collect, label, metadata, range, timeOf, until, update, useSockets} from './fixtures.js';

const {start, open, connect} = useSockets();
const persistent = (time, streams, padding) => update(time, streams, {type: 'PERSISTENT', padding});
const kindOf = frame => (typeof frame === 'string' ? 'text' : frame.toString('latin1', 0, 4));

async function joinLate(messages, query = '', options = {}) {
  const {server, url} = await start(options);
  const channel = server.openChannel(metadata());
  for (const message of messages) channel.publish(message);
  const client = await connect(url + query);
  await until(() => channel.clientCount === 1);
  channel.close();
  expect(await client.closed).toBe(1000);
  return client.frames.map(label).slice(1);
}

describe('a late joiner', () => {
  test('gets the persistent data in force and the latest value of each stream', async () => {
    const maps = range(1, 1000).map(time => persistent(time, ['/map']));
    const others = [update(1001, ['/rare']), update(1002), update(1003), update(1004, ['/map'])];
    expect(await joinLate([persistent(0, ['/signs']), ...maps, ...others])).toEqual([
      '0 /signs',
      '1000 /map',
      '1001 /rare',
      '1003 /a',
      '1004 /map'
    ]);
  });

  test('gets the marker that empties a value in an older update', async () => {
    const messages = [update(1, ['/a', '/b']), update(2, [], {no_data_streams: ['/b']})];
    expect(await joinLate(messages)).toEqual(['1 /a /b', '2 -/b']);
  });

  test('gets nothing that a complete state has cleared', async () => {
    const messages = [
      persistent(1, ['/map']),
      update(2, ['/b']),
      update(3, ['/a'], {type: 'COMPLETE_STATE'})
    ];
    expect(await joinLate(messages)).toEqual(['1 /map', '3 /a']);
  });

  test('gets a link that was sent once', async () => {
    const link = update(1, [], {links: {'/a': {target_pose: '/arm'}}});
    expect(await joinLate([link, update(2), update(3)])).toEqual(['1', '3 /a']);
  });

  test('is not misled by a stray timestamp, and follows a clock that restarts', async () => {
    expect(await joinLate([update(100), update(0.001)])).toEqual(['100 /a', '0.001 /a']);
    expect(await joinLate([update(100), update(1), update(2)])).toEqual(['2 /a']);
  });

  test('gets only the streams that its URL names', async () => {
    const messages = [update(1, ['/a', '/b', '__proto__']), update(2, ['/c'])];
    expect(await joinLate(messages, '?desired_streams=/a,__proto__')).toEqual(['1 /a __proto__']);
  });

  test('gets all persistent data, past the backlog limit, but not endless stream names', async () => {
    const tiles = range(1, 3).map(time => persistent(time, [`/tile/${time}`], 20_000));
    const tracks = range(4, 99).map(time => update(time, [`/track/${time}`], {padding: 4000}));
    expect(await joinLate([...tiles, ...tracks], '', {maxBacklogBytes: 10_000})).toEqual([
      '1 /tile/1',
      '2 /tile/2',
      '3 /tile/3',
      '98 /track/98',
      '99 /track/99'
    ]);
  });
});

test('a message may be changed once it is published', async () => {
  const {server, url} = await start();
  const channel = server.openChannel({version: '2.0.0', streams: {}});
  const [object, bytes] = [update(1), Buffer.from(JSON.stringify(update(2, ['/b'])))];
  channel.publish(object);
  channel.publish(bytes);
  object.data.updates[0].timestamp = 99;
  bytes.fill(0);
  for (const query of ['', '?message_format=JSON']) {
    expect(await (await connect(url + query)).next(3)).toEqual(['xviz/metadata', '1 /a', '2 /b']);
  }
});

test('a message is encoded once for each format, however many clients there are', async () => {
  const {server, url} = await start();
  const channel = server.openChannel(metadata());
  const join = () =>
    Promise.all(
      ['', '?message_format=JSON', '?message_format=PROTOBUF'].map(query => connect(url + query))
    );
  const countReads = async clientCount => {
    await until(() => channel.clientCount === clientCount);
    let reads = 0;
    const message = update(1);
    const get = () => ++reads && 'x';
    Object.defineProperty(message.data.updates[0].primitives['/a'].texts[0], 'text', {get});
    channel.publish(message);
    return reads;
  };
  const clients = await join();
  const forThree = await countReads(3);
  await Promise.all([join(), join()]);
  expect(forThree).toBeGreaterThan(0);
  expect(await countReads(9)).toBe(forThree);
  await until(() => clients.every(({frames}) => frames.length === 3));
  expect(clients.map(({frames}) => kindOf(frames[1]))).toEqual(['glTF', 'text', 'PBE1']);
});

test.each([undefined, 'protobuf', 'glb'])(
  "new metadata and an application's messages get through in format %s",
  async format => {
    const {server, url} = await start({format});
    const channel = server.openChannel();
    const source = open(url, {metadataTimeout: 3600, keepOpen: true});
    expect(await source.getMetadata()).toBeNull();
    channel.publish(metadata({streams: {'/a': {units: 'm'}}}));
    channel.publish({type: 'app/note', data: {n: 1}});
    channel.close();
    const [head, note] = await collect(source.read(), decodeXVIZMessage);
    expect([head.data.streams, note]).toEqual([
      {'/a': {units: 'm'}},
      {type: 'app/note', data: {n: 1}}
    ]);
  }
);

test('pipe skips what is no XVIZ, where publish throws', async () => {
  const {server, url, logs} = await start();
  const channel = server.openChannel(metadata());
  const client = await connect(url);
  await client.next(1);
  await channel.pipe([update(1), 'junk', JSON.stringify(update(2))]);
  expect(await client.next(2)).toEqual(['1 /a', '2 /a']);
  expect(logs.at(-1)).toMatch(/^warn not XVIZ.*message skipped$/);
  expect(() => channel.publish({speed: 3})).toThrow('not XVIZ: the JSON is an object with speed');
});

test('closing a channel ends a waiting pipe, and frees its name', async () => {
  const {server} = await start();
  const channel = server.openChannel(null, {name: 'r7'});
  expect(() => server.openChannel(null, {name: '/r7/'})).toThrow('already served as "r7"');
  const piping = channel.pipe({
    [Symbol.asyncIterator]: () => ({next: () => new Promise(() => {})})
  });
  channel.close();
  await piping;
  expect(() => channel.publish(update(1))).toThrow('the channel is closed');
  expect(server.openChannel(null, {name: 'r7'}).clientCount).toBe(0);
});

test('one server relays another', async () => {
  const [first, second] = [await start(), await start()];
  const origin = first.server.openChannel(metadata());
  origin.publish(update(1));
  const relay = second.server.openChannel();
  const client = await connect(second.url);
  expect(await client.next(1)).toEqual(['xviz/metadata']);
  const piping = relay.pipe(open(first.url));
  expect(await client.next(2)).toEqual(['xviz/metadata', '1 /a']);
  origin.close();
  await piping;
});

test('a quiet channel answers pings, so its client does not take it for dead', async () => {
  const {server, url} = await start();
  server.openChannel(metadata());
  const client = await connect(`${url}?xviz_loaders=1`);
  await client.next(3);
  client.send('xviz-loaders/ping', {});
  expect(await client.next(1)).toEqual(['xviz-loaders/alive']);
});

describe('a stalled client', () => {
  /** Publishes 30 MB, far more than the kernel holds, each message once the healthy have the last. */
  async function stall(make, options) {
    const {server, url, logs} = await start({maxBacklogBytes: 2e6, ...options});
    const channel = server.openChannel(metadata());
    const [stalled, ...healthy] = await Promise.all([1, 2, 3].map(() => connect(url)));
    await Promise.all([stalled, ...healthy].map(client => client.next(1)));
    stalled.socket.pause();
    for (const time of range(1, 100)) {
      channel.publish(JSON.stringify(make(time)));
      await until(() => healthy.every(({frames}) => frames.length === time));
    }
    for (const {frames} of healthy) expect(frames.map(timeOf)).toEqual(range(1, 100));
    channel.close();
    stalled.socket.resume();
    return {code: await stalled.closed, labels: stalled.frames.map(label), logs};
  }

  test('delays no one, and wakes to what is not superseded', async () => {
    const special = {
      80: persistent(80, ['/map']),
      81: update(81, ['/rare']),
      82: update(82, ['/a'], {no_data_streams: ['/b']})
    };
    const {code, labels} = await stall(
      time => special[time] ?? update(time, ['/a'], {padding: 300_000})
    );
    expect(code).toBe(1000);
    expect(labels.slice(-4)).toEqual(['80 /map', '81 /rare', '82 -/b', '100 /a']);
    expect(labels.length).toBeLessThan(60);
  });

  test('is told to come back later when its backlog cannot be dropped', async () => {
    const {code, logs} = await stall(time => persistent(time, ['/map'], 300_000));
    expect(code).toBe(1013);
    expect(logs.filter(line => line.includes('too far behind'))).toHaveLength(1);
  });

  test('learns how much the server dropped', async () => {
    const {server, url} = await start({maxBacklogBytes: 1e6});
    const channel = server.openChannel(metadata());
    const source = open(url, {maxLag: Infinity, keepOpen: true});
    await source.getMetadata();
    for (const time of range(1, 100)) channel.publish(update(time, ['/a'], {padding: 300_000}));
    channel.close();
    const times = await collect(source.read(), timeOf);
    expect(source.stats.dropped).toBeGreaterThan(40);
    expect([times.at(-1), times.length + source.stats.dropped]).toEqual([100, 100]);
  });
});

test('a format that one client asks for cannot fail the publisher', async () => {
  const {server, url, logs} = await start();
  const channel = server.openChannel(metadata());
  const clients = [await connect(`${url}?message_format=PROTOBUF`), await connect(url)];
  await until(() => channel.clientCount === 2);
  // Whole JSON to a scan that skips primitives, but not to a conversion.
  channel.publish(JSON.stringify(update(1, ['/a'], {padding: 1e5})).replace('[1,0,0]', '[1,,0]'));
  channel.publish(update(2));
  await until(() => clients.every(({frames}) => frames.length === 3));
  expect(clients.map(({frames}) => label(frames[2]))).toEqual(['2 /a', '2 /a']);
  expect(logs.at(-1)).toMatch(/^warn cannot convert a message for a client/);
});
