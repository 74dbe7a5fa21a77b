import type {Slice} from '../decoder.js';

/** Data up to this many seconds old is merely out of order. */
const LATE = 1;
/** A step forward of up to this many seconds, beyond the time that has really passed, is a gap. */
const GAP = 5;
/** This many timestamps in a row make a clock. */
const QUORUM = 3;
/** A sender that starts again with other streams looks like a slow sensor for this long. */
const STRANGER_QUORUM = 30;

export type Verdict =
  /** It moves the clock, or is late, or is persistent. */
  | {kind: 'usual'}
  /** It is far ahead, and is held until the next messages tell a gap from a stray. */
  | {kind: 'held'}
  /** The clock has moved on. `slices` are those that led to it, this one included. */
  | {kind: 'gap' | 'restart'; slices: Slice[]};

/** Tells what time it is in a live session, where any one timestamp may be wrong. */
export class LiveTime {
  /** Null until the first timeslice. */
  newest: number | null = null;
  readonly #onStray: (slice: Slice) => void;
  /** The timeslices since the last that fitted the clock. */
  #doubted: Slice[] = [];
  /** The timestamps among them that go steadily one way. */
  #run: number[] = [];
  #hasStreamGoneBack = false;
  readonly #lastTimes = new Map<string, number>();
  #steps = 0;
  #lastGap = 0;
  #heardAt = 0;

  /** @param onStray Gets back a held timeslice that the sender's clock did not bear out. */
  constructor(onStray: (slice: Slice) => void) {
    this.#onStray = onStray;
  }

  judge(slice: Slice, now = performance.now() / 1000): Verdict {
    const time = slice.timestamp;
    const step = time - (this.newest ?? time);
    // A late joiner first gets each stream's last value, of any age.
    const isSettled = this.#steps >= QUORUM;
    const isAhead = isSettled && step > GAP + 2 * (now - this.#heardAt + this.#lastGap);

    if (slice.updateType === 'PERSISTENT') {
      // Its time says when it began to hold, which may be long ago. It only ever nudges the clock.
      if (!isAhead && step >= 0 && (this.#steps === 0 || step <= GAP)) this.newest = time;
      else if (this.#doubted.push(slice) > 10 * STRANGER_QUORUM) this.#doubted.shift();
      return {kind: 'usual'};
    }
    if (this.#steps === 0 || (!isAhead && step >= -LATE)) {
      this.flush();
      this.#accept(slice, now);
      return {kind: 'usual'};
    }

    const last = this.#run.at(-1);
    if (last !== undefined && (time < last - LATE || isAhead !== this.#isAhead(last))) this.flush();
    this.#doubted.push(slice);
    if (time > (this.#run.at(-1) ?? -Infinity)) this.#run.push(time);
    this.#hasStreamGoneBack ||= namesOf(slice).some(n => (this.#lastTimes.get(n) ?? time) > time);
    const isSure = this.#run.length >= QUORUM && (isAhead || this.#hasStreamGoneBack);
    if (!isSure && this.#doubted.length < STRANGER_QUORUM)
      return {kind: isAhead ? 'held' : 'usual'};

    const slices = this.#doubted;
    const lastGap = time - (this.#run.at(-2) ?? time);
    this.#forget();
    if (!isAhead) this.#lastTimes.clear();
    this.newest = time;
    for (const each of slices) if (each.updateType !== 'PERSISTENT') this.#accept(each, now);
    this.#lastGap = lastGap;
    return {kind: isAhead ? 'gap' : 'restart', slices};
  }

  /** Gives up on the doubted timeslices. */
  flush(): void {
    if (this.#doubted.length === 0) return;
    const held = this.#doubted.filter(
      slice => slice.updateType !== 'PERSISTENT' && this.#isAhead(slice.timestamp)
    );
    this.#forget();
    for (const slice of held) this.#onStray(slice);
  }

  #isAhead(time: number): boolean {
    return time > (this.newest ?? time);
  }

  #accept(slice: Slice, now: number): void {
    const time = slice.timestamp;
    if (this.#steps === 0 || this.#isAhead(time)) {
      const step = time - (this.newest ?? time);
      if (this.#steps === 0 || this.#steps >= QUORUM || step <= GAP) this.#steps++;
      this.newest = time;
      this.#heardAt = now;
      this.#lastGap = Math.min(this.#lastGap, Math.abs(step));
    }
    for (const name of namesOf(slice)) this.#lastTimes.set(name, time);
  }

  #forget(): void {
    this.#doubted = [];
    this.#run = [];
    this.#hasStreamGoneBack = false;
  }
}

const namesOf = ({streams, poses}: Slice): string[] =>
  Object.keys(streams).concat(Object.keys(poses));
