import type {TimeRange} from '@xviz-loaders/xviz';
import {ByteLedger} from './byte-ledger.js';
import {
  combine,
  forEachValue,
  isEmpty,
  SECTIONS,
  type Section,
  type Slice,
  without
} from './combine-timeslices.js';
import {Timeline} from './timeline.js';
import {Track} from './track.js';

/**
 * Timeslices by time, and their values by name. The work of an insert or an eviction depends only
 * on the timeslice at hand.
 *
 * When the oldest timeslices go, each track holds on to its last value from them, which may still
 * be in force. What to evict is decided elsewhere.
 */
export class Store {
  readonly ordinary = new Timeline<Slice>();
  readonly persistent = new Timeline<Slice>();
  readonly tracks: Record<Section, Map<string, Track>> = {
    streams: new Map(),
    poses: new Map(),
    links: new Map()
  };
  /** False until the first timeslice. */
  isUsed = false;
  /** No value that outlived its timeslice is later than this. */
  heldUntil = -Infinity;
  /** The first persistent timeslice whose predecessors have not been dropped yet. */
  unsettledFrom = Infinity;
  readonly #completeStates = new Timeline<true>();
  /** The tracks that may have values whose timeslice is gone. */
  readonly #holders = new Set<Track>();
  #ledger: ByteLedger | null = null;

  /** Counting starts at the first read, so a buffer that nobody asks pays nothing. */
  get byteLength(): number {
    if (!this.#ledger) {
      this.#ledger = new ByteLedger();
      for (const track of SECTIONS.flatMap(section => [...this.tracks[section].values()])) {
        for (const values of [track.ordinary, track.persistent]) {
          for (const value of values.between(-Infinity, Infinity)) this.#ledger.add(value);
        }
      }
    }
    return this.#ledger.total;
  }

  /** The time of the last complete state at or before `time`, or -Infinity. */
  clearedAt(time: number): number {
    return this.#completeStates.timeAt(this.#completeStates.floor(time));
  }

  /** Returns whether anything changed. */
  put(update: Slice): boolean {
    const time = update.timestamp;
    const kind = update.updateType === 'PERSISTENT' ? 'persistent' : 'ordinary';
    const earlier = this[kind].get(time);
    const slice = earlier ? combine(earlier, update) : update;
    if (slice === earlier) return false;

    forEachValue(slice, (section, name, value) => {
      let track = this.tracks[section].get(name);
      if (!track) {
        track = new Track(section, name);
        this.tracks[section].set(name, track);
      }
      this.#ledger?.add(value);
      this.#release(track[kind].set(time, value));
    });
    this[kind].set(time, slice);

    const isComplete = update.updateType === 'COMPLETE';
    if (isComplete) this.#completeStates.set(time, true);
    if (kind === 'persistent') this.unsettledFrom = Math.min(this.unsettledFrom, time);
    const holders = isComplete && time <= this.heldUntil ? this.#holders : null;
    if (earlier || holders) {
      const written = new Set(this.#tracksOf(slice));
      for (const track of [...(earlier ? this.#tracksOf(earlier) : []), ...(holders ?? [])]) {
        if (written.has(track)) continue;
        this.#release(track[kind].delete(time));
        this.#forgetIfEmpty(track);
      }
    }
    this.isUsed = true;
    return true;
  }

  /** Drops all that no frame from `limit` on can show. Returns the span of the timeslices hit. */
  dropBefore(limit: number): TimeRange | null {
    const {ordinary} = this;
    const oldest = ordinary.first;
    let span = this.unsettledFrom <= limit ? this.#settle(limit) : null;
    if (oldest >= limit) return span;

    while (ordinary.first < limit) {
      span = extend(span, ordinary.first);
      this.heldUntil = Math.max(this.heldUntil, ordinary.first);
      for (const track of this.#tracksOf(ordinary.shift())) {
        const values = track.ordinary;
        while (isSuperseded(values, limit)) this.#release(values.shift());
        this.#holders.add(track);
      }
    }
    while (isSuperseded(this.#completeStates, limit)) this.#completeStates.shift();
    const cleared = this.#completeStates.first;
    if (cleared >= oldest && cleared <= limit) {
      for (const track of this.#holders) {
        while (track.ordinary.length > 0 && track.ordinary.first < cleared) {
          this.#release(track.ordinary.shift());
        }
        if (track.ordinary.first > this.heldUntil) this.#holders.delete(track);
        this.#forgetIfEmpty(track);
      }
    }
    return span;
  }

  /** Drops the ordinary values after `limit`. Returns the span of the timeslices that went. */
  dropAfter(limit: number): TimeRange | null {
    if (Math.max(this.ordinary.last, this.heldUntil) <= limit) return null;
    let span: TimeRange | null = null;
    const cut = (tracks: Iterable<Track>): void => {
      for (const track of tracks) {
        while (track.ordinary.last > limit) this.#release(track.ordinary.pop());
        this.#forgetIfEmpty(track);
      }
    };
    while (this.ordinary.last > limit) {
      span = extend(span, this.ordinary.last);
      cut(this.#tracksOf(this.ordinary.pop()));
    }
    while (this.#completeStates.last > limit) this.#completeStates.pop();
    if (this.heldUntil > limit) {
      cut(this.#holders);
      this.heldUntil = limit;
    }
    return span;
  }

  /** Drops the persistent values that were rewritten by `limit`. */
  #settle(limit: number): TimeRange | null {
    const {persistent} = this;
    let span: TimeRange | null = null;
    for (const rewrite of persistent.between(this.unsettledFrom, limit)) {
      for (const {section, name, persistent: values} of this.#tracksOf(rewrite)) {
        while (isSuperseded(values, limit)) {
          const time = values.first;
          this.#release(values.shift());
          span = extend(span, time);
          const slice = persistent.get(time);
          const rest = slice && without(slice, section, name);
          if (rest && !isEmpty(rest)) persistent.set(time, rest);
          else persistent.delete(time);
        }
      }
    }
    this.unsettledFrom = persistent.timeAt(persistent.floor(limit) + 1);
    return span;
  }

  /** Looked up afresh: a list kept for each timeslice makes garbage collection grow with size. */
  #tracksOf(slice: Slice): Track[] {
    const tracks: Track[] = [];
    forEachValue(slice, (section, name) => {
      const track = this.tracks[section].get(name);
      if (track) tracks.push(track);
    });
    return tracks;
  }

  #release(value: unknown): void {
    if (value !== undefined) this.#ledger?.remove(value);
  }

  #forgetIfEmpty(track: Track): void {
    if (track.ordinary.length + track.persistent.length > 0) return;
    this.tracks[track.section].delete(track.name);
    this.#holders.delete(track);
  }
}

function extend(span: TimeRange | null, time: number): TimeRange {
  return {start: Math.min(span?.start ?? time, time), end: Math.max(span?.end ?? time, time)};
}

/** Whether the first value has given way to the second by `time`. */
function isSuperseded(values: Timeline<unknown>, time: number): boolean {
  return values.length > 1 && values.timeAt(1) <= time;
}
