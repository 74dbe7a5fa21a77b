/** The loader's entry points. They unpack messages, and leave all the rest to `XVIZLoader`. */
import type {LoaderContext} from '@loaders.gl/loader-utils';
import {
  type SourceEntry,
  type SourceRequest,
  type XVIZBatch,
  XVIZLoader,
  type XVIZLoaderOptions,
  type XVIZLog
} from '@xviz-loaders/xviz';
import {isXVIZSource, resolveLimits, toBytes} from '@xviz-loaders/xviz/internal';
import {ChannelTable} from '../records/channel-table.js';
import {notMCAP} from '../records/record-splitter.js';
import {scanFile} from './scan-file.js';

type Input = AsyncIterable<unknown> | Iterable<unknown>;

export function parseMCAPInBatches(
  input: Input,
  options?: XVIZLoaderOptions,
  context?: LoaderContext
): AsyncGenerator<XVIZBatch> {
  if (isXVIZSource(input)) return XVIZLoader.parseInBatches(input, options, context);
  const name = context?.filename || 'the file';
  const maxBytes = resolveLimits(options?.xviz ?? {}).maxMessageBytes;

  async function* read({onDiagnostic = () => {}}: SourceRequest): AsyncGenerator<SourceEntry> {
    const scan = {name, maxBytes, channels: new ChannelTable(), report: onDiagnostic};
    let count = 0;
    for await (const {messages} of scanFile(asBytes(input, name), scan)) {
      for (const message of messages) yield {message, name: `${name}, message ${++count}`};
    }
  }
  // As a source, so that damage becomes diagnostics. The metadata comes among the messages.
  const source = {getMetadata: async () => null, read, [Symbol.asyncIterator]: () => read({})};
  return XVIZLoader.parseInBatches(source, options, context);
}

export async function parseMCAP(
  data: ArrayBuffer,
  options?: XVIZLoaderOptions,
  context?: LoaderContext
): Promise<XVIZLog> {
  const batches: XVIZBatch[] = [];
  for await (const batch of parseMCAPInBatches([data], options, context)) batches.push(batch);
  return {
    metadata: batches.at(-1)?.metadata ?? null,
    timeslices: batches.flatMap(batch => batch.data),
    diagnostics: batches.flatMap(batch => batch.diagnostics)
  };
}

async function* asBytes(input: Input, name: string): AsyncGenerator<Uint8Array> {
  // Core hands on a typed array as it is, to be iterated a byte at a time.
  for await (const part of toBytes(input) ? [input] : input) {
    const bytes = toBytes(part);
    if (!bytes) throw notMCAP(name, false);
    yield bytes;
  }
}
