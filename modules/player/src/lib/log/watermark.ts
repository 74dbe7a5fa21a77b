import type {TimeRange} from '@xviz-loaders/xviz';
import {countBefore, justAfter, justBefore} from '../times.js';

/** A frame that the index lists and that is this many seconds overdue is taken to be missing. */
const MAX_DISORDER = 2;

/**
 * How far a read is complete while it is still running. With an index that is up to the first frame
 * still to come, in whatever order they do. Without one, messages are taken to be in order.
 */
export class Watermark {
  /** Everything up to and including this time has been read. */
  time: number;
  readonly #range: TimeRange;
  readonly #frameTimes: readonly number[] | null;
  /** How many frames have come at each time, from `#next` on. */
  readonly #arrived = new Map<number, number>();
  #next: number;

  constructor(range: TimeRange, frameTimes: readonly number[] | null) {
    this.time = justBefore(range.start);
    this.#range = range;
    this.#frameTimes = frameTimes;
    this.#next = countBefore(frameTimes ?? [], range.start);
  }

  /** @param start The first timestamp of the message that has just been read. */
  add(start: number | undefined): void {
    if (start === undefined || start < this.#range.start || start > this.#range.end) return;
    const times = this.#frameTimes;
    const firstMissing = times ? this.#tickOff(times, start) : start;
    this.time = Math.max(this.time, Math.min(justBefore(firstMissing), this.#range.end));
  }

  #tickOff(times: readonly number[], start: number): number {
    const arrived = this.#arrived;
    arrived.set(start, (arrived.get(start) ?? 0) + 1);
    for (; this.#next < times.length; this.#next++) {
      const time = times[this.#next];
      const count = arrived.get(time) ?? 0;
      if (count === 0 && time >= start - MAX_DISORDER) return time;
      if (count > 1) arrived.set(time, count - 1);
      else arrived.delete(time);
    }
    return justAfter(this.#range.end);
  }
}
