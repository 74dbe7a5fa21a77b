import type {SourceEntry, TimeRange} from '@xviz-loaders/xviz';
import {
  type FrameContents,
  getContents,
  selectHistory,
  trySummarize,
  type UpdateSummary
} from '@xviz-loaders/xviz/internal';
import type {FeedHost} from '../feed.js';
import {justAfter, justBefore} from '../times.js';
import {Watermark} from './watermark.js';

type ScannedFrame = TimeRange & {contents: FrameContents};

/**
 * Builds the index that a source lacks: what each message holds. It reads each part of the log
 * once, decodes no primitives, and keeps no message.
 */
export class HistoryScan {
  readonly #host: FeedHost;
  readonly #frameTimes: readonly number[] | null;
  #frames: ScannedFrame[] = [];
  /** Most messages of a log hold the same streams, and can share one list. */
  readonly #kinds = new Map<string, FrameContents>();
  /** The messages that start before this time are in `#frames`. */
  #next: number;

  constructor(host: FeedHost, first: number, frameTimes: readonly number[] | null) {
    this.#host = host;
    this.#frameTimes = frameTimes;
    // A server's time range comes from its metadata, and a map may be stamped earlier than that.
    this.#next = Math.min(0, first);
  }

  /**
   * Scans up to `time`. It yields the message that first has each persistent stream, so that a map
   * sent at the start need not wait for the end of the scan.
   */
  async *scanTo(
    time: number,
    signal: AbortSignal,
    onProgress: (scanned: number) => void
  ): AsyncGenerator<SourceEntry> {
    const [start, end] = [this.#next, justBefore(time)];
    if (start > end) return;
    // An earlier scan may have been stopped beyond its watermark.
    this.#frames = this.#frames.filter(frame => frame.start < start);
    const watermark = new Watermark({start, end}, this.#frameTimes);
    const seen = new Set<string>();
    for await (const entry of this.#host.source.read({start, end, signal})) {
      signal.throwIfAborted();
      const update = trySummarize(entry.message, this.#host.settings.loadOptions.xviz)?.update;
      if (update && update.start >= start) this.#record(update);
      watermark.add(entry.start ?? update?.start);
      this.#next = justAfter(watermark.time);
      onProgress(watermark.time);
      if (update?.updateType !== 'PERSISTENT' || update.streams.every(n => seen.has(n))) continue;
      for (const name of update.streams) seen.add(name);
      yield entry;
    }
    signal.throwIfAborted();
    this.#next = time;
  }

  /** The times of the scanned messages that `readHistory(time, {start})` would give. */
  select(time: number, start: number): TimeRange[] {
    return selectHistory(this.#frames, time, {start}) ?? [];
  }

  #record(update: UpdateSummary): void {
    const own = getContents(update);
    const key = JSON.stringify(own);
    const contents = this.#kinds.get(key) ?? own;
    this.#kinds.set(key, contents);
    this.#frames.push({start: update.start, end: update.end, contents});
  }
}
