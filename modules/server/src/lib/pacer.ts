import {setImmediate, setTimeout} from 'node:timers/promises';
import type {PlayOptions} from '../types.js';

/** How long one loop over messages may keep the thread from everyone else. */
const TURN_MS = 4;
/** A replay skips a longer gap in its timestamps, which a stray one would make endless. */
const MAX_GAP_SECONDS = 5;
/** After a longer hold-up the schedule moves on, rather than make up for it in a rush. */
const MAX_LATE_MS = 250;

/** Spaces messages out, by a fixed delay or by their timestamps. */
export class Pacer {
  readonly #options: PlayOptions;
  readonly #signal: AbortSignal | undefined;
  #turnStart = performance.now();
  #due: number | null = null;
  #time: number | undefined;

  constructor(options: PlayOptions, signal?: AbortSignal) {
    this.#options = options;
    this.#signal = signal;
  }

  /** Gives sockets and timers a turn now and then. A source in memory never would. */
  async share(): Promise<void> {
    if (performance.now() - this.#turnStart > TURN_MS) {
      await setImmediate();
      this.#turnStart = performance.now();
    }
    this.#signal?.throwIfAborted();
  }

  /** Waits until the next message is due. The first is due at once. */
  async wait(time?: number): Promise<void> {
    const {delay, speed = 1} = this.#options;
    const seconds = delay ?? this.#advance(time) / speed;
    const now = performance.now();
    this.#due = this.#due === null ? now : Math.max(this.#due + seconds * 1000, now - MAX_LATE_MS);
    if (this.#due > now) await setTimeout(this.#due - now, undefined, {signal: this.#signal});
  }

  /** For a source that starts again. */
  rewind(): void {
    this.#time = undefined;
  }

  #advance(time: number | undefined): number {
    if (time === undefined) return 0;
    const gap = time - (this.#time ?? time);
    const isJump = Math.abs(gap) > MAX_GAP_SECONDS;
    if (gap >= 0 || isJump) this.#time = time;
    return isJump ? 0 : Math.max(gap, 0);
  }
}
