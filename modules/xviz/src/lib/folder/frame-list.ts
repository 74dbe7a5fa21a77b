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
  if (!isRecord(kind) || typeof kind.updateType !== 'string') return undefined;
  const lists = [kind.streams, kind.links ?? [], kind.linksOnly ?? []];
  return lists.every(Array.isArray) ? (kind as FrameContents) : undefined;
}

/** Whether a frame may hold something that the request wants. */
export function isWanted(frame: Omit<Frame, 'name'>, request: SourceRequest): boolean {
  const {start = -Infinity, end = Infinity, streams} = request;
  if ((frame.end ?? Infinity) < start || (frame.start ?? -Infinity) > end) return false;
  const {contents} = frame;
  if (!streams || !contents || contents.updateType === 'COMPLETE') return true;
  return contents.streams.length === 0 || contents.streams.some(name => streams.includes(name));
}

/** The frames for `XVIZSource.readHistory`, or null when the contents of one are not known. */
export function selectHistory<T extends Omit<Frame, 'name'>>(
  frames: readonly T[],
  time: number,
  {start = time, streams}: SourceRequest
): T[] | null {
  const earlier = frames.filter(({end}) => end !== undefined && end < time) as (T & {
    end: number;
  })[];
  const [persistent, passing] = [new SeenNames(streams), new SeenNames(streams)];
  const selected = new Set<T>();
  let isCleared = false;
  for (const frame of earlier.sort((a, b) => a.end - b.end).reverse()) {
    const {contents, end} = frame;
    if (!contents) return null;
    if (contents.updateType === 'PERSISTENT') {
      if (persistent.add(contents)) selected.add(frame);
    } else if (!isCleared && end >= start) {
      isCleared = contents.updateType === 'COMPLETE';
      if (isCleared || (contents.streams.length > 0 && passing.add(contents))) selected.add(frame);
    }
  }
  // Chosen by time, but kept in the log's order, the only one in which a single file can be read.
  return frames.filter(frame => selected.has(frame));
}

/** The values and links that later frames have replaced. */
class SeenNames {
  readonly #wanted: ReadonlySet<string> | undefined;
  readonly #values = new Set<string>();
  readonly #links = new Set<string>();
  #hasMetadata = false;

  constructor(wanted: readonly string[] | undefined) {
    this.#wanted = wanted && new Set(wanted);
  }

  /** Returns whether the frame has anything that is wanted and new. */
  add({streams, links = [], linksOnly}: FrameContents): boolean {
    const before = this.#count;
    const valueless = linksOnly && new Set(linksOnly);
    this.#hasMetadata ||= streams.length === 0;
    for (const name of streams) {
      if (this.#wanted?.has(name) !== false && !valueless?.has(name)) this.#values.add(name);
    }
    for (const name of links) if (this.#wanted?.has(name) !== false) this.#links.add(name);
    return this.#count > before;
  }

  get #count(): number {
    return this.#values.size + this.#links.size + Number(this.#hasMetadata);
  }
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
