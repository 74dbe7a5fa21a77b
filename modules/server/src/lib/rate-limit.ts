const BURST_SECONDS = 2;

/** A token bucket. */
export class RateLimit {
  readonly #perSecond: number;
  /** Seconds' worth of messages that are used up. */
  #debt = 0;
  #lastTime = performance.now();

  constructor(perSecond: number) {
    this.#perSecond = perSecond;
  }

  /** Counts one message. False if it is one too many. */
  allow(): boolean {
    const now = performance.now();
    const owed = Math.max(0, this.#debt - (now - this.#lastTime) / 1000);
    this.#debt = owed + 1 / this.#perSecond;
    this.#lastTime = now;
    return owed < BURST_SECONDS;
  }
}
