import {appendFileSync, renameSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {pathToFileURL} from 'node:url';
import {MCAPSource} from '@xviz-loaders/mcap';
import {XVIZFileSource} from '@xviz-loaders/xviz';
import fc from 'fast-check';
import {
  collect,
  countTo,
  METADATA,
  readAll,
  startsOf,
  toMCAP,
  update,
  useFolder
} from './support/logs.js';

const folder = useFolder();
const open = async (messages, options) =>
  new MCAPSource(new Blob([await toMCAP(messages, options)]));
const asText = entries => entries.map(({message}) => new TextDecoder().decode(message));

test('opens a path, a file URL, a Blob, a File and a drop of one File', async () => {
  const bytes = await toMCAP(countTo(3));
  const path = join(folder, 'a #1: drive.mcap');
  writeFileSync(path, bytes);
  const file = new File([bytes], 'dropped.mcap');
  for (const location of [path, pathToFileURL(path), new Blob([bytes]), file, [file]]) {
    const source = new MCAPSource(location);
    expect(await source.getMetadata()).toEqual(METADATA);
    expect(await source.getTimeRange()).toEqual({start: 0, end: 2});
    expect(await startsOf(source.read())).toEqual([0, 1, 2]);
  }
});

test('names its entries, tells its progress and describes the file', async () => {
  const bytes = await toMCAP(countTo(2), {compression: 'lz4'});
  const source = new MCAPSource(new File([bytes], 'drive.mcap'));
  expect(await collect(source.read())).toMatchObject([
    {name: 'drive.mcap, message 2', start: 0, end: 0, fraction: 0.5},
    {name: 'drive.mcap, message 3', start: 1, end: 1, fraction: 1}
  ]);
  expect(await source.getInfo()).toEqual({
    byteLength: bytes.length,
    messageCount: 3,
    chunkCount: 1,
    compression: ['lz4'],
    isIndexed: true,
    diagnostics: []
  });
});

test('tells MCAP by its first bytes', async () => {
  const bytes = await toMCAP([]);
  const heads = [bytes.subarray(0, 8), bytes.subarray(0, 7), bytes.subarray(1)];
  expect(heads.map(MCAPSource.test)).toEqual([true, false, false]);
});

test('says what is wrong with a location', async () => {
  await expect(new MCAPSource(join(folder, 'none.mcap')).getMetadata()).rejects.toMatchObject({
    code: 'not-found'
  });
  await expect(new MCAPSource(new Blob([])).getMetadata()).rejects.toThrow(
    'not MCAP: the file is empty'
  );
  await expect(
    new MCAPSource(new Blob(['{"a": 1}'.repeat(9)])).getMetadata()
  ).rejects.toMatchObject({code: 'not-xviz'});
  expect(() => new MCAPSource(new Uint8Array(9))).toThrow(
    'takes a URL, a path, a Blob or one File'
  );
});

test('an empty log has no metadata, no time range and no entries', async () => {
  const source = await open([]);
  expect([await source.getMetadata(), await source.getTimeRange()]).toEqual([null, null]);
  expect(await collect(source)).toEqual([]);
});

test('keeps the order and exact value of times that MCAP cannot hold', async () => {
  const times = [5, -2.5, 0, 1e-12, 1700000000.1234567, 1.7e12, 0.1, -1e300];
  const source = await open(
    times.map(time => update(time)),
    {chunkSize: 600}
  );
  expect(await startsOf(source.read())).toEqual(times);
  expect(await startsOf(source.read({start: -3, end: 0}))).toEqual([-2.5, 0]);
  expect(await source.getTimeRange()).toEqual({start: -1e300, end: 1.7e12});
  expect((await source.getFrameTimes()).slice(0, 4)).toEqual([-1e300, -2.5, 0, 1e-12]);
});

test('a message with several timestamps is found by any of them', async () => {
  const source = await open([{updates: [{timestamp: 1}, {timestamp: 4}]}, update(5)]);
  expect(await startsOf(source.read({start: 3, end: 4.5}))).toEqual([1]);
});

test('a message with no time is read with the frame before it', async () => {
  const note = '{"type":"app/note","data":1}';
  const source = await open([METADATA, update(1), note, update(2), METADATA, update(3)]);
  expect(await startsOf(source.read({end: 1}))).toEqual([1, undefined]);
  expect(await startsOf(source.read({start: 2, end: 2}))).toEqual([2, undefined]);
  expect(await startsOf(source.read({start: 3}))).toEqual([3]);
});

test('history holds the persistent updates in force, and the last values of slow streams', async () => {
  const source = await open([
    update(0, ['/map'], 'PERSISTENT'),
    update(1, ['__proto__'], 'PERSISTENT'),
    update(2, ['/map'], 'PERSISTENT'),
    update(3, ['/slow']),
    update(4),
    update(5),
    update(6)
  ]);
  expect(await startsOf(source.readHistory(6))).toEqual([1, 2]);
  expect(await startsOf(source.readHistory(6, {start: -Infinity}))).toEqual([1, 2, 3, 5]);
  expect(await startsOf(source.readHistory(6, {start: 0, streams: ['/slow']}))).toEqual([3]);
});

test('any log reads as it does from a file of messages, with its index or without', async () => {
  const time = fc.oneof(
    fc.integer({min: -3, max: 30}),
    fc.double({min: -1e9, max: 1e9, noNaN: true})
  );
  const streams = fc.subarray(['/a', '/b', '/c'], {minLength: 1});
  const type = fc.constantFrom('INCREMENTAL', 'INCREMENTAL', 'PERSISTENT', 'COMPLETE_STATE');
  const log = fc.array(fc.tuple(time, streams, type), {minLength: 1, maxLength: 30, size: 'max'});
  const options = fc.record({
    chunkSize: fc.integer({min: 1, max: 2000}),
    compression: fc.constantFrom('none', 'lz4', 'zstd')
  });
  const request = fc.record({start: time, end: time, streams}, {requiredKeys: []});
  const property = fc.asyncProperty(
    log,
    options,
    request,
    time,
    fc.boolean(),
    async (rows, options, request, at, isCut) => {
      const texts = [METADATA, ...rows.map(row => update(...row))].map(message =>
        JSON.stringify(message)
      );
      const bytes = await toMCAP(texts, options);
      const ours = new MCAPSource(new Blob([isCut ? bytes.subarray(0, -1) : bytes]));
      const plain = new XVIZFileSource(new Blob(texts));
      for (const read of [
        source => source.read(request),
        source => source.readHistory(at, request)
      ]) {
        expect(asText(await collect(read(ours)))).toEqual(asText(await collect(read(plain))));
      }
      expect(await ours.getFrameTimes()).toEqual(await plain.getFrameTimes());
    }
  );
  await fc.assert(property, {seed: 8, numRuns: 60});
});

test('changing or transferring a message does not affect the next read', async () => {
  const source = await open(['{"updates":[{"timestamp":1}]}']);
  const [{message}] = await collect(source.read());
  structuredClone(message.fill(0), {transfer: [message.buffer]});
  expect(asText(await collect(source.read()))).toEqual(['{"updates":[{"timestamp":1}]}']);
});

test('a signal ends its own read, and closing ends all', async () => {
  const source = await open(countTo(5));
  const controller = new AbortController();
  const [first, second] = [source.read({signal: controller.signal}), source.read()];
  await Promise.all([first.next(), second.next()]);
  controller.abort(new Error('enough'));
  await expect(first.next()).rejects.toThrow('enough');
  expect((await second.next()).value.start).toBe(1);
  await source.close();
  await expect(second.next()).rejects.toMatchObject({code: 'closed'});
  await expect(source.getTimeRange()).rejects.toMatchObject({code: 'closed'});
});

test.each([
  ['grows', path => appendFileSync(path, 'x')],
  ['is moved away', path => renameSync(path, `${path}.old`)],
  [
    'is replaced',
    (path, bytes) => {
      writeFileSync(`${path}.new`, bytes);
      renameSync(`${path}.new`, path);
    }
  ]
])('a local file that %s while it is read is detected', async (name, change) => {
  const path = join(folder, `${name}.mcap`);
  const bytes = await toMCAP(countTo(3));
  writeFileSync(path, bytes);
  const source = new MCAPSource(path);
  await source.getMetadata();
  change(path, bytes);
  await expect(readAll(source)).rejects.toMatchObject({code: 'file-changed'});
});

test.each([
  ['a link that was sent before its stream', ['links', 'primitives', 'primitives']],
  ['a stream whose link was sent again', ['primitives', 'links', 'links']]
])('history keeps %s', async (_, sections) => {
  const values = {links: {target_pose: '/site'}, primitives: {circles: [{center: [0, 0, 0]}]}};
  const source = await open(
    sections.map((section, index) => ({
      update_type: 'PERSISTENT',
      updates: [{timestamp: index + 1, [section]: {'/map': values[section]}}]
    }))
  );
  const starts = [];
  for await (const {start} of await source.readHistory(9)) starts.push(start);
  expect(starts).toEqual([1, 3]);
});
