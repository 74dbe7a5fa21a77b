import {
  StreamSynchronizer,
  type TimeWindow,
  type XVIZFrame,
  XVIZStreamBuffer
} from '@xviz-loaders/stream-buffer';
import type {XVIZPlayerOptions} from '../types.js';
import type {Buffer, Feed} from './feed.js';
import {checkNumber, DEFAULT_TIME_WINDOW} from './settings.js';

/** Makes the frame to show, and holds it while there is no whole one to take its place. */
export class FramePicker {
  frame: XVIZFrame<unknown> | null = null;
  lookAhead: number;
  holdLastValue: boolean;
  readonly #empty = makeEmptyFrame();
  readonly #timeWindow: TimeWindow;
  readonly #vehiclePoseStream: string | undefined;
  #buffer: Buffer = new XVIZStreamBuffer();
  #synchronizer: StreamSynchronizer<unknown>;

  constructor(options: XVIZPlayerOptions) {
    this.lookAhead = checkNumber('lookAhead', options.lookAhead ?? 0, 'finite and zero or more');
    this.holdLastValue = options.holdLastValue ?? false;
    this.#timeWindow = options.timeWindow ?? DEFAULT_TIME_WINDOW;
    this.#vehiclePoseStream = options.vehiclePoseStream;
    // Made now so that a bad time window is the constructor's error.
    this.#synchronizer = new StreamSynchronizer(this.#buffer, options);
  }

  get timeWindow(): TimeWindow {
    return this.holdLastValue ? Infinity : this.#timeWindow;
  }

  update({buffer, loaded}: Feed, time: number | null, hidden: ReadonlySet<string>): void {
    if (buffer !== this.#buffer) this.#use(buffer);
    if (time === null || !loaded || time < loaded.start) return;
    // A playhead that has outrun the data gets the latest frame there is.
    const frame = this.#synchronizer
      .setTimeWindow(this.timeWindow)
      .setLookAheadTimeOffset(this.lookAhead)
      .setTime(Math.min(time, loaded.end))
      .getCurrentFrame(hidden.size > 0 ? name => !hidden.has(name) : null);
    this.frame = frame ?? this.#empty;
  }

  clear(): void {
    this.frame = null;
    this.#use(new XVIZStreamBuffer());
  }

  #use(buffer: Buffer): void {
    const vehiclePoseStream = this.#vehiclePoseStream;
    this.#buffer = buffer;
    this.#synchronizer = new StreamSynchronizer(buffer, {vehiclePoseStream});
  }
}

/** After a seek into a quiet part of a log, the buffer has nothing and so makes no frame. */
function makeEmptyFrame(): XVIZFrame<unknown> | null {
  const buffer: Buffer = new XVIZStreamBuffer();
  buffer.insert({timestamp: 0});
  return new StreamSynchronizer(buffer).getCurrentFrame();
}
