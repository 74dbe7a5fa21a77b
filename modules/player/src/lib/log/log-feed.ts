import {XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import type {TimeRange} from '@xviz-loaders/xviz';
import type {LoadProgress} from '../../types.js';
import type {Buffer, Feed, FeedHost} from '../feed.js';
import {contains} from '../times.js';
import {LogReader} from './log-reader.js';
import {type Log, Stretch} from './stretch.js';

/** A move of up to this many seconds is playback or a drag, and not worth starting afresh for. */
const NEAR = 1;

/** Plays a source that has a time range. It decides when a move needs a new stretch. */
export class LogFeed implements Feed {
  readonly isLive = false;
  readonly range: TimeRange;
  readonly frameTimes: readonly number[] | null;
  readonly #host: FeedHost;
  readonly #log: Log;
  readonly #empty: Buffer = new XVIZStreamBuffer();
  #stretch: Stretch | null = null;
  #playhead = 0;

  /** @param first The time of the source's first message, which `range` may leave out. */
  constructor(host: FeedHost, range: TimeRange, first: number, frameTimes: number[] | null) {
    this.range = range;
    this.frameTimes = frameTimes;
    this.#host = host;
    this.#log = {range, frameTimes, reader: new LogReader(host, first, frameTimes)};
  }

  get buffer(): Buffer {
    return this.#stretch?.buffer ?? this.#empty;
  }

  get loaded(): TimeRange | null {
    return this.#stretch?.loaded ?? null;
  }

  get hasFinalFrame(): boolean {
    return contains(this.loaded, this.#playhead) && !this.#stretch?.progress;
  }

  get progress(): LoadProgress | null {
    const stretch = this.#stretch;
    if (!stretch || stretch.hasFailed) return null;
    const isAtHand = contains(stretch.loaded, this.#playhead);
    return isAtHand ? stretch.progress : {task: 'frame', fraction: null};
  }

  setPlayhead(time: number): void {
    const step = Math.abs(time - this.#playhead);
    this.#playhead = time;
    const stretch = this.#stretch;
    let isKept: boolean;
    if (!stretch) isKept = false;
    // An outside clock must not turn one failure into sixty requests a second.
    else if (stretch.hasFailed)
      isKept = contains(stretch.loaded, time) || (step > 0 && step <= NEAR);
    // Nor may it cancel every first frame before that has arrived.
    else isKept = stretch.loaded ? this.#isWithinReach(stretch.loaded) : step <= NEAR;

    if (isKept) stretch?.setPlayhead(time);
    else this.#restart();
  }

  refresh(): void {
    const stretch = this.#stretch;
    if (!stretch) return;
    const excluded = this.#host.getExcluded();
    for (const name of excluded) stretch.excluded.add(name);
    const lacksStream = [...stretch.excluded].some(name => !excluded.includes(name));
    if (lacksStream || this.#host.getReach() > stretch.reach) this.#restart();
  }

  retry(): void {
    if (this.#stretch?.hasFailed) this.#restart();
  }

  #isWithinReach({start, end}: TimeRange): boolean {
    return contains({start, end: end + NEAR}, this.#playhead);
  }

  #restart(): void {
    const last = this.#stretch;
    last?.stop();
    const stretch: Stretch = new Stretch(this.#host, this.#log, this.#playhead, () => {
      this.#host.onChange();
      if (stretch.loaded && !this.#isWithinReach(stretch.loaded)) {
        this.#restart();
        this.#host.onChange();
      }
    });
    this.#stretch = stretch;
    if (last?.hasFailed) this.#host.onError(null);
  }
}
