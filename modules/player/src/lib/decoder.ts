import type {
  Diagnostic,
  SourceEntry,
  Timeslice,
  XVIZLoaderOptions,
  XVIZMetadata,
  XVIZOptions
} from '@xviz-loaders/xviz';
import {decodeEntries, mapAhead} from '@xviz-loaders/xviz/internal';
import type {Catalog} from './catalog.js';

export type Slice = Timeslice<unknown>;

export type DecodedEntry = {
  entry: SourceEntry;
  slices: Slice[];
  /** The streams that were left undecoded. */
  excluded: readonly string[];
  /** Set if the message was metadata. */
  metadata: XVIZMetadata | null;
  diagnostics: Diagnostic[];
};

/** With no metadata at all, the loader takes one unreadable message for a log that is no XVIZ. */
const NO_METADATA: XVIZMetadata = {version: '2.0.0', streams: {}};

/** Decodes each message by itself, so that hiding a stream applies in the middle of a read. */
export class Decoder {
  readonly #catalog: Catalog;
  readonly #options: XVIZLoaderOptions;

  constructor(catalog: Catalog, options: XVIZLoaderOptions) {
    this.#catalog = catalog;
    this.#options = options;
  }

  decodeAll(
    entries: AsyncIterable<SourceEntry>,
    signal: AbortSignal
  ): AsyncGenerator<DecodedEntry> {
    const limit = Math.max(1, this.#options.core?.maxConcurrency ?? 3);
    return mapAhead<SourceEntry, DecodedEntry>(entries, entry => this.decode(entry), {
      limit,
      signal
    });
  }

  async decode(entry: SourceEntry, overrides?: XVIZOptions): Promise<DecodedEntry> {
    const {excluded} = this.#catalog;
    const metadata = this.#catalog.metadata ?? NO_METADATA;
    const {start: _start, end: _end, excludeStreams = [], ...given} = this.#options.xviz ?? {};
    const xviz = {...given, excludeStreams: [...excludeStreams, ...excluded], ...overrides};
    const result: DecodedEntry = {entry, excluded, slices: [], metadata: null, diagnostics: []};
    for await (const batch of decodeEntries([entry], metadata, {...this.#options, xviz})) {
      result.slices = result.slices.concat(batch.data);
      result.diagnostics.push(...batch.diagnostics);
      if (batch.metadata !== metadata) result.metadata = batch.metadata;
    }
    return result;
  }
}
