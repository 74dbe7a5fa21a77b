import {XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import type {TimeRange} from '@xviz-loaders/xviz';
import type {LoadProgress} from '../../types.js';
import type {DecodedEntry, Slice} from '../decoder.js';
import {type Buffer, evict, type Feed, type FeedHost} from '../feed.js';
import {LiveTime} from './live-time.js';
import {Undecoded} from './undecoded.js';

const BEHIND_SHARE = 2 / 3;

/** Plays a source that has no time range: it takes all that comes, and keeps the newest. */
export class LiveFeed implements Feed {
  readonly isLive = true;
  readonly frameTimes = null;
  buffer: Buffer = new XVIZStreamBuffer();
  /** True once the source has ended or failed. */
  isOver = false;

  readonly #host: FeedHost;
  readonly #time = new LiveTime(slice => this.#keepStray(slice));
  readonly #undecoded: Undecoded;
  #start = Infinity;
  #playhead = -Infinity;
  #hasFailed = false;
  #hasOrdinary = false;
  /** How many runs of `#restore` are under way. */
  #restoring = 0;

  constructor(host: FeedHost) {
    this.#host = host;
    this.#undecoded = new Undecoded(host.settings.loadOptions.xviz);
    this.#read();
  }

  get range(): TimeRange | null {
    const end = this.#time.newest;
    return end === null ? null : {start: Math.min(this.#start, end), end};
  }

  get loaded(): TimeRange | null {
    return this.range;
  }

  get hasFinalFrame(): boolean {
    return this.#time.newest !== null;
  }

  get progress(): LoadProgress | null {
    const isWaiting = this.#restoring > 0 || (this.#time.newest === null && !this.isOver);
    return isWaiting ? {task: 'frame', fraction: null} : null;
  }

  setPlayhead(time: number): void {
    this.#playhead = time;
  }

  refresh(): void {
    const taken = this.#undecoded.take(this.#host.withAliases(this.#host.getExcluded()));
    if (taken.length === 0) return;
    this.#restoring++;
    this.#restore(taken)
      .catch(this.#host.onError)
      .finally(() => {
        this.#restoring--;
        this.#host.onChange();
      });
  }

  retry(): void {
    if (!this.#hasFailed) return;
    this.#hasFailed = this.isOver = false;
    this.#read();
    this.#host.onError(null);
  }

  #read(): void {
    this.#consume().then(this.#host.onEnd, error => {
      this.#hasFailed = true;
      this.#host.onError(error);
    });
  }

  async #consume(): Promise<void> {
    const host = this.#host;
    const {source, signal, onDiagnostic} = host;
    try {
      const entries = source.read({signal, onDiagnostic});
      for await (const decoded of host.decoder.decodeAll(entries, signal)) {
        signal.throwIfAborted();
        host.onDecoded(decoded);
        for (const slice of decoded.slices) this.#take(slice);
        if (decoded.excluded.length > 0) this.#keepHidden(decoded);
        this.#evict();
        host.onChange();
      }
    } finally {
      this.isOver = true;
      this.#time.flush();
    }
  }

  #keepHidden({entry, excluded, slices}: DecodedEntry): void {
    const update = this.#undecoded.add(entry, this.#host.withAliases(excluded));
    if (!update) return;
    // A message of nothing but hidden streams decodes to nothing, yet it tells the time.
    if (slices.length === 0) {
      const {end: timestamp, updateType} = update;
      this.#take({timestamp, updateType, streams: {}, poses: {}, links: {}});
    }
    // A stream may have been shown while this message was in a worker.
    if (excluded !== this.#host.getExcluded()) this.refresh();
  }

  #take(slice: Slice): void {
    const before = this.#time.newest ?? 0;
    const verdict = this.#time.judge(slice);
    if (verdict.kind === 'held') return;
    if (verdict.kind === 'restart') this.#restart(verdict.slices, before);
    if (verdict.kind === 'usual' && !this.#hasOrdinary) {
      // Persistent updates alone give a time to show, but the session starts with the first other one.
      this.#hasOrdinary = slice.updateType !== 'PERSISTENT';
      if (this.#hasOrdinary || this.#start === Infinity) this.#setStart(slice.timestamp);
    }
    for (const each of verdict.kind === 'usual' ? [slice] : verdict.slices) this.#insert(each);
  }

  #restart(slices: Slice[], oldTime: number): void {
    const time = slices.find(slice => slice.updateType !== 'PERSISTENT')?.timestamp ?? oldTime;
    const lasting = this.buffer
      .getTimeslices({end: time})
      .filter(s => s.updateType === 'PERSISTENT');
    this.buffer = new XVIZStreamBuffer();
    this.#setStart(time);
    for (const slice of lasting) this.buffer.insert(slice);
    this.#undecoded.restart(time, oldTime);
    const message = `the sender's clock went back from ${oldTime} to ${time}; playing on from there`;
    this.#host.onDiagnostic({code: 'clock-restart', message, timestamp: time});
  }

  /** One from a sensor whose clock is a little fast is shown when its time comes. */
  #keepStray(slice: Slice): void {
    const {timestamp} = slice;
    if (timestamp - (this.#time.newest ?? 0) <= this.#host.settings.bufferLength) {
      this.#insert(slice);
      return;
    }
    const message = `the timestamp ${timestamp} is far ahead of those around it; update skipped`;
    this.#host.onDiagnostic({code: 'stray-timestamp', message, timestamp});
  }

  #insert(slice: Slice): void {
    this.buffer.insertHistory(slice);
    this.#host.onInsert(slice);
  }

  #setStart(time: number): void {
    this.#start = time;
    this.buffer.updateFixedBuffer(time, Infinity);
  }

  /** New data is never refused, so a playhead that stands still is in the end left behind. */
  #evict(): void {
    const {newest} = this.#time;
    if (newest === null) return;
    const {bufferLength, maxBytes} = this.#host.settings;
    const playhead = Math.min(this.#playhead, newest);
    const start = Math.max(playhead - BEHIND_SHARE * bufferLength, newest - bufferLength);
    if (start > this.#start) this.#setStart(start);

    // Messages that wait undecoded get half of the budget before they push out the rest.
    const undecoded = this.#undecoded;
    if (undecoded.hasGrown) undecoded.dropBefore(this.#start);
    if (undecoded.bytes > maxBytes / 2 && this.#start < newest) {
      this.#setStart(this.#start + (newest - this.#start) / 4);
      undecoded.dropBefore(this.#start);
    }
    this.#start = evict(this.buffer, this.#start, newest, maxBytes - undecoded.bytes);
  }

  async #restore(taken: ReturnType<Undecoded['take']>): Promise<void> {
    const {buffer} = this;
    const slices: Slice[] = [];
    // Newer data keeps coming meanwhile, so all of this goes in at once.
    for (const {entry, streams} of taken) {
      const decoded = await this.#host.decoder.decode(entry, {streams, excludeStreams: []});
      this.#host.signal.throwIfAborted();
      this.#host.onDecoded(decoded);
      slices.push(...decoded.slices);
    }
    for (const slice of slices) {
      // The rest of a complete state is in the buffer already, and this is added to it.
      const isPersistent = slice.updateType === 'PERSISTENT';
      buffer.insertHistory(isPersistent ? slice : {...slice, updateType: 'INCREMENTAL'});
    }
  }
}
