/** The loader's asynchronous entry points: any input, to batches or to a whole log. */
import type {LoaderContext} from '@loaders.gl/loader-utils';
import type {XVIZLoaderOptions} from '../../types/loader-options.js';
import type {XVIZMetadata} from '../../types/protocol.js';
import type {SourceEntry, XVIZSource} from '../../types/source.js';
import type {XVIZLog} from '../../types/timeslice.js';
import {toBytes} from '../bytes.js';
import {FrameFolder} from '../folder/frame-folder.js';
import {readStoredHistory} from '../folder/stored-log.js';
import type {UnknownRecord} from '../records.js';
import {splitInput} from '../stream/split-input.js';
import {XVIZError} from '../xviz-error.js';
import {type Batches, BatchReader} from './batch-reader.js';
import {findIndexFolder} from './index-folder.js';
import {DEFAULT_PREFETCH} from './read-options.js';

export function isXVIZSource(value: unknown): value is XVIZSource {
  const source = value as Partial<XVIZSource> | null;
  return typeof source?.read === 'function' && typeof source.getMetadata === 'function';
}

export async function* parseLogInBatches(
  input: AsyncIterable<unknown> | Iterable<unknown>,
  options?: XVIZLoaderOptions,
  context?: LoaderContext
): Batches {
  const reader = new BatchReader(options);
  if (isXVIZSource(input)) {
    yield* reader.run(readSource(reader, input));
    return;
  }
  // Core hands on a string or a typed array as it is, to be iterated a character or a byte at a time.
  const isWhole = typeof input === 'string' || toBytes(input) !== null;
  const {maxMessageBytes} = reader.log.decodeOptions.limits;
  const entries = splitInput(isWhole ? [input] : input, maxMessageBytes, reader.log.report);
  yield* reader.run(reader.read(entries, index => readIndex(reader, index, options, context)));
}

export async function parseLog(
  data: ArrayBuffer | string,
  options?: XVIZLoaderOptions,
  context?: LoaderContext
): Promise<XVIZLog> {
  const log: XVIZLog = {metadata: null, timeslices: [], diagnostics: []};
  for await (const batch of parseLogInBatches([data], options, context)) {
    log.metadata = batch.metadata;
    for (const slice of batch.data) log.timeslices.push(slice);
    for (const diagnostic of batch.diagnostics) log.diagnostics.push(diagnostic);
  }
  return log;
}

/** Decodes entries that the caller has read from a source whose metadata it already has. */
export async function* decodeEntries(
  entries: AsyncIterable<SourceEntry> | Iterable<SourceEntry>,
  metadata: XVIZMetadata | null,
  options?: XVIZLoaderOptions
): Batches {
  const reader = new BatchReader(options);
  reader.log.setMetadata(metadata);
  yield* reader.run(reader.read(entries));
}

async function* readSource(reader: BatchReader, source: XVIZSource): Batches {
  try {
    const {signal} = reader;
    reader.log.setMetadata(await untilAborted(source.getMetadata({signal}), signal));
  } catch (error) {
    if (!(error instanceof XVIZError && error.code === 'bad-metadata')) throw error;
    reader.log.add({kind: 'failure', code: error.code, message: error.message});
  }
  yield* reader.flush(false);
  yield* readRange(reader, source);
}

async function* readIndex(
  reader: BatchReader,
  index: UnknownRecord,
  options?: XVIZLoaderOptions,
  context?: LoaderContext
): Batches {
  const folder = findIndexFolder(options, context);
  if (!folder) {
    const message =
      'an index with no URL cannot reach its frames; index skipped. ' +
      'Load it by URL, set core.baseUrl, or give all the files to XVIZFileSource';
    reader.log.report({code: 'index-without-url', message});
    return;
  }
  const log = new FrameFolder(folder, index, {
    limits: reader.log.decodeOptions.limits,
    prefetch: reader.options.prefetch ?? DEFAULT_PREFETCH,
    signal: reader.signal
  });
  const head = await log.getHead();
  if (head) yield* reader.read([{...head, fraction: 0}]);
  yield* readRange(reader, {
    read: (request = {}) => log.read(request),
    readHistory: (time, request = {}) => readStoredHistory(log, time, request)
  });
}

/** The messages of the wanted range, after those from before it that are still in force. */
async function* readRange(
  reader: BatchReader,
  source: Pick<XVIZSource, 'read' | 'readHistory'>
): Batches {
  const {start, ...request} = reader.request;
  if (start !== undefined && source.readHistory) {
    const history = await untilAborted(source.readHistory(start, request), reader.signal);
    if (history) yield* reader.read(withoutProgress(history));
  }
  yield* reader.read(source.read(reader.request));
}

async function* withoutProgress(entries: AsyncIterable<SourceEntry>): AsyncGenerator<SourceEntry> {
  for await (const entry of entries) yield {...entry, fraction: 0};
}

/** A live source may wait for its server without end, and a file may be read whole to index it. */
function untilAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    Promise.resolve(promise).then(resolve, reject);
    signal.throwIfAborted();
    signal.addEventListener('abort', () => reject(signal.reason));
  });
}
