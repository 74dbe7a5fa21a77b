import {
  type Diagnostic,
  decodeXVIZMessage,
  type Limits,
  type SourceEntry,
  type SourceRequest,
  type TimeRange,
  XVIZError,
  type XVIZMetadata,
  type XVIZSource
} from '@xviz-loaders/xviz';
import {
  iterateSource,
  linkAbort,
  once,
  resolveLimits,
  selectHistory
} from '@xviz-loaders/xviz/internal';
import {type Fetch, HTTPFile} from './lib/files/http-file.js';
import {openLocalFile, toPath} from './lib/files/local-file.js';
import {openBlob, type SeekableFile} from './lib/files/seekable-file.js';
import {type IndexedMessage, selectMessages} from './lib/index/log-index.js';
import {MessageReader} from './lib/read/message-reader.js';
import {type OpenedLog, openLog} from './lib/read/open-log.js';
import {hasMagic} from './lib/records/parse-record.js';

/** Options of `MCAPSource`. `maxMessageBytes` also bounds what a chunk may inflate to. */
export type MCAPSourceOptions = Partial<Limits> & {
  /** Fetches in place of the global `fetch`: to add headers, say. It must pass on `init.headers`. */
  fetch?: Fetch;
};

/** What opening a file tells about it. */
export type MCAPInfo = {
  byteLength: number;
  /** XVIZ messages, the metadata among them. */
  messageCount: number;
  chunkCount: number;
  /** What its chunks are compressed with. Empty when they are not. */
  compression: string[];
  /** False when the whole file had to be read to open it. */
  isIndexed: boolean;
  /** What is wrong with the file as a whole, such as being cut short, or with its host. */
  diagnostics: Diagnostic[];
};

type Log = OpenedLog & {file: SeekableFile; reader: MessageReader; noRange: Diagnostic};

/**
 * An MCAP file as a source. It seeks by the file's index, over HTTP with range requests. Nothing
 * is fetched until it is asked for.
 *
 * @example
 * const source = new MCAPSource('https://example.com/drive.mcap'); // or a path, or a File
 * const {end} = await source.getTimeRange();
 * const batches = await parseInBatches(source, XVIZLoader, {xviz: {start: end - 5}});
 */
export class MCAPSource implements XVIZSource {
  /** By this and `test`, a player with `sources: [MCAPSource]` tells which logs are MCAP. */
  static readonly extensions: readonly string[] = ['mcap'];

  /** Whether a file that starts with these bytes is MCAP. Eight are enough. */
  static test(head: Uint8Array): boolean {
    return hasMagic(head);
  }

  readonly #closing = new AbortController();
  readonly #location: string | Blob;
  readonly #fetch: Fetch | undefined;
  readonly #limits: Limits;
  readonly #reported = new Set<Diagnostic>();
  #opening: (() => Promise<Log>) | null = once(() => this.#load());

  /** @param location A URL, a path, a Blob or File, or the Files of a drop if there is just one. */
  constructor(location: string | URL | Blob | ArrayLike<File>, options: MCAPSourceOptions = {}) {
    if (typeof location === 'string' || location instanceof URL) this.#location = String(location);
    else if (typeof (location as Blob | null)?.arrayBuffer === 'function')
      this.#location = location as Blob;
    else if ((location as ArrayLike<File> | null)?.length === 1)
      this.#location = (location as ArrayLike<File>)[0];
    else throw new XVIZError('bad-option', 'MCAPSource takes a URL, a path, a Blob or one File');
    this.#fetch = options.fetch;
    this.#limits = resolveLimits(options);
  }

  readonly #getMetadata = once(async (): Promise<XVIZMetadata | null> => {
    const {metadata} = await this.#open();
    return metadata && (decodeXVIZMessage(metadata, this.#limits).data as XVIZMetadata);
  });

  getMetadata(): Promise<XVIZMetadata | null> {
    return this.#getMetadata();
  }

  async getTimeRange(): Promise<TimeRange | null> {
    const {range} = (await this.#open()).index;
    return range && {...range};
  }

  async getFrameTimes(): Promise<number[]> {
    const {messages} = (await this.#open()).index;
    return messages.flatMap(({start}) => start ?? []).sort((a, b) => a - b);
  }

  /** Facts about the file. It costs no more than opening does. */
  async getInfo(): Promise<MCAPInfo> {
    const {file, index, metadata, isIndexed, diagnostics, noRange} = await this.#open();
    return {
      byteLength: file.size,
      messageCount: index.messages.length + (metadata ? 1 : 0),
      chunkCount: index.chunkCount,
      compression: [...index.compression],
      isIndexed,
      diagnostics: file.ignoresRange ? [noRange, ...diagnostics] : [...diagnostics]
    };
  }

  /** In the order that they were written, which need not be that of their timestamps. */
  read(request: SourceRequest = {}): AsyncGenerator<SourceEntry> {
    return this.#read(request);
  }

  async readHistory(
    time: number,
    request: SourceRequest = {}
  ): Promise<AsyncIterable<SourceEntry>> {
    const {index} = await this.#open(request.signal);
    // The index knows the contents of every message that has a time, so there is always an answer.
    return this.#read(request, selectHistory(index.messages, time, request) ?? []);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const {metadata} = await this.#open();
    yield* iterateSource(metadata?.slice(), this.read());
  }

  async close(): Promise<void> {
    this.#closing.abort(new XVIZError('closed', 'the source was closed'));
    this.#opening = null;
  }

  async *#read(request: SourceRequest, history?: IndexedMessage[]): AsyncGenerator<SourceEntry> {
    const {file, index, reader, diagnostics, noRange} = await this.#open(request.signal);
    const {start, end, onDiagnostic} = request;
    const isWhole = !history && start === undefined && end === undefined;
    // A player makes many small reads, and should hear of these only once.
    const report = (diagnostic: Diagnostic, isAlways = false): void => {
      if (!onDiagnostic || (this.#reported.has(diagnostic) && !isAlways)) return;
      onDiagnostic(diagnostic);
      this.#reported.add(diagnostic);
    };

    const controller = linkAbort(request.signal, this.#closing.signal);
    try {
      if (file.ignoresRange) report(noRange);
      const options = {isHistory: !!history, isWhole, signal: controller.signal, onDiagnostic};
      for await (const entries of reader.read(history ?? selectMessages(index, request), options)) {
        for (const entry of entries) {
          controller.signal.throwIfAborted();
          yield entry;
        }
      }
      if (file.ignoresRange) report(noRange);
      if (!history) for (const diagnostic of diagnostics) report(diagnostic, isWhole);
    } finally {
      controller.abort();
    }
  }

  /** All callers share the opening, so `signal` ends only the wait for it. */
  async #open(signal?: AbortSignal): Promise<Log> {
    const waiting = linkAbort(signal, this.#closing.signal);
    try {
      waiting.signal.throwIfAborted();
      return await new Promise<Log>((resolve, reject) => {
        waiting.signal.addEventListener('abort', () => reject(waiting.signal.reason));
        this.#opening?.().then(resolve, reject);
      });
    } finally {
      waiting.abort();
    }
  }

  async #load(): Promise<Log> {
    const {signal} = this.#closing;
    const file = await this.#openFile(signal);
    const log = await openLog({file, limits: this.#limits, signal});
    const reader = new MessageReader(file, log.index.encodings, this.#limits.maxMessageBytes);
    const message = `the host of ${file.name} ignores range requests, so the whole file was downloaded`;
    return {...log, file, reader, noRange: {code: 'no-range-support', message}};
  }

  async #openFile(signal: AbortSignal): Promise<SeekableFile> {
    const location = this.#location;
    if (typeof location !== 'string') return openBlob(location);
    const path = this.#fetch ? null : toPath(location);
    return path ? openLocalFile(path) : new HTTPFile(location, this.#fetch ?? fetch).open(signal);
  }
}
