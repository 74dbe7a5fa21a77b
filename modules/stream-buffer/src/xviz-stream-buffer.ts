import {
  type Pose,
  type StreamDatum,
  type TimeRange,
  type Timeslice,
  XVIZError
} from '@xviz-loaders/xviz';
import type {
  BufferRange,
  BufferRangeChange,
  TimesliceInput,
  XVIZStreamBufferOptions
} from './buffer-types.js';
import {checkNumber} from './check-number.js';
import {PRIMARY_POSE} from './frame/vehicle.js';
import {Retention} from './retention.js';
import {groupByName, readSeries, type Series} from './store/read-streams.js';
import type {Store} from './store/store.js';
import {findRuns, fitRange, joinRanges} from './time-ranges.js';

/** @internal How the synchronizer reaches the store. */
export const STORE = Symbol('store');

const orNull = (limit: number): number | null => (Number.isFinite(limit) ? limit : null);

/**
 * Timeslices in memory, in order of time. It is unlimited, or follows the playhead by offsets, or
 * has a fixed range. `Datum` is `FeatureDatum` for the 'features' shape.
 *
 * @example
 * const buffer = new XVIZStreamBuffer({startOffset: -30, endOffset: 10, maxBytes: 500e6});
 * for (const timeslice of log.timeslices) buffer.insert(timeslice);
 * buffer.setCurrentTime(12);
 */
export class XVIZStreamBuffer<Datum = StreamDatum> {
  readonly #kept: Retention;
  #streams: {version: number; groups: Record<string, (Datum | null)[]>} | null = null;

  constructor(options: XVIZStreamBufferOptions = {}) {
    this.#kept = new Retention(options);
    // Code written for @xviz/parser passes this one around by itself.
    this.hasBuffer = this.hasBuffer.bind(this);
  }

  /** @internal */
  get [STORE](): Store {
    return this.#kept.store;
  }

  /** How many timeslices there are, persistent ones included. */
  get size(): number {
    return this[STORE].ordinary.length + this[STORE].persistent.length;
  }

  /** The memory in use: every backing ArrayBuffer once, and an estimate for plain objects. */
  get byteLength(): number {
    return this[STORE].byteLength;
  }

  /** How many streams have a value or an empty marker in the buffer. */
  get streamCount(): number {
    return this[STORE].tracks.streams.size;
  }

  /** The same as `getStreams()`. */
  get streams(): Record<string, (Datum | null)[]> {
    return this.getStreams();
  }

  /**
   * Adds a timeslice, in any order. The buffer refers to it and never changes it.
   *
   * @returns False when a limit leaves no room for it. Persistent ones are always taken.
   */
  insert(timeslice: TimesliceInput<Datum>): boolean {
    return this.#kept.insert(timeslice, false);
  }

  /**
   * Like `insert`, but a timeslice from before the buffer's range leaves behind those of its values
   * that are the latest there. After a seek, this brings back a slow stream's last value.
   */
  insertHistory(timeslice: TimesliceInput<Datum>): void {
    this.#kept.insert(timeslice, true);
  }

  /** Drops all data, persistent or not. The limits, the range and the playhead stay. */
  clear(): void {
    this.#kept.clear();
  }

  /** Moves the playhead, and with it the range of an offset buffer. */
  setCurrentTime(timestamp: number): void {
    this.#kept.setPlayhead(checkNumber('The current time', timestamp));
  }

  /** Limits the buffer to fixed times, at most `maxLength` apart. Not for an offset buffer. */
  updateFixedBuffer(start: number, end: number): BufferRangeChange {
    const kept = this.#kept;
    if (kept.hasOffsets) {
      throw new XVIZError('bad-argument', 'A buffer with offsets cannot also have a fixed range');
    }
    checkNumber('start', start, -Infinity, checkNumber('end', end, -Infinity, Infinity));
    const old = this.getBufferRange();
    const range = fitRange({start, end}, kept.isFixed ? kept : null, kept.maxLength);
    kept.fix(range);
    return {...range, oldStart: old.start, oldEnd: old.end};
  }

  /** The times that the buffer accepts now. */
  getBufferRange(): BufferRange {
    return {start: orNull(this.#kept.start), end: orNull(this.#kept.end)};
  }

  /** Whether `timestamp` is inside `getBufferRange()`. */
  isInBufferRange(timestamp: number): boolean {
    return timestamp >= this.#kept.start && timestamp <= this.#kept.end;
  }

  /** From the first timeslice to the last, persistent ones aside. Null when there is none. */
  getLoadedTimeRange(): TimeRange | null {
    const {length, first, last} = this[STORE].ordinary;
    return length > 0 ? {start: first, end: last} : null;
  }

  /**
   * The loaded stretches, in order: what `markLoaded` was told and eviction has left, and runs of
   * timeslices at most `maxGap` seconds apart.
   */
  getLoadedTimeRanges({maxGap = 1}: {maxGap?: number} = {}): TimeRange[] {
    const runs = findRuns(this[STORE].ordinary, checkNumber('maxGap', maxGap, 0, Infinity));
    return joinRanges([...this.#kept.marked, ...runs]);
  }

  /**
   * Declares that nothing in a range is missing, however sparse it is. Call it just before
   * inserting the range's timeslices, so that any eviction they cause is taken off it.
   */
  markLoaded({start, end}: TimeRange): void {
    this.#kept.mark({start: checkNumber('start', start), end: checkNumber('end', end)});
  }

  /** Whether `getLoadedTimeRange()` covers these times. True when empty, as in `@xviz/parser`. */
  hasBuffer(fromTime: number, toTime: number): boolean {
    const range = this.getLoadedTimeRange();
    return !range || (fromTime >= range.start && toTime <= range.end);
  }

  /** The persistent timeslices up to `end`, then the others from `start` to `end` inclusive. */
  getTimeslices({start, end}: Partial<BufferRange> = {}): Timeslice<Datum>[] {
    const {persistent, ordinary} = this[STORE];
    return persistent
      .between(-Infinity, end ?? Infinity)
      .concat(ordinary.between(start ?? -Infinity, end ?? Infinity)) as Timeslice<Datum>[];
  }

  /** Each stream's values and empty markers in order of time, persistent ones aside. */
  getStreams(): Record<string, (Datum | null)[]> {
    const {version, store} = this.#kept;
    if (this.#streams?.version !== version) {
      this.#streams = {version, groups: groupByName(store, 'streams')};
    }
    return this.#streams.groups;
  }

  /** Like `getStreams`, for the `videos` that `@xviz/parser` puts in XVIZ v1 timeslices. */
  getVideos(): Record<string, unknown[]> {
    return groupByName(this[STORE], 'videos');
  }

  /** The poses of `/vehicle_pose` in order of time, persistent ones aside. */
  getVehiclePoses(): Pose[] {
    return this[STORE].ordinary
      .between(-Infinity, Infinity)
      .map(slice => slice.poses[PRIMARY_POSE] ?? slice.vehiclePose)
      .filter(Boolean);
  }

  /** A stream's value at `time` however old it is, or null. By default, its newest value. */
  getLatest(stream: string, time = Infinity): Datum | null {
    const store = this[STORE];
    const track = store.tracks.streams.get(stream);
    return (track?.valueAt(time, store.clearedAt(time)) ?? null) as Datum | null;
  }

  /** A time series' samples from the timeslices in a range: one series for each object id. */
  getSeries(stream: string, {start, end}: Partial<BufferRange> = {}): Series[] {
    return readSeries(this[STORE], stream, start ?? -Infinity, end ?? Infinity);
  }

  /** A number that grows whenever the contents change. */
  valueOf(): number {
    return this.#kept.version;
  }
}
