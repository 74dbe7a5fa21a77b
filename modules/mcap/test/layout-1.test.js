// fixtures/layout-1.mcap is a simulated log, written by version 0.1.0. Never write it again: it
// stands for the files that users have stored.
import {readFileSync} from 'node:fs';
import {parse, parseInBatches} from '@loaders.gl/core';
import {MCAPSource, XVIZMCAPLoader} from '@xviz-loaders/mcap';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {collect, findChunks} from './support/logs.js';

const bytes = new Uint8Array(readFileSync(new URL('fixtures/layout-1.mcap', import.meta.url)));
const METADATA = {version: '2.0.0', streams: {'/a': {category: 'PRIMITIVE'}}};
const MAP = [-1.5, 'PERSISTENT', {'/map': 1}];
const SLOW = [0, 'INCREMENTAL', {'/slow': 2}];
const FRAMES = [
  MAP,
  SLOW,
  ...[0.1, 3, 2, 4, 5, 6, 7, 8].map((time, at) => [time, 'INCREMENTAL', {'/a': at + 3}]),
  [9, 'COMPLETE', {}],
  [9.5, 'COMPLETE', {'/a': 11}]
];

const xviz = {shape: 'features'};

function outline({timestamp, updateType, streams}) {
  const radii = Object.entries(streams).map(([name, {features}]) => [name, features[0].radius]);
  return [timestamp, updateType, Object.fromEntries(radii)];
}

async function decode(input, options) {
  const batches = await collect(parseInBatches(input, XVIZLoader, {xviz: {...xviz, ...options}}));
  return batches.flatMap(batch => batch.data.map(outline));
}

test('the loader reads a version 1 file whole', async () => {
  const log = await parse(bytes.slice().buffer, XVIZMCAPLoader, {xviz});
  expect([log.metadata, log.timeslices.map(outline), log.diagnostics]).toEqual([
    METADATA,
    FRAMES,
    []
  ]);
});

test('a source reads a version 1 file whole, by its index', async () => {
  const source = new MCAPSource(new Blob([bytes]));
  const notes = [];
  expect(await decode(source, {strict: true, onMessage: note => notes.push(note)})).toEqual(FRAMES);
  expect(notes).toEqual([{type: 'app/note', data: 'hello'}]);
  expect(await source.getMetadata()).toEqual(METADATA);
  expect(await source.getTimeRange()).toEqual({start: -1.5, end: 9.5});
  expect(await source.getFrameTimes()).toEqual([-1.5, 0, 0.1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(await source.getInfo()).toMatchObject({
    isIndexed: true,
    messageCount: 13,
    compression: ['zstd']
  });
});

test('history comes from the copies in a version 1 file', async () => {
  // With the first chunk gone, only the copies can answer.
  const [{start, end}] = await findChunks(bytes);
  const source = new MCAPSource(new Blob([bytes.slice().fill(0, start, end)]));
  const history = await collect(
    source.readHistory(8, {start: -Infinity, streams: ['/map', '/slow']})
  );
  expect(await decode(history.map(entry => entry.message))).toEqual([MAP, SLOW]);
});
