import type {Waiter} from './waiter.js';

/** How long a reader may keep the thread before the socket gets a turn. */
const BUSY_MS = 16;
/** A socket that is quiet for this long has nothing waiting. */
const QUIET_MS = 3;

/**
 * A reader that blocks the thread would be handed messages one by one as the socket is read, with
 * the backlog out of sight in the network's buffers. This pulls it in, to where it can be dropped.
 */
export class CatchUp {
  #arrivals = 0;
  #arrivalsAtHandOver = -1;
  #handedOverAt = 0;
  #busyMs = 0;

  noteArrival(): void {
    this.#arrivals++;
  }

  noteHandOver(): void {
    this.#arrivalsAtHandOver = this.#arrivals;
    this.#handedOverAt = performance.now();
  }

  /** Call when the reader is back for more. */
  isDue(): boolean {
    const wasDeaf = this.#arrivals === this.#arrivalsAtHandOver;
    this.#busyMs = wasDeaf ? this.#busyMs + performance.now() - this.#handedOverAt : 0;
    return this.#busyMs > BUSY_MS;
  }

  /** Reads until the socket is quiet, for at most half the time that the reader took. */
  async run(waiter: Waiter, signal: AbortSignal): Promise<void> {
    const deadline = performance.now() + this.#busyMs / 2;
    this.#busyMs = 0;
    let before: number;
    do {
      before = this.#arrivals;
      await waiter.next(signal, QUIET_MS);
    } while (this.#arrivals > before && performance.now() < deadline && !signal.aborted);
  }
}
