import {readFileSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {load, loadInBatches, parse, parseInBatches} from '@loaders.gl/core';
import {MCAPSource, XVIZMCAPLoader} from '@xviz-loaders/mcap';
import {XVIZFileSource, XVIZLoader, XVIZLogWriter} from '@xviz-loaders/xviz';
import {fetchLocal} from '@xviz-loaders/xviz/node';
import {serveStatic} from '../../../test/support/static-server.js';
import {dataPath, describeWithData, REAL_LOGS} from '../../../test/support/test-data.js';
import {collect, countTo, METADATA, toMCAP, update, useFolder} from './support/logs.js';

const folder = useFolder();
const timesOf = slices => slices.map(slice => slice.timestamp);

test('loads from a URL and a path, whole or in batches', async () => {
  const path = join(folder, 'drive.mcap');
  writeFileSync(path, await toMCAP(countTo(3)));
  const server = await serveStatic({'/': folder});
  try {
    const log = await load(`${server.url}/drive.mcap`, [XVIZLoader, XVIZMCAPLoader]);
    expect([log.metadata, timesOf(log.timeslices)]).toEqual([METADATA, [0, 1, 2]]);
  } finally {
    await server.close();
  }
  const batches = await collect(loadInBatches(path, XVIZMCAPLoader, {core: {fetch: fetchLocal}}));
  expect(batches.map(batch => timesOf(batch.data))).toEqual([[], [0], [1], [2]]);
});

test('is chosen by content', async () => {
  const {buffer} = await toMCAP(countTo(1));
  expect(timesOf((await parse(buffer, [XVIZLoader, XVIZMCAPLoader])).timeslices)).toEqual([0]);
});

test.each([
  {},
  {core: {batchSize: 2}},
  {xviz: {shape: 'features', start: 2, end: 3}},
  {xviz: {streams: ['/b']}}
])('gives the batches of XVIZLoader, however its input is cut: %j', async options => {
  const texts = [...countTo(4), update(4, ['/b']), METADATA, update(5)].map(each =>
    JSON.stringify(each)
  );
  const bytes = await toMCAP(texts, {chunkSize: 400, compression: 'zstd'});
  const expected = await collect(parseInBatches(texts, XVIZLoader, options));
  for (const input of [bytes, [bytes], Array.from(bytes, byte => Uint8Array.of(byte))]) {
    expect(await collect(parseInBatches(input, XVIZMCAPLoader, options))).toEqual(expected);
  }
});

test('gives batches before the input ends, and lets go of it on break', async () => {
  const bytes = await toMCAP(countTo(100), {chunkSize: 500});
  let [sent, isReleased] = [0, false];
  async function* input() {
    try {
      for (; sent < bytes.length; sent += 500) yield bytes.subarray(sent, sent + 500);
    } finally {
      isReleased = true;
    }
  }
  for await (const batch of await parseInBatches(input(), XVIZMCAPLoader)) if (batch.length) break;
  expect(sent).toBeLessThan(bytes.length / 4);
  expect(isReleased).toBe(true);
});

test('seeks when it is given a source', async () => {
  const bytes = await toMCAP([update(-1, ['/map'], 'PERSISTENT'), ...countTo(9)]);
  const batches = await collect(
    parseInBatches(new MCAPSource(new Blob([bytes])), XVIZMCAPLoader, {xviz: {start: 8}})
  );
  expect(timesOf(batches.flatMap(batch => batch.data))).toEqual([-1, 8]);
});

test('rejects what is not MCAP', async () => {
  await expect(parse(new ArrayBuffer(99), XVIZMCAPLoader)).rejects.toThrow(
    "not MCAP: the file does not start with MCAP's magic bytes"
  );
});

describeWithData('real logs', () => {
  const cases = REAL_LOGS.map((name, at) => [name, ['zstd', 'lz4', 'none', 'zstd'][at]]);
  test.each(cases)(
    '%s goes from folder to MCAP (%s) to folder unchanged',
    async (name, compression) => {
      const original = new XVIZFileSource(dataPath('xviz', name));
      const frames = await collect(original.read());
      const writer = new XVIZLogWriter(join(folder, name));
      for await (const message of new MCAPSource(
        new Blob([await toMCAP(original, {compression})])
      )) {
        await writer.write(message);
      }
      await writer.close();
      expect(frames.length).toBeGreaterThan(2);
      for (const file of ['1-frame.glb', ...frames.map(frame => frame.name)]) {
        const [before, after] = [dataPath('xviz'), folder].map(root =>
          readFileSync(join(root, name, file))
        );
        expect([file, after.equals(before)]).toEqual([file, true]);
      }
    }
  );
});
