import {type TimeRange, XVIZError} from '@xviz-loaders/xviz';
import type {TimesliceInput, XVIZStreamBufferOptions} from './buffer-types.js';
import {checkNumber} from './check-number.js';
import {withDefaults} from './store/combine-timeslices.js';
import {nextCut} from './store/next-cut.js';
import {Store} from './store/store.js';
import {clipRanges, joinRanges} from './time-ranges.js';

const UPDATE_TYPES = ['INCREMENTAL', 'COMPLETE', 'PERSISTENT'];

/** Makes every change to a store, and holds it to its limits. An absent limit is infinite. */
export class Retention {
  store = new Store();
  version = 0;
  start = -Infinity;
  end = Infinity;
  isFixed = false;
  /** What `markLoaded` was told, less what was evicted since. */
  marked: TimeRange[] = [];
  readonly maxLength: number;
  readonly #maxBytes: number;
  readonly #startOffset: number;
  readonly #endOffset: number;
  readonly #onEvict: XVIZStreamBufferOptions['onEvict'];
  /** Until there is a playhead, the newest data matters most. */
  #playhead = Infinity;

  constructor({startOffset, endOffset, maxLength, maxBytes, onEvict}: XVIZStreamBufferOptions) {
    this.#startOffset = checkNumber('startOffset', startOffset ?? -Infinity, -Infinity, 0);
    this.#endOffset = checkNumber('endOffset', endOffset ?? Infinity, 0, Infinity);
    // To @xviz/parser, a length of 0 is no limit.
    this.maxLength = checkNumber('maxLength', maxLength ?? 0, 0, Infinity) || Infinity;
    this.#maxBytes = checkNumber('maxBytes', maxBytes ?? Infinity, 0, Infinity);
    this.#onEvict = onEvict;
  }

  get hasOffsets(): boolean {
    return this.#startOffset > -Infinity || this.#endOffset < Infinity;
  }

  /** Returns whether the timeslice was kept. */
  insert(timeslice: TimesliceInput<unknown>, isHistory: boolean): boolean {
    const time = checkNumber("A timeslice's timestamp", timeslice?.timestamp);
    const slice = withDefaults(timeslice);
    if (!UPDATE_TYPES.includes(slice.updateType)) {
      const problem = `updateType is ${slice.updateType}, but must be ${UPDATE_TYPES.join(' or ')}`;
      throw new XVIZError('bad-argument', `The timeslice at ${time}: ${problem}`);
    }
    const isPersistent = slice.updateType === 'PERSISTENT';
    if (!isPersistent && (time > this.end || (time < this.start && !isHistory))) return false;
    if (this.store.put(slice)) this.version++;
    // Not an eviction to report: nothing that was loaded goes.
    if (time <= this.start) this.store.dropBefore(this.start);
    return !this.#shrink() || isPersistent || this.store.ordinary.get(time) !== undefined;
  }

  mark(range: TimeRange): void {
    this.marked = joinRanges([...this.marked, ...clipRanges([range], this.start, this.end)]);
    this.version++;
  }

  clear(): void {
    this.store = new Store();
    this.marked = [];
    this.version++;
  }

  setPlayhead(time: number): void {
    this.#playhead = time;
    if (this.hasOffsets) this.#setRange(time + this.#startOffset, time + this.#endOffset);
    this.#shrink();
  }

  fix({start, end}: TimeRange): void {
    this.isFixed = true;
    this.#setRange(start, end);
  }

  #setRange(start: number, end: number): void {
    this.start = start;
    this.end = end;
    this.#keepOnly(start, end);
  }

  /** Evicts until length and bytes fit. Returns whether it had to. */
  #shrink(): boolean {
    let hasCut = false;
    while (this.#isOverLimit()) {
      const cut = nextCut(this.store, this.#playhead);
      if (!cut) break;
      this.#keepOnly(cut[0], cut[1]);
      hasCut = true;
    }
    return hasCut;
  }

  #isOverLimit(): boolean {
    const {store} = this;
    // A fixed range already fits, and measuring it again could differ by a rounding error.
    if (!this.isFixed && store.ordinary.last - store.ordinary.first > this.maxLength) return true;
    return this.#maxBytes < Infinity && store.byteLength > this.#maxBytes;
  }

  #keepOnly(start: number, end: number): void {
    const {store} = this;
    const hasCutHeld = store.heldUntil > end;
    const back = store.dropAfter(end);
    const front = store.dropBefore(start);
    const hasCutMarks = this.marked.some(range => range.start < start || range.end > end);
    if (hasCutMarks) this.marked = clipRanges(this.marked, start, end);
    if (front || back || hasCutHeld || hasCutMarks) this.version++;
    if (front) this.#onEvict?.(front);
    if (back) this.#onEvict?.(back);
  }
}
