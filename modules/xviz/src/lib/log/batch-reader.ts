import type {XVIZLoaderOptions, XVIZOptions} from '../../types/loader-options.js';
import type {SourceEntry, SourceRequest} from '../../types/source.js';
import type {Timeslice, XVIZBatch} from '../../types/timeslice.js';
import {createDecoder, type Decoder} from '../../workers/create-decoder.js';
import {type Decoded, decodeMessage} from '../message/decode-message.js';
import {getMessageSize, notXVIZ} from '../message/read-envelope.js';
import type {UnknownRecord} from '../records.js';
import {linkAbort} from '../stream/link-abort.js';
import {mapAhead} from '../stream/map-ahead.js';
import {LogState} from './log-state.js';
import {isIndex} from './parse-log-sync.js';
import {isSignal, readOptions} from './read-options.js';

export type Batches = AsyncGenerator<XVIZBatch>;

/** Decodes entries in order, on the main thread or in workers, and cuts the result into batches. */
export class BatchReader {
  readonly log: LogState;
  readonly options: XVIZOptions;
  /** Aborts with the caller's signal, and when the reading ends for any reason. */
  readonly signal: AbortSignal;

  readonly #controller: AbortController;
  readonly #decoder: Decoder;
  /** Timeslices in a batch. Null makes one batch of each message. */
  readonly #batchSize: number | null;
  #deliveredMetadata: unknown = null;
  #bytes = 0;
  #fraction: number | null = null;

  constructor(options: XVIZLoaderOptions | undefined) {
    const {batchSize, fetch} = options?.core ?? {};
    const fetchSignal = (fetch as RequestInit | null)?.signal;
    this.options = readOptions(options);
    this.log = new LogState(this.options);
    this.#decoder = createDecoder(options);
    this.#batchSize =
      typeof batchSize === 'number' && batchSize >= 1 ? Math.floor(batchSize) : null;
    this.#controller = linkAbort(
      this.options.signal,
      isSignal(fetchSignal) ? fetchSignal : undefined
    );
    this.signal = this.#controller.signal;
  }

  /** What to ask a source for. */
  get request(): SourceRequest {
    const {start, end, streams} = this.log.decodeOptions.selection;
    return {
      start,
      end,
      streams: streams && [...streams],
      signal: this.signal,
      onDiagnostic: this.log.report
    };
  }

  /** Runs the reading, and delivers what was read before any error ends it. */
  async *run(batches: Batches): Batches {
    try {
      try {
        yield* batches;
        this.log.end();
      } catch (error) {
        this.signal.throwIfAborted();
        yield* this.flush(true);
        throw error;
      }
      if (this.#fraction !== null) this.#fraction = 1;
      yield* this.flush(true);
    } finally {
      this.#controller.abort();
    }
  }

  /** @param readIndex Given for raw input, which may be an index, or no XVIZ at all. */
  async *read(
    entries: AsyncIterable<SourceEntry> | Iterable<SourceEntry>,
    readIndex?: (index: UnknownRecord) => Batches
  ): Batches {
    const {log} = this;
    const decode = (entry: SourceEntry) => {
      const options = log.decodeOptions;
      const pair = (decoded: Decoded) => ({entry, options, decoded});
      const result = this.#decoder.decode(entry.message, options);
      return result instanceof Promise ? result.then(pair) : pair(result);
    };
    const limit = this.#decoder.concurrency;

    for await (const result of mapAhead(entries, decode, {limit, signal: this.signal})) {
      const {message, name, fraction} = result.entry;
      // Metadata that was still in a worker may have renamed a selected stream.
      const isStale = result.options !== log.decodeOptions;
      const decoded = isStale ? decodeMessage(message, log.decodeOptions) : result.decoded;
      this.#bytes += getMessageSize(message);
      this.#fraction = fraction ?? this.#fraction;
      if (readIndex && isIndex(decoded)) {
        yield* readIndex(decoded.envelope.data as UnknownRecord);
        continue;
      }
      // What came before new metadata goes out with the old.
      if (decoded.kind === 'envelope' && decoded.envelope.type === 'xviz/metadata') {
        yield* this.flush(true);
      }
      log.add(decoded, name);
      if (readIndex) log.checkIsXVIZ();
      yield* this.flush(false);
    }
    // A source can have nothing in a range, where raw input of nothing is a mistake.
    if (readIndex && this.#bytes === 0 && log.messageCount === 0) throw notXVIZ();
  }

  /** @param isFinal Also delivers a batch that is not full. */
  *flush(isFinal: boolean): Generator<XVIZBatch> {
    const {log} = this;
    const size = this.#batchSize;
    if (size) {
      // Taken together, because each removal from the front moves all the rest.
      const ready = log.timeslices.splice(
        0,
        log.timeslices.length - (log.timeslices.length % size)
      );
      for (let at = 0; at < ready.length; at += size) {
        yield this.#makeBatch(ready.slice(at, at + size));
      }
    }
    const hasNews = log.timeslices.length > 0 || log.diagnostics.length > 0;
    if (log.metadata !== this.#deliveredMetadata || (hasNews && (isFinal || !size))) {
      yield this.#makeBatch(log.timeslices.splice(0));
    }
  }

  #makeBatch(data: Timeslice[]): XVIZBatch {
    this.signal.throwIfAborted();
    const {log} = this;
    this.#deliveredMetadata = log.metadata;
    return {
      batchType: 'data',
      shape: this.options.shape ?? 'binary',
      data,
      length: data.length,
      metadata: log.metadata,
      diagnostics: log.diagnostics.splice(0),
      progress: {messages: log.messageCount, fraction: this.#fraction},
      bytesUsed: this.#bytes
    };
  }
}
