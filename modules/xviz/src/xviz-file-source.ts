import {getFrameTimes, getTimeRange} from './lib/folder/frame-list.js';
import type {Fetch} from './lib/folder/http-folder.js';
import {openLog} from './lib/folder/open-log.js';
import {once, readMetadata, readStoredHistory, type StoredLog} from './lib/folder/stored-log.js';
import {type Limits, resolveLimits, toConcurrency} from './lib/limits.js';
import {iterateSource} from './lib/log/iterate-source.js';
import {DEFAULT_PREFETCH} from './lib/log/read-options.js';
import {XVIZError} from './lib/xviz-error.js';
import type {XVIZMetadata} from './types/protocol.js';
import type {SourceEntry, SourceRequest, TimeRange, XVIZSource} from './types/source.js';

/** Options of `XVIZFileSource`. */
export type XVIZFileSourceOptions = Partial<Limits> & {
  /** Fetches in place of the global `fetch`: to add headers, say. */
  fetch?: Fetch;
  /** How many frames are fetched ahead. Default 4. */
  prefetch?: number;
  /** False refuses local files that are symbolic links to outside the folder. Default true. */
  followLinks?: boolean;
};

/**
 * A stored log as a source: a frame folder, with or without its index, or one file of messages
 * back to back. Nothing is fetched until it is asked for.
 *
 * @example
 * const source = new XVIZFileSource('https://example.com/drive/'); // or a path, or dropped Files
 * const {start} = await source.getTimeRange();
 * const batches = await parseInBatches(source, XVIZLoader, {xviz: {start, end: start + 5}});
 */
export class XVIZFileSource implements XVIZSource {
  readonly #closing = new AbortController();
  readonly #limits: Limits;
  readonly #open: () => Promise<StoredLog>;

  /** @param location The URL or path of a folder, its index or a file; or Files from a drop. */
  constructor(
    location: string | URL | Blob | ArrayLike<File>,
    options: XVIZFileSourceOptions = {}
  ) {
    const {fetch, prefetch = DEFAULT_PREFETCH, followLinks = true} = options;
    const limits = resolveLimits(options);
    const {signal} = this.#closing;
    // A FileList is emptied when its event ends.
    const place =
      typeof location === 'object' && 'length' in location ? Array.from(location) : location;
    this.#limits = limits;
    this.#open = once(() =>
      openLog(place, {fetch, prefetch: toConcurrency(prefetch), followLinks, limits, signal})
    );
  }

  readonly #getMetadata = once(async () =>
    readMetadata(await (await this.#open()).getHead(), this.#limits)
  );

  getMetadata(): Promise<XVIZMetadata | null> {
    return this.#getMetadata();
  }

  async getTimeRange(): Promise<TimeRange | null> {
    return getTimeRange(await (await this.#open()).getFrames());
  }

  async getFrameTimes(): Promise<number[]> {
    return getFrameTimes(await (await this.#open()).getFrames());
  }

  async *read(request: SourceRequest = {}): AsyncGenerator<SourceEntry> {
    yield* (await this.#open()).read(request);
  }

  async readHistory(
    time: number,
    request: SourceRequest = {}
  ): Promise<AsyncIterable<SourceEntry> | null> {
    return readStoredHistory(await this.#open(), time, request);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const head = await (await this.#open()).getHead();
    yield* iterateSource(head?.message, this.read());
  }

  async close(): Promise<void> {
    this.#closing.abort(new XVIZError('closed', 'the source was closed'));
  }
}
