/** The frames of a log, and which of them a request needs. */
import type {FrameContents} from '../../types/frame-index.js';
import type {SourceRequest, TimeRange} from '../../types/source.js';
import {limitError} from '../limits.js';
import {isRecord, type UnknownRecord} from '../records.js';

/** What is known of a frame without fetching it. `name` may lack its extension. */
export type Frame = Partial<TimeRange> & {name: string; contents?: FrameContents};

const finite = (value: unknown): number | undefined =>
  Number.isFinite(value) ? (value as number) : undefined;

/** Reads `0-frame.json`. A time that is no number, as `@xviz/io` can write, counts as unknown. */
export function readFrameIndex(index: UnknownRecord, maxEntries: number) {
  const timing: unknown[] = Array.isArray(index.timing) ? index.timing : [];
  if (timing.length > maxEntries) {
    throw limitError(`the index lists ${timing.length} frames`, 'maxIndexEntries', maxEntries);
  }
  const extra = isRecord(index.contents) && index.contents.version === 1 ? index.contents : {};
  const kinds = Array.isArray(extra.kinds) ? extra.kinds.map(readContents) : [];
  const kindOf: number[] = Array.isArray(extra.frames) ? extra.frames : [];

  const frames = timing.map((entry, place): Frame => {
    const [start, end, number, name]: unknown[] = Array.isArray(entry) ? entry : [];
    return {
      name: typeof name === 'string' ? name : `${(finite(number) ?? place) + 2}-frame`,
      start: finite(start),
      end: finite(end) ?? finite(start),
      contents: Number.isInteger(kindOf[place]) ? kinds[kindOf[place]] : undefined
    };
  });
  return {frames, extension: extra.extension};
}

function readContents(kind: unknown): FrameContents | undefined {
  const isValid = isRecord(kind) && typeof kind.updateType === 'string';
  return isValid && Array.isArray(kind.streams) ? (kind as FrameContents) : undefined;
}

/** Whether a frame may hold something that the request wants. */
export function isWanted(frame: Omit<Frame, 'name'>, request: SourceRequest): boolean {
  const {start = -Infinity, end = Infinity, streams} = request;
  if ((frame.end ?? Infinity) < start || (frame.start ?? -Infinity) > end) return false;
  const {contents} = frame;
  if (!streams || !contents || contents.updateType === 'COMPLETE') return true;
  return contents.streams.some(name => streams.includes(name));
}

/** The frames for `XVIZSource.readHistory`, or null when the contents of one are not known. */
export function selectHistory<T extends Omit<Frame, 'name'>>(
  frames: readonly T[],
  time: number,
  {start = time, streams}: SourceRequest
): T[] | null {
  const selected: T[] = [];
  const [seenPersistent, seenPassing] = [new Set<string>(), new Set<string>()];
  let isCleared = false;
  for (let index = frames.length - 1; index >= 0; index--) {
    const {contents, end} = frames[index];
    if (end === undefined || end >= time) continue;
    if (!contents) return null;
    const isPersistent = contents.updateType === 'PERSISTENT';
    if (!isPersistent && (isCleared || end < start)) continue;

    const seen = isPersistent ? seenPersistent : seenPassing;
    const fresh = contents.streams.filter(
      name => !seen.has(name) && (streams?.includes(name) ?? true)
    );
    for (const name of fresh) seen.add(name);
    isCleared ||= contents.updateType === 'COMPLETE';
    if (fresh.length > 0 || contents.updateType === 'COMPLETE') selected.push(frames[index]);
  }
  return selected.reverse();
}

export function getTimeRange(frames: readonly Partial<TimeRange>[]): TimeRange | null {
  const range = {start: Infinity, end: -Infinity};
  for (const {start = Infinity, end = -Infinity} of frames) {
    range.start = Math.min(range.start, start);
    range.end = Math.max(range.end, end);
  }
  return range.start <= range.end ? range : null;
}

export function getFrameTimes(frames: readonly Partial<TimeRange>[]): number[] {
  return frames.flatMap(frame => frame.start ?? []).sort((a, b) => a - b);
}
