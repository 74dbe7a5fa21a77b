import type {TimeRange} from '@xviz-loaders/xviz';
import type {Timeline} from './store/timeline.js';

/** New ranges in order, with those that touch made one. */
export function joinRanges(ranges: readonly TimeRange[]): TimeRange[] {
  const joined: TimeRange[] = [];
  for (const {start, end} of [...ranges].sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else joined.push({start, end});
  }
  return joined;
}

export function clipRanges(ranges: readonly TimeRange[], start: number, end: number): TimeRange[] {
  return ranges
    .map(range => ({start: Math.max(range.start, start), end: Math.min(range.end, end)}))
    .filter(range => range.start <= range.end);
}

/** The stretches in which no two neighbours are more than `maxGap` apart. */
export function findRuns(timeline: Timeline<unknown>, maxGap: number): TimeRange[] {
  const runs: TimeRange[] = [];
  let run: TimeRange | undefined;
  for (let index = 0; index < timeline.length; index++) {
    const time = timeline.timeAt(index);
    if (run && time <= run.end + maxGap) {
      run.end = time;
    } else {
      run = {start: time, end: time};
      runs.push(run);
    }
  }
  return runs;
}

/** Where a fixed buffer of at most `maxLength` goes. It keeps what it can of the `old` range. */
export function fitRange(wanted: TimeRange, old: TimeRange | null, maxLength: number): TimeRange {
  const {start, end} = wanted;
  if (maxLength === Infinity) return wanted;
  if (!old || start > old.end + maxLength || start < old.start - maxLength) {
    return {start, end: Math.min(end, start + maxLength)};
  }
  if (start < old.start) return {start, end: Math.min(old.end, start + maxLength)};
  const keptFrom = Math.min(old.end, end - maxLength);
  return {start: keptFrom, end: Math.min(keptFrom + maxLength, end)};
}
