import {
  type SourceEntry,
  type SourceRequest,
  type StateUpdate,
  type TimeRange,
  XVIZError,
  type XVIZMetadata,
  type XVIZSource
} from '@xviz-loaders/xviz';
import {
  encodeMessage,
  type FrameContents,
  iterateSource,
  linkAbort,
  once,
  selectHistory
} from '@xviz-loaders/xviz/internal';

/** A frame that is not made yet. `build` must not depend on any other frame having been built. */
export type BuiltFrame = {
  time: number;
  name: string;
  contents: FrameContents;
  build(request: SourceRequest): StateUpdate | Promise<StateUpdate>;
};

/** A log whose frames, in order of time, are made when they are read. */
export type BuiltLog = {
  metadata: XVIZMetadata;
  frames: BuiltFrame[];
  /** Called as each read starts, to tell `request.onDiagnostic` what the log lacks. */
  announce?(request: SourceRequest): Promise<void>;
};

/** About one screen refresh. */
const LONGEST_RUN_MS = 16;

/** All that is common to sources which make their frames on demand. */
export class BuiltSource implements XVIZSource {
  readonly #closing = new AbortController();
  readonly #open: () => Promise<BuiltLog>;

  constructor(open: () => Promise<BuiltLog>) {
    this.#open = once(open);
  }

  async getMetadata(): Promise<XVIZMetadata> {
    return (await this.#open()).metadata;
  }

  async getTimeRange(): Promise<TimeRange> {
    const {frames} = await this.#open();
    return {start: frames[0].time, end: frames[frames.length - 1].time};
  }

  async getFrameTimes(): Promise<number[]> {
    return [...new Set((await this.#open()).frames.map(frame => frame.time))];
  }

  async *read(request: SourceRequest = {}): AsyncGenerator<SourceEntry> {
    const {start = -Infinity, end = Infinity, streams} = request;
    const log = await this.#open();
    const frames = log.frames.filter(
      ({time, contents}) =>
        time >= start &&
        time <= end &&
        (!streams || contents.streams.some(s => streams.includes(s)))
    );
    await log.announce?.(request);
    yield* this.#build(frames, request);
  }

  async readHistory(
    time: number,
    request: SourceRequest = {}
  ): Promise<AsyncIterable<SourceEntry>> {
    const frames = (await this.#open()).frames.map(frame => ({...frame, end: frame.time}));
    return this.#build(selectHistory(frames, time, request) ?? [], request);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const head = {type: 'xviz/metadata', data: await this.getMetadata()};
    yield* iterateSource(head, this.read(), message => encodeMessage(message, 'glb'));
  }

  async close(): Promise<void> {
    this.#closing.abort(new XVIZError('closed', 'the source was closed'));
  }

  async *#build(frames: BuiltFrame[], request: SourceRequest): AsyncGenerator<SourceEntry> {
    const reading = linkAbort(request.signal, this.#closing.signal);
    const {signal} = reading;
    let pausedAt = performance.now();
    try {
      signal.throwIfAborted();
      for (const [index, {time, name, build}] of frames.entries()) {
        // Frames that need no I/O would otherwise keep a page from drawing, and a server from
        // answering, until the last was made.
        if (performance.now() - pausedAt > LONGEST_RUN_MS) {
          await new Promise(resolve => setTimeout(resolve));
          pausedAt = performance.now();
        }
        signal.throwIfAborted();
        const data = await build(request);
        signal.throwIfAborted();
        const fraction = (index + 1) / frames.length;
        yield {message: {type: 'xviz/state_update', data}, name, start: time, end: time, fraction};
      }
    } finally {
      reading.abort();
    }
  }
}
