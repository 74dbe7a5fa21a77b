import {fileURLToPath} from 'node:url';
import {build} from 'esbuild';
import {
  logMetadata,
  logScript,
  metadata,
  mockServer,
  range,
  until,
  update,
  useSockets
} from '../../modules/server/test/fixtures.js';
import {startServerProcess} from '../../modules/server/test/server-process.js';
import {bundleForBrowser, launchChromium} from '../support/chromium.js';
import {encodeWithPeer} from '../support/peer-writer.js';
import {serveStatic} from '../support/static-server.js';

const here = name => fileURLToPath(new URL(name, import.meta.url));
const {keep, start, connect} = useSockets();
let browser;
let host;

beforeAll(async () => {
  const script = await bundleForBrowser(here('live-page.js'), {logLevel: 'error'});
  host = await serveStatic({}, ({url}, response) => {
    const isScript = url === '/page.js';
    response.writeHead(200, {'content-type': isScript ? 'text/javascript' : 'text/html'});
    return response.end(isScript ? script : '<script type="module" src="/page.js"></script>');
  });
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  await host?.close();
});

async function read(url, how) {
  const page = keep(await browser.newPage());
  await page.goto(host.url);
  await page.evaluate(args => startReading(...args), [url, how]);
  const waitFor = (condition, arg) =>
    page.waitForFunction(condition, arg, {polling: 10, timeout: 60_000});
  return {
    waitFor,
    stop: () => page.evaluate(() => Object.assign(reading, {stop: true}).stop),
    async result() {
      await waitFor(() => reading.outcome);
      const result = await page.evaluate(() => ({
        ...reading,
        source: null,
        stats: reading.source.stats
      }));
      return {...result, times: result.slices.map(slice => slice.timestamp)};
    }
  };
}

test('the package bundles with no warning, and without ws', async () => {
  const {warnings, metafile} = await build({
    stdin: {contents: "export * from '@xviz-loaders/live-source'", resolveDir: here('.')},
    bundle: true,
    write: false,
    metafile: true,
    logLevel: 'silent'
  });
  const sockets = Object.keys(metafile.inputs).filter(path => /\/ws\/|websocket/.test(path));
  expect(warnings).toEqual([]);
  expect(sockets).toEqual([expect.stringMatching(/browser-websocket\.js$/)]);
});

describe.each([false, true])('with fetchLive %p', useFetch => {
  test('JSON metadata in a binary frame, protobuf updates and an error all arrive', async () => {
    const head = Buffer.from(JSON.stringify(metadata({robot: 'r7'})));
    const updates = [1, 2].map(time => encodeWithPeer(update(time).data, 'protobuf'));
    const error = {type: 'xviz/error', data: {message: 'lidar on fire'}};
    const {url} = keep(await mockServer(peer => peer.send(head, ...updates, error)));
    expect(await (await read(url, {useFetch})).result()).toMatchObject({
      metadata: [{robot: 'r7'}],
      times: [1, 2],
      outcome: 'server-error: lidar on fire'
    });
  });

  test('break closes the socket', async () => {
    const {url, peers, sockets} = keep(await mockServer(peer => peer.send(metadata(), update(1))));
    const reader = await read(url, {useFetch});
    await reader.waitFor(() => reading.slices.length === 1);
    await reader.stop();
    peers[0].send(update(2));
    await until(() => sockets.size === 0);
    expect([(await reader.result()).outcome, peers.length]).toEqual(['ended', 1]);
  });
});

test('a log read outlives its server, with no gap and no repeat', async () => {
  const first = keep(await startServerProcess());
  const reader = await read(`${first.url}/log`, {work: 'turn', options: {maxBufferBytes: 4000}});
  await reader.waitFor(() => reading.slices.length >= 5);
  await first.close();
  keep(await startServerProcess({port: first.port}));
  const {times, stats} = await reader.result();
  expect(times).toEqual(range(1, 200));
  expect(stats.retries).toBeGreaterThan(0);
});

test('a live read outlives its server', async () => {
  const first = keep(await startServerProcess());
  const reader = await read(`${first.url}/live`);
  await reader.waitFor(() => reading.slices.length >= 5);
  await first.close();
  keep(await startServerProcess({port: first.port}));
  await reader.waitFor(() => reading.slices.filter(({names}) => names[0] === '/map').length === 2);
  await reader.stop();
  const {metadata, outcome} = await reader.result();
  expect([new Set(metadata.map(({pid}) => pid)).size, outcome]).toEqual([2, 'ended']);
});

test('a page gets every update beside a stalled client', async () => {
  const {server, url} = await start({maxBacklogBytes: 2e6});
  const channel = server.openChannel(metadata());
  const stalled = await connect(url);
  stalled.socket.pause();
  const reader = await read(url);
  await until(() => channel.clientCount === 2);
  for (const time of range(1, 40)) {
    channel.publish(JSON.stringify(update(time, ['/a'], {padding: 1e6})));
    await reader.waitFor(count => reading.slices.length === count, time);
  }
  channel.close();
  expect((await reader.result()).times).toEqual(range(1, 40));
  stalled.socket.resume();
  await stalled.closed;
  expect(stalled.frames.length).toBeLessThan(25);
});

test.each(['wait', 'block'])(
  'at a tenth of the rate, a reader that does "%s" skips ahead',
  async work => {
    const {bareURL} = keep(await startServerProcess({periodMs: 4, padding: 50_000}));
    const reader = await read(bareURL, {work, options: {maxLag: 0.1}});
    await reader.waitFor(() => reading.slices.filter(({names}) => names.length > 1).length >= 5);
    await reader.stop();
    const {slices} = await reader.result();
    const places = slices.flatMap(({names}, index) => (names.length > 1 ? index : [])).slice(0, 5);
    const rare = places.map(index => Number(slices[index].names[1].split('/')[2]));
    expect(rare).toEqual(range(rare[0], rare[0] + 4));
    // The sender made 400 updates between the first rare stream and the last.
    expect(places[4] - places[0]).toBeLessThan(200);
  }
);

test('a log from a server that cannot be slowed stays within the buffer, and whole', async () => {
  const frames = range(1, 60).map(time => update(time, ['/a'], {padding: 20_000}));
  const {url} = keep(await mockServer(logScript(logMetadata(1, 60), frames)));
  const {times, mostBytes} = await (
    await read(url, {work: 'wait', options: {maxBufferBytes: 200_000}})
  ).result();
  expect(times).toEqual(range(1, 60));
  expect(mostBytes).toBeLessThan(250_000);
});
