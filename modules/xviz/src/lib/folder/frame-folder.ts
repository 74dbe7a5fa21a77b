import type {SourceEntry, SourceRequest} from '../../types/source.js';
import type {UnknownRecord} from '../records.js';
import {linkAbort} from '../stream/link-abort.js';
import {mapAhead} from '../stream/map-ahead.js';
import {XVIZError} from '../xviz-error.js';
import type {Folder} from './folder.js';
import {type FetchedFrame, FRAME_NAME, FrameFetcher} from './frame-fetcher.js';
import {type Frame, isWanted, readFrameIndex} from './frame-list.js';
import {
  describeFrame,
  isHead,
  once,
  type StoredLog,
  type StoredLogOptions,
  trySummarize
} from './stored-log.js';

/** This many failed fetches in a row mean that the host is down, not that frames are damaged. */
const MAX_FAILURES_IN_A_ROW = 5;

/** A folder with one file for each message: `1-frame` is the metadata, and the frames follow. */
export class FrameFolder implements StoredLog {
  readonly #folder: Folder;
  readonly #options: StoredLogOptions;
  readonly #fetcher: FrameFetcher;
  readonly #indexed: readonly Frame[] | null = null;

  constructor(folder: Folder, index: UnknownRecord | null, options: StoredLogOptions) {
    this.#folder = folder;
    this.#options = options;
    this.#fetcher = new FrameFetcher(folder, options.limits.maxMessageBytes);
    if (index) {
      const {frames, extension} = readFrameIndex(index, options.limits.maxIndexEntries);
      this.#indexed = frames;
      this.#fetcher.prefer(extension);
    }
  }

  readonly getHead = once(async (): Promise<SourceEntry | null> => {
    const first = await this.#getFirst();
    // A log with no metadata may start its frames at 1.
    return first && isHead(trySummarize(first.message, this.#options.limits)) ? first : null;
  });

  readonly getFrames = once(async (): Promise<readonly Frame[]> => {
    if (this.#indexed) return this.#indexed;
    const frames: Frame[] = [];
    // A frame that fails now is listed with no times, so that every read tries it, and tells.
    const onSkip = (name: string): unknown => frames.push({name});
    for await (const {name, message} of this.#fetchInOrder(await this.#findFrames(), {}, onSkip)) {
      frames.push(describeFrame(name, trySummarize(message, this.#options.limits)));
    }
    return frames;
  });

  async *read(request: SourceRequest, chosen?: readonly Frame[]): AsyncGenerator<SourceEntry> {
    const isWhole = request.start === undefined && request.end === undefined;
    const known = isWhole ? this.#indexed : await this.getFrames();
    const frames = chosen ?? known?.filter(frame => isWanted(frame, request));
    yield* this.#fetchInOrder(frames ?? (await this.#findFrames()), request);
  }

  readonly #getFirst = once(() => this.#fetcher.fetch('1-frame', this.#options.signal));

  /** With no index: the files that the folder lists, or else every number until one is missing. */
  async #findFrames(): Promise<Iterable<Frame>> {
    const first = (await this.#getFirst()) && !(await this.getHead()) ? 1 : 2;
    const names = await this.#folder.list?.();
    if (!names) return countFrames(first, this.#options.limits.maxIndexEntries);

    const byNumber = new Map<number, Frame>();
    for (const name of names.toSorted()) {
      const number = Number(FRAME_NAME.exec(name)?.[1]);
      if (number >= first && !byNumber.has(number)) byNumber.set(number, {name});
    }
    // The first number of each gap is listed too, so that reading it tells of the gap.
    const numbers = [...byNumber.keys()].sort((a, b) => a - b);
    for (const number of numbers.slice(0, -1)) {
      if (!byNumber.has(number + 1)) byNumber.set(number + 1, {name: `${number + 1}-frame`});
    }
    return [...byNumber].sort(([a], [b]) => a - b).map(([, frame]) => frame);
  }

  async *#fetchInOrder(
    frames: Iterable<Frame>,
    request: SourceRequest,
    onSkip?: (name: string) => void
  ) {
    const total = Array.isArray(frames) ? frames.length : null;
    const controller = linkAbort(request.signal, this.#options.signal);
    const {signal} = controller;
    const fetchFrame = async (frame: Frame): Promise<[Frame, FetchedFrame | XVIZError | null]> => [
      frame,
      await this.#fetcher.fetch(frame.name, signal).catch(keepXVIZError)
    ];
    const results = mapAhead(frames, fetchFrame, {
      limit: this.#options.prefetch,
      isEager: true,
      signal
    });

    let count = 0;
    let failures = 0;
    try {
      for await (const [{name, start, end}, result] of results) {
        count++;
        if (result && !(result instanceof XVIZError)) {
          failures = 0;
          yield {...result, start, end, fraction: total ? count / total : undefined};
          continue;
        }
        if (!result && total === null) return;
        const {code = 'missing-frame', message = 'the frame is missing'} = result ?? {};
        if (code === 'fetch-failed' && ++failures === MAX_FAILURES_IN_A_ROW) {
          throw new XVIZError(code, `cannot fetch from ${this.#folder.label}: ${message}`);
        }
        onSkip?.(name);
        const when = start === undefined ? {} : {timestamp: start};
        request.onDiagnostic?.({code, message: `${name}: ${message}; frame skipped`, ...when});
      }
    } finally {
      controller.abort();
    }
  }
}

function* countFrames(first: number, most: number): Generator<Frame> {
  for (let number = first; number < first + most; number++) yield {name: `${number}-frame`};
}

function keepXVIZError(error: unknown): XVIZError {
  if (error instanceof XVIZError) return error;
  throw error;
}
