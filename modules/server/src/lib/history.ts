import type {SourceEntry, SourceRequest, XVIZSource} from '@xviz-loaders/xviz';
import {
  type FrameContents,
  getContents,
  once,
  selectHistory,
  trySummarize
} from '@xviz-loaders/xviz/internal';
import {Pacer} from './pacer.js';

type Indexed = {start: number; end: number; contents: FrameContents};

/**
 * `readHistory` for any source. One that cannot answer is read through once, here, which costs
 * far less than each client reading it over the network.
 */
export class History {
  readonly #source: XVIZSource;

  constructor(source: XVIZSource) {
    this.#source = source;
  }

  async *read(time: number, request: SourceRequest): AsyncGenerator<SourceEntry> {
    const own = await this.#source.readHistory?.(time, request);
    if (own) return yield* own;
    // Reading a live source through would never end.
    if (!(await this.#source.getTimeRange())) return;
    const chosen = selectHistory(await this.#getIndex(), time, request) ?? [];
    for (const frame of chosen) {
      let found: SourceEntry | undefined;
      // Of several alike at one time, the last is the one in force.
      const {start, end} = frame;
      for await (const entry of this.#source.read({...request, streams: undefined, start, end})) {
        if (JSON.stringify(toIndexed(entry)) === JSON.stringify(frame)) found = entry;
      }
      if (found) yield found;
    }
  }

  readonly #getIndex = once(async (): Promise<Indexed[]> => {
    const frames: Indexed[] = [];
    const kinds = new Map<string, FrameContents>();
    const pacer = new Pacer({});
    for await (const entry of this.#source.read()) {
      await pacer.share();
      const frame = toIndexed(entry);
      if (!frame) continue;
      // Most frames name the same streams, and share one list.
      const key = JSON.stringify(frame.contents);
      frame.contents = kinds.get(key) ?? frame.contents;
      kinds.set(key, frame.contents);
      frames.push(frame);
    }
    return frames;
  });
}

function toIndexed(entry: SourceEntry): Indexed | null {
  const update = trySummarize(entry.message)?.update;
  if (!update) return null;
  const {start = update.start, end = update.end} = entry;
  return {start, end, contents: getContents(update)};
}
