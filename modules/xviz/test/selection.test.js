// Reading part of a log, or reading it through a source, must lose nothing that applies to it.
import {loadInBatches, parseInBatches} from '@loaders.gl/core';
import {XVIZFileSource, XVIZLoader, XVIZLogWriter} from '@xviz-loaders/xviz';
import {fetchLocal} from '@xviz-loaders/xviz/node';
import {logFiles, writeFolder} from './support/folders.js';
import {circleAt, collect, envelope, METADATA, update} from './support/messages.js';

const read = (source, xviz) => collect(parseInBatches(source, XVIZLoader, {xviz}));
const toLines = messages => new Blob(messages.map(message => `${JSON.stringify(message)}\n`));
const codesOf = log => log.diagnostics.map(({code}) => code);

async function writeLog(messages) {
  const folder = writeFolder({});
  const writer = new XVIZLogWriter(folder);
  for (const message of messages) await writer.write(message);
  await writer.close();
  return folder;
}

async function historyOf(source, time, request) {
  const times = [];
  for await (const {start} of await source.readHistory(time, request)) times.push(start);
  return times;
}

describe.each([
  ['one file', messages => toLines(messages)],
  [
    'a folder with no index',
    messages =>
      writeFolder(
        Object.fromEntries(messages.map((m, i) => [`${i + 1}-frame.json`, JSON.stringify(m)]))
      )
  ]
])('%s that does not start with metadata', (_, store) => {
  const open = messages => new XVIZFileSource(store(messages));

  test('rejects with the words of an error', async () => {
    const {error} = await read(open([envelope('error', {message: 'no such log'}), circleAt(1)]));
    expect(error).toMatchObject({code: 'server-error', message: 'no such log'});
  });

  test("passes on an application's message", async () => {
    const heard = [];
    const hello = {type: 'fleet/hello', data: 7};
    await read(open([hello, circleAt(1)]), {onMessage: message => heard.push(message)});
    expect(heard).toEqual([hello]);
  });

  test('tells of an update with no timestamp', async () => {
    const log = await read(open([{update_type: 'INCREMENTAL', updates: [{}]}, circleAt(1)]));
    expect([log.times, codesOf(log)]).toEqual([[1], ['bad-update']]);
  });
});

test("a recorded session's metadata is found after its start message", async () => {
  const start = envelope('start', {version: '2.0.0'});
  const source = new XVIZFileSource(toLines([start, METADATA, circleAt(1)]));
  expect(await source.getMetadata()).toEqual(METADATA);
});

test('with no index, a time range still tells of a frame that cannot be fetched', async () => {
  const files = {...logFiles(3, 'json'), '0-frame.json': undefined};
  files['3-frame.json'] = ' '.repeat(2000);
  const source = new XVIZFileSource(writeFolder(files), {maxMessageBytes: 1000});
  const log = await read(source, {start: 0, end: 9});
  expect([log.times, codesOf(log)]).toEqual([[0, 2], ['limit']]);
});

test('an abort ends the wait for a source to find its history', async () => {
  const controller = new AbortController();
  const source = new XVIZFileSource(toLines([METADATA, circleAt(1)]));
  source.readHistory = () => {
    controller.abort(new Error('enough'));
    return new Promise(() => {});
  };
  const {error} = await read(source, {start: 1, signal: controller.signal});
  expect(error.message).toBe('enough');
});

test.each([
  [{streams: ['/s']}, [1, 2, 3]],
  [{start: 3}, [3]]
])('metadata that was sent again reaches a reader of %j', async (xviz, times) => {
  const again = version => ({...METADATA, version});
  const messages = [METADATA, circleAt(1), again('2.0.1'), circleAt(2), again('2.0.2')];
  const folder = await writeLog([...messages, circleAt(3)]);
  const log = await collect(loadInBatches(folder, XVIZLoader, {core: {fetch: fetchLocal}, xviz}));
  expect([log.times, log.metadata.version]).toEqual([times, '2.0.2']);
});

describe.each([
  ['an index', writeLog],
  ['one file', toLines]
])('the history in %s', (_, store) => {
  const links = {'/map': {target_pose: '/site'}};
  const shapes = {'/map': {circles: [{center: [0, 0, 0]}]}};
  const open = async (type, ...sets) =>
    new XVIZFileSource(await store(sets.map(([time, set]) => update(set, time, type))));

  test('keeps a link that was sent before its stream', async () => {
    const sets = [1, 2, 3].map(time => [time, time === 1 ? {links} : {primitives: shapes}]);
    expect(await historyOf(await open('INCREMENTAL', ...sets), 9, {start: 0})).toEqual([1, 3]);
  });

  test('keeps a stream whose link was sent again', async () => {
    const sets = [1, 2, 3].map(time => [time, time === 1 ? {links, primitives: shapes} : {links}]);
    expect(await historyOf(await open('PERSISTENT', ...sets), 9)).toEqual([1, 3]);
  });

  test('needs only the last of frames that all have both', async () => {
    const sets = [1, 2, 3].map(time => [time, {links, primitives: shapes}]);
    expect(await historyOf(await open('PERSISTENT', ...sets), 9)).toEqual([3]);
  });

  test('goes by time, not by the order of writing', async () => {
    const sets = [8, 5].map(time => [time, {primitives: shapes}]);
    expect(await historyOf(await open('PERSISTENT', ...sets), 9)).toEqual([8]);
  });
});
