import {writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {MCAPSource} from '@xviz-loaders/mcap';
import {serveStatic} from '../../../test/support/static-server.js';
import {
  collect,
  countTo,
  METADATA,
  openWithCore,
  readAll,
  startsOf,
  toMCAP,
  update,
  useFolder
} from './support/logs.js';

const folder = useFolder();
let server;
let intercept;
let short;
let hour;

/** An hour at 10 Hz, with persistent updates all through it and streams at three slower rates. */
function* makeHour() {
  yield METADATA;
  for (let frame = 0; frame < 36_000; frame++) {
    const time = frame / 10;
    if (frame % 4000 === 0) yield update(time, [`/map/${frame}`], 'PERSISTENT');
    if (frame % 700 === 0) yield update(time, ['/route'], 'PERSISTENT');
    const slow = [10, 650, 11_000].filter(period => frame % period === 1);
    yield update(time, ['/a', ...slow.map(period => `/every/${period}`)]);
  }
}

beforeAll(async () => {
  short = await toMCAP(countTo(200), {chunkSize: 4000});
  hour = await toMCAP(makeHour(), {format: 'json'});
  writeFileSync(join(folder, 'hour.mcap'), hour);
  server = await serveStatic({'/': folder}, (request, response) => intercept?.(request, response));
});
beforeEach(() => {
  writeFileSync(join(folder, 'short.mcap'), short);
  intercept = null;
  server.requests.length = 0;
});
afterAll(() => server.close());

const openShort = options => new MCAPSource(`${server.url}/short.mcap?key=secret`, options);

/** A `fetch` whose answers lack some headers. */
const hiding = names => async (url, init) => {
  const response = await fetch(url, init);
  const headers = [...response.headers].filter(([name]) => !names.includes(name));
  return new Response(response.body, {status: response.status, headers});
};

const HISTORY = [
  0, 400, 800, 1200, 1600, 2000, 2200.1, 2400, 2800, 3185.1, 3200, 3220, 3239.1, 3239.9
];

test('opening an hour and showing the state at 90% takes 6 requests and 1% of it at most', async () => {
  const source = new MCAPSource(`${server.url}/hour.mcap`);
  expect(await source.getMetadata()).toEqual(METADATA);
  expect(await source.getTimeRange()).toEqual({start: 0, end: 3599.9});
  const history = await collect(source.readHistory(3240, {start: -Infinity}));
  const times = history.map(
    ({message}) => JSON.parse(Buffer.from(message)).data.updates[0].timestamp
  );
  expect(times).toEqual(HISTORY);
  for await (const {start} of source.read({start: 3240})) {
    expect(start).toBe(3240);
    break;
  }
  expect(server.requests.length).toBeLessThanOrEqual(6);
  expect(server.requests.reduce((sum, {bytes}) => sum + bytes, 0)).toBeLessThan(hour.length / 100);
});

test('history falls back on the originals when its copies are damaged', async () => {
  const [{name, offset, length}] = (await openWithCore(hour)).attachmentIndexes;
  expect(name).toBe('xviz/history');
  const source = new MCAPSource(
    new Blob([hour.slice().fill(7, Number(offset), Number(offset + length))])
  );
  expect(await startsOf(source.readHistory(3240, {start: -Infinity}))).toEqual(HISTORY);
});

test('small reads in one chunk share a request, and a long read makes few', async () => {
  const source = new MCAPSource(`${server.url}/hour.mcap`);
  await collect(source.read({start: 100, end: 101}));
  const before = server.requests.length;
  expect(await startsOf(source.read({start: 100.2, end: 100.3}))).toEqual([100.2, 100.3]);
  expect(server.requests.length).toBe(before);
  expect((await collect(source.read())).length).toBe(36_061);
  expect(server.requests.length).toBeLessThan(20);
});

test('every request goes through the given fetch, with its query string', async () => {
  const withKey = (url, init) => fetch(url, {...init, headers: {...init.headers, 'x-key': 'k'}});
  await collect(openShort({fetch: withKey}));
  const seen = server.requests.map(({url, headers}) => `${url} ${headers['x-key']}`);
  expect([...new Set(seen)]).toEqual(['/short.mcap?key=secret k']);
});

test('a host that ignores Range is asked once, and a notice is given once', async () => {
  intercept = (_, response) => response.end(short);
  const source = openShort();
  expect(await readAll(source, {start: 198})).toMatchObject({
    times: [198, 199],
    diagnostics: [
      {
        code: 'no-range-support',
        message: 'the host of short.mcap ignores range requests, so the whole file was downloaded'
      }
    ]
  });
  expect(await readAll(source, {end: 1})).toMatchObject({times: [0, 1], codes: []});
  expect(server.requests.length).toBe(1);
});

test('a host that stops honouring Range still works', async () => {
  const source = openShort();
  await source.getMetadata();
  intercept = (_, response) => response.end(short);
  expect(await readAll(source, {end: 1})).toMatchObject({
    times: [0, 1],
    codes: ['no-range-support']
  });
});

test.each([
  ['refuses', response => response.writeHead(416).end()],
  ['ignores', response => response.writeHead(200, {'accept-ranges': 'bytes'}).end(short)]
])('a host that %s a range counted from the end is asked by offsets', async (_, answer) => {
  intercept = ({headers}, response) => headers.range.startsWith('bytes=-') && answer(response);
  expect(await readAll(openShort(), {end: 1})).toMatchObject({times: [0, 1], codes: []});
});

test('a host that hides Content-Range is asked for the size', async () => {
  const source = openShort({fetch: hiding(['content-range', 'etag'])});
  expect((await readAll(source, {start: 99, end: 100})).times).toEqual([99, 100]);
});

test.each([
  ['its tag', []],
  ['its checksums, where the host has no tag', ['etag']]
])('a file replaced by one of the same size is detected by %s', async (_, hidden) => {
  const source = openShort({fetch: hiding(hidden)});
  await source.getMetadata();
  const other = await toMCAP(countTo(200).with(1, update(7)), {chunkSize: 4000});
  writeFileSync(join(folder, 'short.mcap'), Buffer.concat([other], short.length));
  await expect(readAll(source)).rejects.toThrow('short.mcap changed while it was being read');
});

test('a failed request names the file but not its query, and the next read tries again', async () => {
  const source = openShort();
  intercept = (_, response) => response.writeHead(503).end();
  await expect(source.getMetadata()).rejects.toMatchObject({
    code: 'fetch-failed',
    message: `cannot fetch ${server.url}/short.mcap: HTTP 503 Service Unavailable`
  });
  intercept = null;
  await source.getMetadata();
  intercept = (_, response) => response.writeHead(206).end('cut');
  await expect(readAll(source)).rejects.toThrow('the host sent fewer bytes than were asked for');
  intercept = null;
  expect((await readAll(source)).times.length).toBe(200);
  await expect(new MCAPSource(`${server.url}/none.mcap`).getMetadata()).rejects.toMatchObject({
    code: 'not-found'
  });
});

test('a signal drops a request that is under way', async () => {
  const source = openShort();
  await source.getMetadata();
  const controller = new AbortController();
  const dropped = new Promise(done => {
    intercept = (_, response) => {
      controller.abort(new Error('sought elsewhere'));
      return response.on('close', done);
    };
  });
  await expect(readAll(source, {signal: controller.signal})).rejects.toThrow('sought elsewhere');
  await dropped;
});
