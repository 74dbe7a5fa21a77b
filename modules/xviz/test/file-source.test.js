import {symlinkSync} from 'node:fs';
import {join as joinPath} from 'node:path';
import {parseInBatches} from '@loaders.gl/core';
import {XVIZFileSource, XVIZLoader} from '@xviz-loaders/xviz';
import {serveStatic} from '../../../test/support/static-server.js';
import {logFiles, writeFolder} from './support/folders.js';
import {collect, join, METADATA, update} from './support/messages.js';

const indexed = logFiles(12);
const {'0-frame.json': _, ...unindexed} = indexed;
const oneFile = {'drive.log': join(Object.values(unindexed))};
const folders = {
  '/a/': writeFolder(indexed),
  '/b/': writeFolder(unindexed),
  '/c/': writeFolder(oneFile)
};
const toFiles = files =>
  Object.entries(files)
    .map(([name, data]) => new File([data], name))
    .reverse();
const read = (source, xviz) => collect(parseInBatches(source, XVIZLoader, {xviz}));
const ALL = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

let server;
beforeAll(async () => {
  server = await serveStatic(folders);
});
afterAll(() => server.close());

test.each([
  ["an index's URL", () => `${server.url}/a/0-frame.json`],
  ["a folder's URL", () => new URL(`${server.url}/a/`)],
  ["a folder's URL with no slash", () => `${server.url}/a?token=1`],
  ['a URL with no index', () => `${server.url}/b/`],
  ["one file's URL", () => `${server.url}/c/drive.log`],
  ['a path', () => folders['/a/']],
  ["an index's path", () => joinPath(folders['/a/'], '0-frame.json')],
  ['a path with no index', () => folders['/b/']],
  ["one file's path", () => joinPath(folders['/c/'], 'drive.log')],
  [
    'Files, with others among them',
    () => toFiles({...indexed, 'notes.txt': 'hello', 'x.json': '{}'})
  ],
  ['Files with no index', () => toFiles(unindexed)],
  ['one File', () => toFiles(oneFile)]
])('%s is a source', async (_name, locate) => {
  const source = new XVIZFileSource(locate());
  expect(await source.getMetadata()).toEqual(METADATA);
  expect(await read(source)).toMatchObject({
    metadata: METADATA,
    times: ALL,
    diagnostics: [],
    error: null
  });
  expect(await source.getTimeRange()).toEqual({start: 0, end: 11});
  expect(await source.getFrameTimes()).toEqual(ALL);

  const starts = [];
  for await (const entry of source.read({start: 2, end: 4})) starts.push(entry.start);
  expect(starts).toEqual([2, 3, 4]);
  const messages = [];
  for await (const message of source) messages.push(message);
  expect(messages).toEqual(Object.values(unindexed));

  await source.close();
  expect((await read(source)).error.code).toBe('closed');
});

test('a log with no metadata is read, even if its frames start at 1', async () => {
  const source = new XVIZFileSource(
    toFiles({'1-frame.glb': indexed['2-frame.glb'], '2-frame.glb': indexed['3-frame.glb']})
  );
  expect(await read(source)).toMatchObject({metadata: null, times: [0, 1], diagnostics: []});
});

test('with no index, a gap in the numbers is told of once', async () => {
  const files = toFiles(unindexed).filter(({name}) => !/^[45]-/.test(name));
  const {times, diagnostics} = await read(new XVIZFileSource(files));
  expect(times).toEqual([0, 1, ...ALL.slice(4)]);
  expect(diagnostics).toEqual([
    {code: 'missing-frame', message: '4-frame: the frame is missing; frame skipped'}
  ]);
});

test('damaged metadata costs no frames', async () => {
  const {times, diagnostics} = await read(
    new XVIZFileSource(toFiles({...indexed, '1-frame.glb': 'oops'}))
  );
  expect(times).toEqual(ALL);
  expect(diagnostics[0].message).toMatch(/^1-frame.glb: not XVIZ/);
});

test('history is what is still in force', async () => {
  const frames = [
    ['PERSISTENT', '/map'],
    ['PERSISTENT', '/map'],
    ['INCREMENTAL', '/cleared'],
    ['COMPLETE_STATE', '/fast'],
    ['INCREMENTAL', '/slow'],
    ['INCREMENTAL', '/fast'],
    ['INCREMENTAL', '/fast'],
    ['INCREMENTAL', '/fast']
  ].map(([type, name], time) => [
    `${time + 2}-frame.json`,
    JSON.stringify(update({primitives: {[name]: {}}}, time, type))
  ]);
  const source = new XVIZFileSource(toFiles(Object.fromEntries(frames)));
  async function history(request) {
    const times = [];
    for await (const entry of await source.readHistory(7, request)) times.push(entry.start);
    return times;
  }
  expect(await history()).toEqual([1]);
  expect(await history({start: 5})).toEqual([1, 6]);
  expect(await history({start: -Infinity})).toEqual([1, 3, 4, 6]);
  expect((await read(source, {start: 7})).times).toEqual([1, 7]);
});

test('an index that does not say what its frames hold gives no history', async () => {
  expect(await new XVIZFileSource(folders['/a/']).readHistory(5)).toBeNull();
});

test('followLinks: false refuses a link that leaves the folder', async () => {
  const folder = writeFolder({...logFiles(2), '3-frame.glb': undefined});
  symlinkSync(joinPath(folders['/a/'], '3-frame.glb'), joinPath(folder, '3-frame.glb'));
  expect((await read(new XVIZFileSource(folder))).times).toEqual([0, 1]);
  expect(await read(new XVIZFileSource(folder, {followLinks: false}))).toMatchObject({
    times: [0],
    diagnostics: [{code: 'outside-folder'}]
  });
});

test.each([
  [() => 'no/such/folder', 'there is no file or folder at no/such/folder'],
  [() => `${server.url}/nothing/`, 'there is no XVIZ log in'],
  [() => toFiles({'a.txt': 'a', 'b.txt': 'b'}), 'there is no XVIZ log in the given files'],
  [() => toFiles({'a.txt': 'hello'}), 'not XVIZ: the input starts with "hello"'],
  [() => [...toFiles(indexed), ...toFiles(indexed)], 'the files hold several logs'],
  [() => toFiles({...indexed, '0-frame.json': '{"timing": ['}), '0-frame.json: bad JSON']
])('what is no log says why (%#)', async (locate, words) => {
  await expect(new XVIZFileSource(locate()).getMetadata()).rejects.toThrow(words);
  expect((await read(new XVIZFileSource(locate()))).error.message).toContain(words);
});
