import {getTimeRange} from '../lib/folder/frame-list.js';
import {getContents} from '../lib/message/summarize-message.js';
import type {FrameContents, FrameIndex} from '../types/frame-index.js';
import type {TimeRange} from '../types/source.js';

/** The index is file 0 and the metadata file 1. */
const FIRST_FRAME = 2;

/** Collects a frame folder's index. Frames with the same streams share one list of them. */
export class IndexBuilder {
  readonly #timing: FrameIndex['timing'] = [];
  readonly #frames: number[] = [];
  readonly #kinds = new Map<string, number>();

  /** When the latest frame ends. */
  get lastTime(): number | undefined {
    return this.#timing.at(-1)?.[1];
  }

  /** Returns the frame's file name, without its extension. */
  add({start, end, ...contents}: TimeRange & FrameContents): string {
    const index = this.#timing.length;
    const name = `${index + FIRST_FRAME}-frame`;
    const kind = JSON.stringify(getContents(contents));
    if (!this.#kinds.has(kind)) this.#kinds.set(kind, this.#kinds.size);
    this.#frames.push(this.#kinds.get(kind) as number);
    this.#timing.push([start, end, index, name]);
    return name;
  }

  finish(extension: string): FrameIndex {
    const range = getTimeRange(this.#timing.map(([start, end]) => ({start, end})));
    const kinds = [...this.#kinds.keys()].map((kind): FrameContents => JSON.parse(kind));
    return {
      startTime: range?.start,
      endTime: range?.end,
      timing: this.#timing,
      contents: {version: 1, extension, kinds, frames: this.#frames}
    };
  }
}
