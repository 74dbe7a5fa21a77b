import {type SourceEntry, type TimeRange, XVIZError} from '@xviz-loaders/xviz';
import type {DecodedEntry} from '../decoder.js';
import type {FeedHost} from '../feed.js';
import {DEFAULT_TIME_WINDOW} from '../settings.js';
import {contains, justBefore} from '../times.js';
import {HistoryScan} from './history-scan.js';

type Entries = AsyncGenerator<DecodedEntry>;

/** The reads that playing a log is made of, decoded. */
export class LogReader {
  readonly #host: FeedHost;
  readonly #scan: HistoryScan;
  /** The time of the source's first message. */
  readonly #first: number;

  constructor(host: FeedHost, first: number, frameTimes: readonly number[] | null) {
    this.#host = host;
    this.#first = first;
    this.#scan = new HistoryScan(host, first, frameTimes);
  }

  /** The messages of a range. */
  read(range: TimeRange, signal: AbortSignal): Entries {
    return this.#read(range, range, signal);
  }

  /**
   * What the frames of a range need: its messages, after those still in force at its start.
   *
   * @param reach The greatest age that a value in a frame may have.
   * @returns `missingBefore` is set if the source cannot tell what is in force from before that time.
   */
  async readWhole(
    {start, end}: TimeRange,
    reach: number,
    signal: AbortSignal
  ): Promise<{entries: Entries; missingBefore: number | null}> {
    const {source, onDiagnostic} = this.#host;
    const kept = {start: -Infinity, end};
    const history = await source.readHistory?.(start, {start: start - reach, signal, onDiagnostic});
    if (history) {
      const rest = this.#read({start, end}, kept, signal);
      return {entries: concat(this.#decode(history, kept, signal), rest), missingBefore: null};
    }
    const from = start - (reach < Infinity ? reach : DEFAULT_TIME_WINDOW);
    const entries = this.#read({start: from, end}, kept, signal);
    return {entries, missingBefore: from > this.#first ? from : null};
  }

  /** Scans the log up to `time`, and gives the persistent updates that are worth showing meanwhile. */
  scan(time: number, signal: AbortSignal, onProgress: (fraction: number) => void): Entries {
    const first = this.#first;
    const report = (scanned: number): void =>
      onProgress(Math.max(0, (scanned - first) / (time - first)));
    const kept = {start: -Infinity, end: justBefore(time)};
    return this.#decode(this.#scan.scanTo(time, signal, report), kept, signal);
  }

  /** After a scan up to `time` or beyond: what `readWhole` left missing before it. */
  async *readScanned(time: number, reach: number, signal: AbortSignal): Entries {
    // A finite time window was read in full.
    for (const {start, end} of this.#scan.select(time, reach < Infinity ? time : -Infinity)) {
      yield* this.read({start, end}, signal);
    }
  }

  async *#read(range: TimeRange, kept: TimeRange, signal: AbortSignal): Entries {
    const {source, onDiagnostic, settings} = this.#host;
    try {
      yield* this.#decode(source.read({...range, signal, onDiagnostic}), kept, signal);
    } catch (error) {
      // Every read of a file that is cut short ends so, after all its whole messages.
      const isCut = error instanceof XVIZError && error.code === 'truncated';
      if (!isCut || settings.loadOptions.xviz?.strict) throw error;
      onDiagnostic({code: error.code, message: error.message});
    }
  }

  async *#decode(entries: AsyncIterable<SourceEntry>, kept: TimeRange, signal: AbortSignal) {
    for await (const decoded of this.#host.decoder.decodeAll(entries, signal)) {
      signal.throwIfAborted();
      this.#host.onDecoded(decoded);
      const {slices, entry} = decoded;
      decoded.entry = {...entry, start: entry.start ?? slices[0]?.timestamp};
      // A message with several times comes with each range that it touches. One with a single time
      // comes only once, and must be kept even if the index has that time a little wrong.
      const hasSeveral = slices.length > 1 || (entry.start ?? 0) < (entry.end ?? -Infinity);
      if (hasSeveral) decoded.slices = slices.filter(s => contains(kept, s.timestamp));
      yield decoded;
    }
  }
}

async function* concat(first: Entries, second: Entries): Entries {
  yield* first;
  yield* second;
}
