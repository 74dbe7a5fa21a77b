const TICK_MS = 16;
/** A hidden tab gets no animation frames. It should go on from where it was, and not leap. */
const MAX_TICK_SECONDS = 0.5;

/** Ticks with the display, or in Node about as often. It holds a timer only while it runs. */
export class Clock {
  readonly #onTick: (seconds: number) => void;
  #cancel: (() => void) | null = null;
  #last = 0;

  constructor(onTick: (seconds: number) => void) {
    this.#onTick = onTick;
  }

  setRunning(isRunning: boolean): void {
    if (!isRunning) {
      this.#cancel?.();
      this.#cancel = null;
    } else if (!this.#cancel) {
      this.#last = performance.now();
      this.#schedule();
    }
  }

  #schedule(): void {
    if (typeof requestAnimationFrame === 'function') {
      const id = requestAnimationFrame(this.#tick);
      this.#cancel = () => cancelAnimationFrame(id);
    } else {
      const id = setTimeout(this.#tick, TICK_MS);
      this.#cancel = () => clearTimeout(id);
    }
  }

  readonly #tick = (): void => {
    const now = performance.now();
    const seconds = Math.min((now - this.#last) / 1000, MAX_TICK_SECONDS);
    this.#last = now;
    this.#schedule();
    this.#onTick(seconds);
  };
}
