import {
  StreamSynchronizer,
  type TimeWindow,
  type XVIZFrame,
  XVIZStreamBuffer
} from '@xviz-loaders/stream-buffer';
import type {XVIZPlayerOptions} from '../types.js';
import type {Buffer, Feed} from './feed.js';
import {checkNumber, DEFAULT_TIME_WINDOW} from './settings.js';

type Parts = Partial<Pick<XVIZFrame<unknown>, 'streams' | 'poses' | 'links'>>;

/** Makes the frame to show, and holds it while there is no whole one to take its place. */
export class FramePicker {
  frame: XVIZFrame<unknown> | null = null;
  lookAhead: number;
  holdLastValue: boolean;
  /** After a seek into a quiet part of a log, the buffer has nothing and so makes no frame. */
  readonly #empty: XVIZFrame<unknown> | null;
  readonly #timeWindow: TimeWindow;
  readonly #vehiclePoseStream: string | undefined;
  #buffer: Buffer = new XVIZStreamBuffer();
  #synchronizer: StreamSynchronizer<unknown>;
  #held: {frame: XVIZFrame<unknown>; hidden: ReadonlySet<string> | null} | null = null;

  constructor(options: XVIZPlayerOptions) {
    this.lookAhead = checkNumber('lookAhead', options.lookAhead ?? 0, 'finite and zero or more');
    this.holdLastValue = options.holdLastValue ?? false;
    this.#timeWindow = options.timeWindow ?? DEFAULT_TIME_WINDOW;
    this.#vehiclePoseStream = options.vehiclePoseStream;
    this.#empty = this.#copy({});
    // Made now so that a bad time window is the constructor's error.
    this.#synchronizer = new StreamSynchronizer(this.#buffer, options);
  }

  get timeWindow(): TimeWindow {
    return this.holdLastValue ? Infinity : this.#timeWindow;
  }

  update({buffer, loaded}: Feed, time: number | null, hidden: ReadonlySet<string>): void {
    if (buffer !== this.#buffer) this.#use(buffer);
    if (time === null || !loaded || time < loaded.start) {
      this.#hold(hidden);
      return;
    }
    this.#held = null;
    // A playhead that has outrun the data gets the latest frame there is.
    const frame = this.#synchronizer
      .setTimeWindow(this.timeWindow)
      .setLookAheadTimeOffset(this.lookAhead)
      .setTime(Math.min(time, loaded.end))
      .getCurrentFrame(hidden.size > 0 ? name => !hidden.has(name) : null);
    this.frame = frame ?? this.#empty;
  }

  clear(): void {
    this.frame = this.#held = null;
    this.#use(new XVIZStreamBuffer());
  }

  /** The data of a held frame may be gone, so streams are hidden and shown in a copy of it. */
  #hold(hidden: ReadonlySet<string>): void {
    if (!this.frame) return;
    this.#held ??= {frame: this.frame, hidden: null};
    const {frame} = this.#held;
    if (this.#held.hidden === hidden) return;
    this.#held.hidden = hidden;
    const isWhole = [...hidden].every(name => !(name in frame.streams));
    this.frame = isWhole ? frame : this.#copy(frame, hidden);
  }

  #copy({streams, poses, links}: Parts, hidden?: ReadonlySet<string>): XVIZFrame<unknown> | null {
    const buffer: Buffer = new XVIZStreamBuffer();
    buffer.insert({timestamp: 0, streams, poses, links});
    return new StreamSynchronizer(buffer, {vehiclePoseStream: this.#vehiclePoseStream})
      .setLookAheadTimeOffset(this.lookAhead)
      .getCurrentFrame(name => !hidden?.has(name));
  }

  #use(buffer: Buffer): void {
    const vehiclePoseStream = this.#vehiclePoseStream;
    this.#buffer = buffer;
    this.#synchronizer = new StreamSynchronizer(buffer, {vehiclePoseStream});
  }
}
