import {XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import type {TimeRange} from '@xviz-loaders/xviz';
import {getMessageSize, linkAbort} from '@xviz-loaders/xviz/internal';
import type {LoadProgress} from '../../types.js';
import type {DecodedEntry} from '../decoder.js';
import {type Buffer, evict, type FeedHost} from '../feed.js';
import {justAfter, justBefore} from '../times.js';
import type {LogReader} from './log-reader.js';
import {Watermark} from './watermark.js';

/** The part of the byte budget for data ahead of the playhead. The rest is for what is behind. */
const AHEAD_SHARE = 2 / 3;
/** With no room or no wish to read ahead, playback still needs the next moment. */
const MIN_READ_SECONDS = 0.1;

export type Log = {range: TimeRange; frameTimes: readonly number[] | null; reader: LogReader};

/**
 * One unbroken stretch of a log in a buffer of its own. It starts as a single frame and grows both
 * ways. At each time in `loaded`, the buffer has all that playing from the start would leave in force.
 */
export class Stretch {
  readonly buffer: Buffer = new XVIZStreamBuffer();
  /** Null until the first frame is whole. */
  loaded: TimeRange | null = null;
  /** The wait for the first frame, and then for the backfill. */
  progress: LoadProgress | null = {task: 'frame', fraction: null};
  hasFailed = false;
  /** The streams that have been hidden at some time in its life, and so may be missing. */
  readonly excluded: Set<string>;
  /** The greatest age of the values that were fetched from before the stretch. */
  readonly reach: number;

  readonly #host: FeedHost;
  readonly #log: Log;
  readonly #controller: AbortController;
  #playhead: number;
  readonly #waiting: (() => void)[] = [];
  #isReadingAhead = true;
  #mayReadBehind = true;
  /** The size of the last message, as a guess at the next. */
  #messageBytes = 0;

  constructor(host: FeedHost, log: Log, time: number, onOpen: () => void) {
    this.#host = host;
    this.#log = log;
    this.#playhead = time;
    this.excluded = new Set(host.getExcluded());
    this.reach = host.getReach();
    this.#controller = linkAbort(host.signal);
    this.#controller.signal.addEventListener('abort', () => this.#wake());
    this.buffer.updateFixedBuffer(time, Infinity);
    this.#run(time, onOpen).catch(error => {
      if (this.#controller.signal.aborted) return;
      this.stop();
      this.hasFailed = true;
      host.onError(error);
    });
  }

  setPlayhead(time: number): void {
    // Going forward, what is behind was either loaded already or evicted for lack of room.
    if (time < this.#playhead) this.#mayReadBehind = true;
    this.#playhead = time;
    this.#wake();
  }

  stop(): void {
    this.#controller.abort();
  }

  async #run(time: number, onOpen: () => void): Promise<void> {
    const {signal} = this.#controller;
    const loaded = {start: time, end: time};
    const {entries, missingBefore} = await this.#log.reader.readWhole(loaded, this.reach, signal);
    for await (const decoded of entries) this.#insert(decoded);
    signal.throwIfAborted();

    const backfillTo = this.#host.settings.backfill ? missingBefore : null;
    this.loaded = loaded;
    this.progress = backfillTo === null ? null : {task: 'backfill', fraction: 0};
    onOpen();
    const backfill = backfillTo === null ? Promise.resolve() : this.#backfill(backfillTo);
    await Promise.all([this.#keepAhead(loaded), backfill.then(() => this.#keepBehind(loaded))]);
  }

  async #backfill(time: number): Promise<void> {
    const {signal} = this.#controller;
    const {reader} = this.#log;
    const onProgress = (fraction: number): void => {
      this.progress = {task: 'backfill', fraction};
      this.#host.onChange();
    };
    for await (const decoded of reader.scan(time, signal, onProgress)) {
      this.#insert(decoded);
      this.#host.onChange();
    }
    const found: DecodedEntry[] = [];
    for await (const decoded of reader.readScanned(time, this.reach, signal)) found.push(decoded);
    for (const decoded of found) this.#insert(decoded);
    this.progress = null;
    this.#host.onChange();
  }

  async #keepAhead(loaded: TimeRange): Promise<void> {
    const {signal} = this.#controller;
    const {range, frameTimes, reader} = this.#log;
    const {bufferAhead} = this.#host.settings;
    while (loaded.end < range.end) {
      // Waiting until half is used up makes for few, long reads.
      await this.#waitForRoom(loaded, bufferAhead / 2);
      const end = Math.max(this.#playhead + bufferAhead, loaded.end + MIN_READ_SECONDS);
      const next = {start: justAfter(loaded.end), end: Math.min(end, range.end)};
      const watermark = new Watermark(next, frameTimes);
      for await (const decoded of reader.read(next, signal)) {
        this.#insert(decoded);
        watermark.add(decoded.entry.start);
        loaded.end = watermark.time;
        this.#evict(loaded, 0);
        this.#host.onChange();
        if (loaded.end < next.end) await this.#waitForRoom(loaded, Infinity);
      }
      loaded.end = next.end;
      this.#host.onChange();
    }
    this.#isReadingAhead = false;
    this.#wake();
  }

  /** Waits until less than `seconds` is ahead, and the budget has room for one more message. */
  async #waitForRoom(loaded: TimeRange, seconds: number): Promise<void> {
    const {maxBytes} = this.#host.settings;
    const mayRead = (): boolean => {
      const ahead = loaded.end - this.#playhead;
      if (ahead <= 0) return true;
      if (ahead >= seconds || ahead * this.#getRate(loaded) >= AHEAD_SHARE * maxBytes) return false;
      if (this.#evict(loaded, this.#messageBytes)) this.#host.onChange();
      return this.buffer.byteLength + this.#messageBytes <= maxBytes;
    };
    if (mayRead()) return;
    this.#isReadingAhead = false;
    this.#wake();
    await this.#until(mayRead);
    this.#isReadingAhead = true;
  }

  async #keepBehind(loaded: TimeRange): Promise<void> {
    const {maxBytes, bufferBehind} = this.#host.settings;
    const {range} = this.#log;
    const getWanted = (): number =>
      Math.min(bufferBehind, ((1 - AHEAD_SHARE) * maxBytes) / this.#getRate(loaded) || 0);
    const isShort = (): boolean =>
      loaded.start > range.start && this.#playhead - loaded.start < getWanted() / 2;
    for (;;) {
      await this.#until(() => this.#mayReadBehind && !this.#isReadingAhead && isShort());
      this.#mayReadBehind = false;
      const room = maxBytes - this.buffer.byteLength;
      const fits = room > 0 ? room / this.#getRate(loaded) : 0;
      const start = Math.max(range.start, this.#playhead - getWanted(), loaded.start - fits);
      if (start < loaded.start) await this.#readBehind(loaded, start, room);
    }
  }

  /** It all goes in at once: half of it could show a value that the other half replaces. */
  async #readBehind(loaded: TimeRange, start: number, room: number): Promise<void> {
    const {signal} = this.#controller;
    const {reader} = this.#log;
    const joint = loaded.start;
    const range = {start, end: justBefore(joint)};
    const {entries, missingBefore} = await reader.readWhole(range, this.reach, signal);
    const isScanned = missingBefore !== null && this.#host.settings.backfill;
    const earlier = isScanned ? reader.readScanned(missingBefore, this.reach, signal) : [];
    const found: DecodedEntry[] = [];
    let bytes = 0;
    for (const part of [earlier, entries]) {
      for await (const decoded of part) {
        found.push(decoded);
        if ((decoded.entry.start ?? start) >= start) bytes += getMessageSize(decoded.entry.message);
        if (bytes > room + this.#messageBytes || loaded.start !== joint) return;
      }
    }
    if (loaded.start !== joint) return;
    loaded.start = start;
    this.buffer.updateFixedBuffer(start, Infinity);
    for (const decoded of found) this.#insert(decoded);
    this.#evict(loaded, 0);
    this.#host.onChange();
  }

  #insert({slices, entry}: DecodedEntry): void {
    this.#controller.signal.throwIfAborted();
    const before = this.buffer.byteLength;
    for (const slice of slices) {
      this.buffer.insertHistory(slice);
      this.#host.onInsert(slice);
    }
    this.#messageBytes = Math.max(this.buffer.byteLength - before, getMessageSize(entry.message));
  }

  /** Leaves `spare` bytes of the budget free if what is behind allows. Returns whether any went. */
  #evict(loaded: TimeRange, spare: number): boolean {
    const {start, end} = loaded;
    const limit = Math.min(this.#playhead, end);
    loaded.start = evict(this.buffer, start, limit, this.#host.settings.maxBytes - spare);
    return loaded.start > start;
  }

  /** Bytes for each second of the log. */
  #getRate({start, end}: TimeRange): number {
    return this.buffer.byteLength / Math.max(end - start, MIN_READ_SECONDS);
  }

  async #until(isMet: () => boolean): Promise<void> {
    for (;;) {
      this.#controller.signal.throwIfAborted();
      if (isMet()) return;
      await new Promise<void>(resolve => this.#waiting.push(resolve));
    }
  }

  #wake(): void {
    for (const resume of this.#waiting.splice(0)) resume();
  }
}
