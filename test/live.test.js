// The client and the server together: across processes, on real logs, and with the old parser.
import {execFile} from 'node:child_process';
import {readFileSync} from 'node:fs';
import {setTimeout as sleep} from 'node:timers/promises';
import {fileURLToPath} from 'node:url';
import {promisify} from 'node:util';
import {parseInBatches} from '@loaders.gl/core';
import parser from '@xviz/parser';
import {XVIZFileSource, XVIZLoader} from '@xviz-loaders/xviz';
import {
  collect,
  metadata,
  mockServer,
  range,
  timeOf,
  until,
  update,
  useSockets
} from '../modules/server/test/fixtures.js';
import {startServerProcess} from '../modules/server/test/server-process.js';
import {dataPath, describeWithData, REAL_LOGS} from './support/test-data.js';

const {keep, start, open, connect} = useSockets();

describe('when the server is killed and started again', () => {
  test('a log read has no gap and no repeat', async () => {
    const first = keep(await startServerProcess());
    const source = open(`${first.url}/log`, {maxBufferBytes: 4000});
    const times = [];
    for await (const {data} of await parseInBatches(source, XVIZLoader)) {
      times.push(...data.map(slice => slice.timestamp));
      if (times.length !== 50) continue;
      await first.close();
      keep(await startServerProcess({port: first.port}));
    }
    expect(times).toEqual(range(1, 200));
    expect(source.stats.retries).toBeGreaterThan(0);
  });

  test('a live read goes on, with the new metadata and the map', async () => {
    const first = keep(await startServerProcess());
    const seen = new Set();
    const pids = [];
    for await (const batch of await parseInBatches(open(`${first.url}/live`), XVIZLoader)) {
      if (!pids.includes(batch.metadata.pid)) pids.push(batch.metadata.pid);
      const before = seen.size;
      const names = batch.data.flatMap(slice => Object.keys(slice.streams));
      for (const name of names) if (!name.startsWith('/rare')) seen.add(`${pids.length} ${name}`);
      if (seen.size === 4) break;
      if (seen.size !== 2 || before === 2) continue;
      await first.close();
      keep(await startServerProcess({port: first.port}));
    }
    expect([...seen]).toEqual(['1 /map', '1 /a', '2 /map', '2 /a']);
  });
});

const block = ms => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

describe.each([
  ['our server', ({url}) => `${url}/live`],
  ['a server that drops nothing', ({bareURL}) => bareURL]
])('with %s sending at ten times the rate of', (_, toURL) => {
  test.each([
    ['a reader that waits', sleep],
    ['a reader that blocks the thread', block]
  ])('%s, it stays near the present and misses no rare stream', async (_, work) => {
    const server = keep(await startServerProcess({periodMs: 4, padding: 50_000}));
    const source = open(toURL(server), {maxLag: 0.1});
    const rare = [];
    let count = 0;
    for await (const {data} of await parseInBatches(source, XVIZLoader)) {
      const names = data.flatMap(slice => Object.keys(slice.streams));
      rare.push(...names.flatMap(name => /^\/rare\/(\d+)/.exec(name)?.[1] ?? []).map(Number));
      if (rare.at(-1) >= rare[0] + 4) break;
      count++;
      await work(40);
    }
    // The sender made 400 updates between the first rare stream and the last.
    expect(count).toBeLessThan(250);
    expect(rare).toEqual(range(rare[0], rare[0] + 4));
    expect(source.stats.dropped).toBeGreaterThan(150);
  });
});

test('no way of leaving keeps a socket or a timer', async () => {
  const live = keep(await mockServer(peer => peer.send(metadata(), update(1))));
  const gone = await mockServer(() => {});
  await gone.close();
  const script = `
    import {setImmediate} from 'node:timers/promises';
    import {loadInBatches, parseInBatches} from '@loaders.gl/core';
    import {fetchLive, XVIZLiveSource} from '@xviz-loaders/live-source';
    import {XVIZLoader} from '@xviz-loaders/xviz';
    const retrying = source => new Promise(done => source.subscribe((_, error) => error && done()));
    const ways = {
      async breakAtMetadata() {
        for await (const _ of await parseInBatches(new XVIZLiveSource('${live.url}'), XVIZLoader)) break;
      },
      async breakAtUpdate() {
        const options = {core: {fetch: fetchLive}};
        for await (const {length} of await loadInBatches('${live.url}', XVIZLoader, options)) if (length) break;
      },
      async abortWhileRetrying() {
        const [source, controller] = [new XVIZLiveSource('${gone.url}'), new AbortController()];
        retrying(source).then(() => controller.abort());
        const batches = await parseInBatches(source, XVIZLoader, {xviz: {signal: controller.signal}});
        await batches.next().catch(() => {});
      },
      async closeWhileKeptOpen() {
        const source = new XVIZLiveSource('${live.url}', {keepOpen: true});
        await source.getMetadata();
        await source.close();
      }
    };
    const left = {};
    for (const [name, leave] of Object.entries(ways)) {
      await leave();
      for (let turn = 0; turn < 10; turn++) await setImmediate();
      left[name] = process.getActiveResourcesInfo().filter(kind => /TCP|Timeout/.test(kind));
    }
    console.log(JSON.stringify(left));`;
  const cwd = fileURLToPath(new URL('.', import.meta.url));
  const {stdout} = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', script],
    {cwd, timeout: 60_000}
  );
  expect(JSON.parse(stdout)).toEqual({
    breakAtMetadata: [],
    breakAtUpdate: [],
    abortWhileRetrying: [],
    closeWhileKeptOpen: []
  });
});

describeWithData('real logs', () => {
  async function startFolder(options) {
    const {server, url} = await start(options);
    server.serveFolder(dataPath('xviz'));
    return url;
  }

  test.each(REAL_LOGS)('%s gives the same through a socket as from its folder', async name => {
    const outline = async source => {
      const all = [];
      for await (const {data, diagnostics} of await parseInBatches(source, XVIZLoader)) {
        all.push(...data.map(({timestamp, streams}) => `${timestamp} ${Object.keys(streams)}`));
        all.push(...diagnostics.map(({code}) => code));
      }
      return all.sort();
    };
    const direct = await outline(new XVIZFileSource(dataPath('xviz', name)));
    expect(direct.length).toBeGreaterThan(2);
    expect(await outline(open(await startFolder(), {log: name}))).toEqual(direct);
  });

  test('stored bytes go out as they are', async () => {
    const client = await connect(`${await startFolder()}/kitti-0005`);
    client.send('xviz/transform_log', {id: '0'});
    await until(() => client.frames.length === 10);
    const isSame = range(1, 9).map(number =>
      readFileSync(dataPath('xviz/kitti-0005', `${number}-frame.glb`)).equals(
        client.frames[number - 1]
      )
    );
    expect(isSame).toEqual(Array(9).fill(true));
  });

  test.each([undefined, 'json', 'protobuf'])(
    '@xviz/parser reads a session in format %s',
    async format => {
      const url = await startFolder({format});
      const source = new XVIZFileSource(dataPath('xviz/kitti-0005'));
      const [time] = await collect(source.read({end: (await source.getTimeRange()).start}), timeOf);
      const client = await connect(`${url}?log=kitti-0005&profile=default&duration=30`);
      client.send('xviz/transform_log', {id: '0', end_timestamp: time});
      await until(() => client.frames.length === 3);
      const results = [];
      for (const frame of client.frames) {
        const message = typeof frame === 'string' ? frame : new Uint8Array(frame).buffer;
        const keepResult = result => results.push(result);
        parser.parseStreamMessage({message, onResult: keepResult, onError: keepResult});
      }
      expect(results.map(({type}) => type)).toEqual(['METADATA', 'TIMESLICE', 'DONE']);
      expect(results[1].streams['/lidar/points'].pointCloud.numInstances).toBeGreaterThan(100_000);
    }
  );
});
