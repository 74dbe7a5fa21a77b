import {load, loadInBatches} from '@loaders.gl/core';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {FORMATS} from '../../../test/support/peer-writer.js';
import {serveStatic} from '../../../test/support/static-server.js';
import {logFiles, writeFolder} from './support/folders.js';
import {circleAt, collect, METADATA, parseMessage} from './support/messages.js';

let server;
afterEach(() => server?.close());

async function serve(files, intercept) {
  server = await serveStatic({'/log/': writeFolder(files)}, intercept);
  return `${server.url}/log/0-frame.json`;
}
const read = (url, options) => collect(loadInBatches(url, XVIZLoader, options));
const frameNumber = url => Number(/(\d+)-frame/.exec(url)[1]);
const fetchedFrames = () =>
  server.requests
    .map(({url}) => frameNumber(url))
    .filter(number => number > 1)
    .sort((a, b) => a - b);
const pause = ms => new Promise(resolve => setTimeout(resolve, ms));
const withIndex = (files, index) => ({...files, '0-frame.json': JSON.stringify(index)});

test.each(FORMATS)('%s frames are delivered in order, with progress', async format => {
  const url = await serve(logFiles(4, format), request =>
    pause(frameNumber(request.url) === 2 ? 50 : 0)
  );
  const log = await read(url);
  expect(log).toMatchObject({
    metadata: METADATA,
    times: [0, 1, 2, 3],
    diagnostics: [],
    error: null
  });
  expect(log.batches.map(batch => batch.progress.fraction)).toEqual([0, 0.25, 0.5, 0.75, 1]);
  expect((await load(url, XVIZLoader)).timeslices).toHaveLength(4);
});

test('frames are fetched several at a time, but no further ahead than prefetch', async () => {
  // The first frame is held back until the third is asked for.
  let release;
  const third = new Promise(resolve => {
    release = resolve;
  });
  const url = await serve(logFiles(50), async request => {
    if (frameNumber(request.url) === 4) release();
    if (frameNumber(request.url) === 2) await third;
  });
  for await (const batch of await loadInBatches(url, XVIZLoader, {xviz: {prefetch: 3}})) {
    if (batch.length === 0) continue;
    await pause(100);
    break;
  }
  await pause(50);
  expect(fetchedFrames().at(-1)).toBeLessThanOrEqual(5);
});

test.each([
  ['xviz.signal', signal => read.bind(null, `${server.url}/log/0-frame.json`, {xviz: {signal}})],
  [
    'core.fetch.signal',
    signal => read.bind(null, `${server.url}/log/0-frame.json`, {core: {fetch: {signal}}})
  ],
  [
    'core.fetch.signal, in load',
    signal => () =>
      load(`${server.url}/log/0-frame.json`, XVIZLoader, {core: {fetch: {signal}}}).catch(
        error => ({error})
      )
  ]
])('%s cancels the requests in flight', async (_, prepare) => {
  const controller = new AbortController();
  let closed;
  await serve(logFiles(5), (request, response) => {
    if (frameNumber(request.url) !== 3) return false;
    closed = new Promise(resolve => response.on('close', resolve));
    controller.abort();
    return true;
  });
  expect((await prepare(controller.signal)()).error.name).toBe('AbortError');
  await closed;
});

test('start and end leave other frames unfetched', async () => {
  const {times} = await read(await serve(logFiles(10)), {xviz: {start: 3.5, end: 6}});
  expect([times, fetchedFrames()]).toEqual([
    [4, 5, 6],
    [6, 7, 8]
  ]);
});

test("an index's contents skip frames without the wanted streams, and find persistent ones", async () => {
  const files = logFiles(5, 'json');
  files['2-frame.json'] = JSON.stringify({...circleAt(0), update_type: 'PERSISTENT'});
  const kinds = [
    ['PERSISTENT', '/s'],
    ['INCREMENTAL', '/s'],
    ['INCREMENTAL', '/other']
  ].map(([updateType, name]) => ({updateType, streams: [name]}));
  const contents = {version: 1, extension: 'json', kinds, frames: [0, 1, 2, 1, 2]};
  const url = await serve(withIndex(files, {...JSON.parse(files['0-frame.json']), contents}));
  const {times} = await read(url, {xviz: {start: 2, streams: ['/s']}});
  expect([times, fetchedFrames()]).toEqual([
    [0, 3],
    [2, 5]
  ]);
});

test.each([{token: 't'}, new Headers({token: 't'})])(
  'a signed query string and headers reach every frame',
  async headers => {
    const url = `${await serve(logFiles(2))}?sig=a%2Fb/c`;
    await read(url, {core: {fetch: {headers}}});
    await load(url, XVIZLoader, {core: {fetch: {headers}}});
    const seen = server.requests.map(
      request => `${request.url.split('?')[1]} ${request.headers.token}`
    );
    expect(seen).toEqual(Array(8).fill('sig=a%2Fb/c t'));
  }
);

test('a missing or damaged frame is a diagnostic that names it, or with strict an error', async () => {
  const files = logFiles(4);
  const url = await serve({
    ...files,
    '3-frame.glb': undefined,
    '4-frame.glb': files['4-frame.glb'].slice(0, 30)
  });
  const {times, diagnostics} = await read(url);
  expect(times).toEqual([0, 3]);
  expect(diagnostics).toMatchObject([
    {code: 'missing-frame', message: '3-frame: the frame is missing; frame skipped', timestamp: 1},
    {
      code: 'truncated',
      message: expect.stringMatching(/^4-frame.glb: the GLB is cut short after 30 of/)
    }
  ]);
  expect(await read(url, {xviz: {strict: true}})).toMatchObject({
    times: [0],
    error: {code: 'missing-frame'}
  });
});

test('a passing server fault is retried, and a lasting one ends the reading', async () => {
  let faults = 1;
  const url = await serve(
    logFiles(9),
    (request, response) =>
      frameNumber(request.url) > 2 && faults-- > 0 && response.writeHead(503).end()
  );
  expect((await read(url)).times).toHaveLength(9);
  faults = Infinity;
  expect(await read(url)).toMatchObject({
    times: [0],
    error: {code: 'fetch-failed', message: expect.stringContaining('HTTP 503')}
  });
});

test('an index cannot point outside its folder', async () => {
  const names = [
    '../secret',
    '/secret',
    'http://127.0.0.1:9/x',
    '..\\secret',
    '%2e%2e/a?b.glb',
    '2-frame'
  ];
  const url = await serve(
    withIndex(logFiles(1), {timing: names.map((name, i) => [0, 0, i, name])})
  );
  const {times, diagnostics} = await read(url);
  expect(times).toEqual([0]);
  expect(diagnostics.map(({code}) => code)).toEqual([
    ...Array(4).fill('outside-folder'),
    'missing-frame'
  ]);
  expect(
    server.requests
      .filter(request => !/^\/log\/\d-frame/.test(request.url))
      .map(request => request.url)
  ).toEqual(['/log/%252e%252e/a%3Fb.glb']);
});

test('frames whose times the index does not know are still read', async () => {
  const url = await serve(
    withIndex(logFiles(2), {
      timing: [
        [null, null, 0, '2-frame'],
        [null, null, 1]
      ]
    })
  );
  expect((await read(url, {xviz: {start: 1}})).times).toEqual([1]);
});

test('an index of maxIndexEntries is read, and a longer one refused', async () => {
  const url = await serve(logFiles(3));
  expect((await read(url, {xviz: {maxIndexEntries: 3}})).times).toHaveLength(3);
  expect((await read(url, {xviz: {maxIndexEntries: 2}})).error.message).toBe(
    'the index lists 3 frames, past the limit of 2 (maxIndexEntries)'
  );
});

test('parseSync says that it cannot follow an index', () => {
  expect(() => parseMessage(logFiles(1)['0-frame.json'])).toThrow('use load or loadInBatches');
});
