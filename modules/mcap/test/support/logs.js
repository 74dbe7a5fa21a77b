import {mkdtempSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {McapIndexedReader} from '@mcap/core';
import {XVIZMCAPWriter} from '@xviz-loaders/mcap';

export const METADATA = {version: '2.0.0', streams: {'/a': {category: 'PRIMITIVE'}}};

export function update(timestamp, streams = ['/a'], type = 'INCREMENTAL') {
  const circle = {circles: [{center: [1, 2, 0], radius: 3}]};
  const primitives = Object.fromEntries(streams.map(name => [name, circle]));
  return {update_type: type, updates: [{timestamp, primitives}]};
}

/** The metadata, then an update at 0, 1, 2 and so on. */
export const countTo = count => [METADATA, ...Array.from({length: count}, (_, i) => update(i))];

export async function toMCAP(messages, options) {
  const parts = [];
  const sink = {write: bytes => parts.push(bytes)};
  const writer = new XVIZMCAPWriter(sink, {flushIntervalMs: Infinity, ...options});
  for await (const message of messages) await writer.write(message);
  await writer.close();
  return new Uint8Array(Buffer.concat(parts));
}

export async function collect(items) {
  const list = [];
  for await (const item of await items) list.push(item);
  return list;
}

export const startsOf = async entries => (await collect(entries)).map(entry => entry.start);

/** The times that a read gives, and the diagnostics. */
export async function readAll(source, request) {
  const diagnostics = [];
  const onDiagnostic = diagnostic => diagnostics.push(diagnostic);
  const times = await startsOf(source.read({...request, onDiagnostic}));
  return {times, diagnostics, codes: diagnostics.map(({code}) => code)};
}

export function openWithCore(bytes, decompressHandlers) {
  const readable = {
    size: async () => BigInt(bytes.length),
    read: async (offset, size) => bytes.subarray(Number(offset), Number(offset + size))
  };
  return McapIndexedReader.Initialize({readable, decompressHandlers});
}

/** Where each chunk starts and ends, as @mcap/core sees it. */
export async function findChunks(bytes) {
  return (await openWithCore(bytes)).chunkIndexes.map(({chunkStartOffset, chunkLength}) => ({
    start: Number(chunkStartOffset),
    end: Number(chunkStartOffset + chunkLength)
  }));
}

/** A folder that lasts as long as the test file. */
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'xviz-mcap-'));
  afterAll(() => rmSync(folder, {recursive: true}));
  return folder;
}
