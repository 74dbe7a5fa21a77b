import {createReadStream} from 'node:fs';
import {join as joinPath} from 'node:path';
import {pathToFileURL} from 'node:url';
import {
  _unregisterLoaders,
  load,
  loadInBatches,
  parse,
  parseInBatches,
  registerLoaders,
  selectLoader
} from '@loaders.gl/core';
import {GLTFLoader} from '@loaders.gl/gltf';
import {JSONLoader} from '@loaders.gl/json';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {fetchLocal} from '@xviz-loaders/xviz/node';
import {encodeWithPeer, FORMATS} from '../../../test/support/peer-writer.js';
import {logFiles, writeFolder} from './support/folders.js';
import {circleAt, collect, envelope, join, METADATA, makeGLB, toBytes} from './support/messages.js';

const messages = [METADATA, circleAt(1), circleAt(2), circleAt(3)];
const bytes = join(messages.map(message => encodeWithPeer(message, 'glb')));
const text = messages.map(message => JSON.stringify(message)).join('\n');
const folder = writeFolder({'log.xviz': bytes, ...logFiles(3)});
const timesOf = log => log.timeslices.map(slice => slice.timestamp);
const core = {fetch: fetchLocal};

async function* asyncChunks() {
  yield bytes.slice(0, 100);
  yield bytes.slice(100);
}

describe.each([
  ['a Response', () => new Response(bytes)],
  ['an ArrayBuffer', () => bytes.slice().buffer],
  ['a Uint8Array', () => bytes.slice()],
  ['a string', () => text],
  ['a DOM stream', () => new Blob([bytes]).stream()],
  ['a Node stream', () => createReadStream(joinPath(folder, 'log.xviz'), {highWaterMark: 64})],
  ['an iterable', () => [bytes.slice(0, 7), bytes.slice(7)]],
  ['an async iterable', asyncChunks],
  ['a promise', async () => new Response(bytes)]
])('%s', (_, make) => {
  test('is read in batches', async () => {
    expect(await collect(parseInBatches(make(), XVIZLoader))).toMatchObject({
      metadata: METADATA,
      times: [1, 2, 3],
      error: null
    });
  });
  test('is read whole', async () => {
    expect(timesOf(await parse(make(), XVIZLoader))).toEqual([1, 2, 3]);
  });
});

test('Blobs and Files are read', async () => {
  for (const blob of [new Blob([bytes]), new File([bytes], 'log.bin')]) {
    expect((await collect(loadInBatches(blob, XVIZLoader))).times).toEqual([1, 2, 3]);
    expect(timesOf(await load(blob, XVIZLoader, {core}))).toEqual([1, 2, 3]);
  }
});

test('protocol objects are read, and not changed', async () => {
  const before = JSON.stringify(messages);
  expect((await collect(parseInBatches(messages, XVIZLoader))).times).toEqual([1, 2, 3]);
  expect(JSON.stringify(messages)).toBe(before);
});

test('fetchLocal reads a file, an index, a folder and a file URL', async () => {
  const index = joinPath(folder, '0-frame.json');
  expect(timesOf(await load(joinPath(folder, 'log.xviz'), XVIZLoader, {core}))).toEqual([1, 2, 3]);
  for (const place of [index, folder, pathToFileURL(index).href]) {
    expect(timesOf(await load(place, XVIZLoader, {core}))).toEqual([0, 1, 2]);
    expect((await collect(loadInBatches(place, XVIZLoader, {core}))).times).toEqual([0, 1, 2]);
  }
  await expect(load('no/such.glb', XVIZLoader, {core})).rejects.toThrow('No such file');
});

test('a list of Files gives an iterator each, and the index among them a diagnostic', async () => {
  const files = Object.entries(logFiles(2)).map(([name, data]) => new File([data], name));
  const logs = await Promise.all(loadInBatches(files, XVIZLoader).map(collect));
  expect(logs.map(log => log.times)).toEqual([[], [], [0], [1]]);
  expect(logs[0].diagnostics).toMatchObject([{code: 'index-without-url'}]);
});

test('a list of URLs gives an iterator each', async () => {
  const paths = ['3-frame.glb', '4-frame.glb'].map(name => joinPath(folder, name));
  const logs = await Promise.all(loadInBatches(paths, XVIZLoader, {core}).map(collect));
  expect(logs.map(log => log.times)).toEqual([[1], [2]]);
});

describe('batches', () => {
  test('there is one for each message, the first with metadata alone', async () => {
    const {batches} = await collect(parseInBatches([bytes], XVIZLoader));
    expect(batches.map(batch => batch.length)).toEqual([0, 1, 1, 1]);
    expect(batches[3]).toMatchObject({
      batchType: 'data',
      metadata: METADATA,
      progress: {messages: 4, fraction: null},
      bytesUsed: bytes.length
    });
  });

  test('batchSize counts timeslices, and new metadata starts a new batch', async () => {
    const input = [...messages, {...METADATA, robot: 2}, circleAt(4)];
    const {batches} = await collect(parseInBatches(input, XVIZLoader, {core: {batchSize: 2}}));
    expect(batches.map(batch => [batch.length, batch.metadata.robot])).toEqual([
      [0, undefined],
      [2, undefined],
      [1, undefined],
      [0, 2],
      [1, 2]
    ]);
  });

  test('a part batch is delivered before an error', async () => {
    const input = [circleAt(1), envelope('error', {message: 'gone'})];
    const {times, error} = await collect(parseInBatches(input, XVIZLoader, {core: {batchSize: 9}}));
    expect([times, error.message]).toEqual([[1], 'gone']);
  });

  test.each(FORMATS)(
    '%s is delivered at its last byte, and read no faster than it is consumed',
    async format => {
      const state = {sent: 0, isClosed: false};
      async function* endless() {
        try {
          for (;;) yield encodeWithPeer(circleAt(++state.sent), format);
        } finally {
          state.isClosed = true;
        }
      }
      for await (const batch of await parseInBatches(endless(), XVIZLoader)) {
        await new Promise(setImmediate);
        expect(state.sent).toBe(batch.data[0].timestamp);
        if (state.sent === 3) break;
      }
      expect(state).toEqual({sent: 3, isClosed: true});
    }
  );

  test('a signal stops an input that has gone silent', async () => {
    const controller = new AbortController();
    async function* silent() {
      yield circleAt(1);
      controller.abort(new Error('enough'));
      await new Promise(() => {});
    }
    const {times, error} = await collect(
      parseInBatches(silent(), XVIZLoader, {xviz: {signal: controller.signal}})
    );
    expect([times, error.message]).toEqual([[1], 'enough']);
  });
});

describe('choosing a loader', () => {
  const loaders = [XVIZLoader, GLTFLoader, JSONLoader];
  const json = body => new Response(body, {headers: {'content-type': 'application/json'}});
  const choose = async (data, list = loaders) =>
    (await selectLoader(data, list, {core: {nothrow: true}}))?.id;

  test('XVIZ is taken by its content', async () => {
    const inputs = [
      ...FORMATS.map(format => toBytes(encodeWithPeer(circleAt(1), format)).buffer),
      JSON.stringify(METADATA),
      json(JSON.stringify(circleAt(1))),
      json(logFiles(1)['0-frame.json'])
    ];
    for (const input of inputs) expect(await choose(input)).toBe('xviz');
  });

  test('glTF and other JSON are left to their loaders', async () => {
    expect(await choose(makeGLB({asset: {version: '2.0'}}).buffer)).toBe('gltf');
    expect(await choose(json('[{"timestamp": 1}]'))).toBe('json');
    expect(await choose(json('{"version": "2.0.0", "name": "x"}'))).toBe('json');
  });

  test('core gives a .glb name to the first loader listed, whatever it holds', async () => {
    const file = new File([bytes], '2-frame.glb');
    expect(await choose(file)).toBe('xviz');
    expect(await choose(file, [GLTFLoader, XVIZLoader])).toBe('gltf');
  });

  test('a registered loader is found', async () => {
    registerLoaders([XVIZLoader]);
    expect(timesOf(await parse(bytes.slice().buffer))).toEqual([1, 2, 3]);
    _unregisterLoaders();
  });
});
