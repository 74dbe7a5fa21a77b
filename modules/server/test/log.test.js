import {parseInBatches} from '@loaders.gl/core';
import {decodeXVIZMessage, XVIZError, XVIZLoader} from '@xviz-loaders/xviz';
import fc from 'fast-check';
import {
  collect,
  cuttingProxy,
  label,
  logMetadata,
  memorySource,
  metadata,
  range,
  timeOf,
  until,
  update,
  useSockets
} from './fixtures.js';

const {keep, start, open, connect} = useSockets();
const DONE = 'xviz/transform_log_done';
const frames = (count, padding) =>
  range(1, count).map(time => update(time, ['/a', '/b'], {padding}));
const withMap = [
  update(1, ['/map'], {type: 'PERSISTENT'}),
  update(2, ['/slow']),
  ...range(3, 9).map(time => update(time))
];

async function serve(updates, options, serverOptions) {
  const started = await start(serverOptions);
  const source = memorySource(metadata(), updates);
  started.server.serve(source, options);
  return {...started, source};
}

describe('a log', () => {
  test("gives streetscape.gl's request its range, after metadata that has the log's times", async () => {
    const {url} = await serve(frames(5));
    const client = await connect(`${url}?log=mock&profile=default&duration=30`);
    client.send('xviz/transform_log', {id: '0', start_timestamp: 2, end_timestamp: 3});
    await until(() => client.frames.length === 4);
    expect(JSON.parse(client.frames[0])).toEqual(logMetadata(1, 5));
    expect(JSON.parse(client.frames[3])).toEqual({type: DONE, data: {id: '0'}});
    expect((await client.next(3)).slice(1)).toEqual(['2 /a /b', '3 /a /b']);
  });

  test.each(['desired_streams', 'requested_streams'])('filters by %s', async key => {
    const client = await connect((await serve(frames(1))).url);
    client.send('xviz/transform_log', {id: 'x', [key]: ['/b']});
    expect(await client.next(3)).toEqual(['xviz/metadata', '1 /b', DONE]);
  });

  test('cuts a message that reaches past the range', async () => {
    const both = update(1);
    both.data.updates.push(update(2).data.updates[0]);
    expect(await collect(open((await serve([both])).url).read({end: 1.5}))).toEqual(['1 /a']);
  });

  test.each([
    [undefined, '', 'text'],
    [undefined, 'binary', 'glTF'],
    ['protobuf', '', 'PBE1'],
    ['protobuf', 'BINARY', 'PBE1'],
    ['glb', 'JSON', 'text']
  ])('with format %s, stored JSON asked for as "%s" comes as %s', async (format, asked, kind) => {
    const {url} = await serve([JSON.stringify(update(1))], {}, {format});
    const client = await connect(`${url}?message_format=${asked}`);
    client.send('xviz/transform_log', {id: 'x'});
    await until(() => client.frames.length === 3);
    const kinds = client.frames.map(frame =>
      typeof frame === 'string' ? 'text' : frame.toString('latin1', 0, 4)
    );
    expect(kinds).toEqual([kind, kind, 'text']);
    expect(label(client.frames[1])).toBe('1 /a');
  });

  test('sends stored bytes as they are, but not a byte-order mark or UTF-16', async () => {
    const text = JSON.stringify(update(1), null, 3);
    const stored = [Buffer.from(text), Buffer.from(`\ufeff${text}`), Buffer.from(text, 'utf16le')];
    const texts = await collect(
      open((await serve(stored)).url).read({start: 1, streams: ['/a']}),
      String
    );
    expect(texts[0]).toBe(text);
    expect(texts.slice(1).map(item => JSON.parse(item))).toEqual([update(1), update(1)]);
  });

  test('with no metadata gives ours none, and other clients its times', async () => {
    const {server, url} = await start();
    server.serve(memorySource(null, frames(2)));
    const source = open(url, {metadataTimeout: 3600});
    expect([await source.getMetadata(), await source.getTimeRange()]).toEqual([
      null,
      {start: 1, end: 2}
    ]);
    const client = await connect(url);
    await until(() => client.frames.length === 1);
    expect(JSON.parse(client.frames[0])).toEqual(logMetadata(1, 2));
  });

  test('ends a request when a new one comes', async () => {
    const client = await connect((await serve(frames(9), {delay: 3600})).url);
    client.send('xviz/transform_log', {id: '0'});
    expect(await client.next(2)).toEqual(['xviz/metadata', '1 /a /b']);
    client.send('xviz/transform_log', {id: '1', start_timestamp: 9});
    expect(await client.next(3)).toEqual([DONE, '9 /a /b', DONE]);
  });

  test("passes on its source's diagnostics and failure", async () => {
    const {url, source} = await serve(frames(2));
    source.read = async function* ({onDiagnostic}) {
      onDiagnostic({code: 'missing-frame', message: '2-frame is missing'});
      yield {message: update(2)};
      throw new Error('disk gone');
    };
    const seen = [];
    const reading = collect(open(url).read({onDiagnostic: ({code}) => seen.push(code)}), message =>
      seen.push(label(message))
    );
    await expect(reading).rejects.toThrow('disk gone');
    expect(seen).toEqual(['missing-frame', '2 /a']);
  });
});

describe('the past', () => {
  test('a seek through the loader brings the persistent data with it', async () => {
    const source = open((await serve(withMap)).url);
    const seen = [];
    for await (const {data} of await parseInBatches(source, XVIZLoader, {xviz: {start: 8}})) {
      seen.push(...data.map(({timestamp, streams}) => `${timestamp} ${Object.keys(streams)}`));
    }
    expect(seen).toEqual(['1 /map', '8 /a', '9 /a']);
  });

  test('history reaches as far back as is asked, and reads the log through only once', async () => {
    const {url, source} = await serve(withMap);
    const live = open(url);
    expect(await collect(live.readHistory(8, {start: 6}))).toEqual(['1 /map', '7 /a']);
    source.reads = 0;
    expect(await collect(live.readHistory(8, {start: -Infinity}))).toEqual([
      '1 /map',
      '2 /slow',
      '7 /a'
    ]);
    expect(source.reads).toBe(3);
  });

  test('a point in time is one complete state', async () => {
    const series = {timestamp: 3, streams: ['/x', '/y'], values: {doubles: [1, 2]}};
    const {url} = await serve([
      ...withMap.slice(0, 2),
      update(3, ['/a', '/gone'], {time_series: [series], links: {'/a': {target_pose: '/arm'}}}),
      update(4, ['/a'], {no_data_streams: ['/gone', '/x']}),
      update(5)
    ]);
    const source = open(url, {messageFormat: 'JSON'});
    const [{data}, ...more] = await collect(source.readPointInTime(4), decodeXVIZMessage);
    const valueAt = time => ({texts: [{position: [time, 0, 0], text: 'x'}]});
    expect(more).toEqual([]);
    expect(data).toEqual({
      update_type: 'COMPLETE_STATE',
      updates: [
        {
          timestamp: 4,
          primitives: {'/map': valueAt(1), '/slow': valueAt(2), '/a': valueAt(4)},
          time_series: [{timestamp: 3, streams: ['/y'], values: {doubles: [2]}}],
          links: {'/a': {target_pose: '/arm'}}
        }
      ]
    });
    expect(await collect(source.readPointInTime(2.5, {streams: ['/slow']}))).toEqual(['2.5 /slow']);
  });
});

describe('with XVIZLiveSource', () => {
  test('wherever the connection is cut, a read has no gap and no repeat, in any order of time', async () => {
    const times = [5, 1, 1, 9, 2, 2, 2, 8, 3, 7, 4, 6, 6, 1, 9];
    const {port} = await serve(times.map(time => update(time)));
    const cuts = fc.array(fc.integer({min: 1, max: 2500}), {minLength: 1, maxLength: 4});
    const property = fc.asyncProperty(cuts, async budgets => {
      const proxy = keep(await cuttingProxy(port, budgets));
      expect(await collect(open(proxy.url, {maxBufferBytes: 2000}).read(), timeOf)).toEqual(times);
      expect(proxy.connections()).toBeGreaterThan(1);
    });
    await fc.assert(property, {seed: 5, numRuns: 25});
  });

  test('the server waits for a slow reader, which drops nothing', async () => {
    const {url, source} = await serve(frames(300, 5000), {}, {maxClientMessageRate: 5});
    const live = open(url, {maxBufferBytes: 100_000, maxLag: 0});
    const times = [];
    let lead = 0;
    for await (const {message} of live.read()) {
      if (times.push(timeOf(message)) === 1) await until(() => live.stats.received >= 5);
      lead = Math.max(lead, source.reads - times.length);
    }
    expect(times).toEqual(range(1, 300));
    expect(lead).toBeLessThan(8);
  });

  test('seeks that cancel one another share one socket, and stop the reading', async () => {
    const {url, source, logs} = await serve(frames(300, 5000));
    const live = open(url, {maxBufferBytes: 100_000, keepOpen: true});
    const firsts = [];
    for (const time of [200, 10, 150, 20]) {
      const controller = new AbortController();
      const entries = live.read({start: time, signal: controller.signal});
      firsts.push(timeOf((await entries.next()).value.message));
      controller.abort('seek');
      await expect(entries.next()).rejects.toBe('seek');
    }
    await until(() => source.running === 0);
    expect(firsts).toEqual([200, 10, 150, 20]);
    expect(source.reads).toBeLessThan(40);
    expect(logs.filter(line => line.includes('connected'))).toHaveLength(1);
  });

  test('a server that comes back as another kind is an error', async () => {
    const first = await serve(frames(9), {delay: 3600});
    const entries = open(first.url).read();
    await entries.next();
    await first.server.close();
    await serve(frames(9), {live: true}, {port: first.port});
    await expect(entries.next()).rejects.toThrow('the server came back with a LIVE session');
  });
});

describe('a replay', () => {
  test('comes unasked, with no times in its metadata, and ends normally', async () => {
    const {server, url} = await start();
    server.serve(memorySource(logMetadata(1, 3), frames(3)), {live: true, speed: 100});
    const client = await connect(`${url}?profile=default`);
    expect(await client.closed).toBe(1000);
    expect(JSON.parse(client.frames[0])).toEqual(metadata());
    expect(client.frames.slice(1).map(timeOf)).toEqual([1, 2, 3]);
  });

  test('is what a client gets that asks a log for one, and a long gap is skipped', async () => {
    const source = open((await serve([update(0), update(1e9)])).url, {sessionType: 'LIVE'});
    expect(await source.getTimeRange()).toBeNull();
    expect(await collect(source.read(), timeOf)).toEqual([0, 1e9]);
  });

  test('waits for the time of the next update', async () => {
    const {url} = await serve(frames(2), {live: true, speed: 0.001});
    const client = await connect(url);
    await client.next(2);
    client.send('xviz/transform_log', {id: 'x'});
    expect(await client.next(1)).toEqual([
      'error: xviz/transform_log is not supported in a live session'
    ]);
  });

  test('loops until its client leaves', async () => {
    const {url, source} = await serve(frames(2), {live: true, delay: 0, loop: true});
    const times = [];
    for await (const {message} of open(url).read()) if (times.push(timeOf(message)) === 5) break;
    expect(times).toEqual([1, 2, 1, 2, 1]);
    await until(() => source.running === 0);
  });
});

describe('a source', () => {
  test('with a log_info of null is served', async () => {
    const {server, url} = await start();
    server.serve(memorySource(metadata({log_info: null}), [update(1), update(2)]));
    expect((await open(url).getMetadata()).log_info).toEqual({start_time: 1, end_time: 2});
  });

  test('with damaged metadata is served without it', async () => {
    const {server, url} = await start();
    const getMetadata = () => Promise.reject(new XVIZError('bad-metadata', '1-frame: cut short'));
    server.serve({...memorySource(null, [update(1)]), getMetadata});
    const diagnostics = [];
    const onDiagnostic = diagnostic => diagnostics.push(diagnostic);
    expect(await collect(open(url).read({onDiagnostic}))).toEqual(['1 /a']);
    expect(diagnostics).toEqual([{code: 'bad-metadata', message: '1-frame: cut short'}]);
  });

  test('that is live is not read through for its history', async () => {
    const {server, url} = await start();
    const source = memorySource(metadata(), [update(1)]);
    server.serve({...source, getTimeRange: async () => null});
    expect(await collect(open(url, {sessionType: 'LOG'}).readHistory(5, {start: 0}))).toEqual([]);
    expect(source.reads).toBe(0);
  });

  test.each([true, false])(
    'repeats no message of any type after a cut (extensions: %p)',
    async extensions => {
      const {server, port} = await start();
      const note = JSON.stringify({type: 'app/note', data: {}});
      const messages = [update(1), note, update(2), note, metadata({profile: 'b'})];
      async function* read({start: from = 0}) {
        for (const message of messages.slice(from < 2 ? 0 : 2)) yield {message};
        yield {message: update(3, ['/a'], {padding: 20_000})};
      }
      server.serve({...memorySource(logMetadata(1, 3), [update(1), update(3)]), read});
      const proxy = keep(await cuttingProxy(port, [10_000, 10_000]));
      expect(await collect(open(proxy.url, {sessionType: 'LOG', extensions}).read())).toEqual([
        '1 /a',
        'app/note',
        '2 /a',
        'app/note',
        'xviz/metadata',
        '3 /a'
      ]);
      expect(proxy.connections()).toBe(3);
    }
  );
});
