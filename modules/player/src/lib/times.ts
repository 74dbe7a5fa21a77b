/** Ranges include both ends, so ranges that meet and do not overlap need neighbouring numbers. */
import type {TimeRange} from '@xviz-loaders/xviz';

/** The next number up. */
export function justAfter(time: number): number {
  if (!Number.isFinite(time)) return time;
  if (time === 0) return Number.MIN_VALUE;
  const float = Float64Array.of(time);
  new BigInt64Array(float.buffer)[0] += time > 0 ? 1n : -1n;
  return float[0];
}

export const justBefore = (time: number): number => -justAfter(-time);

export const clamp = (time: number, {start, end}: TimeRange): number =>
  Math.min(Math.max(time, start), end);

export const contains = (range: TimeRange | null, time: number): boolean =>
  range !== null && time >= range.start && time <= range.end;

/** How many of some ascending times are less than `time`. */
export function countBefore(times: readonly number[], time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] < time) low = middle + 1;
    else high = middle;
  }
  return low;
}
