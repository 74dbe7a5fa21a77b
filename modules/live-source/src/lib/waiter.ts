/** Lets async code wait for a condition that event handlers bring about. */
export class Waiter {
  readonly #sleepers = new Set<() => void>();

  /** Call after anything that a condition may depend on has changed. */
  readonly wake = (): void => {
    for (const sleeper of this.#sleepers) sleeper();
  };

  /** Rejects with the signal's reason, even if the condition already holds. */
  async until(isReady: () => unknown, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    while (!isReady()) {
      await this.next(signal);
      signal?.throwIfAborted();
    }
  }

  /** Resolves at the next wake, on abort, or after `timeoutMs`. */
  next(signal?: AbortSignal, timeoutMs?: number): Promise<void> {
    return new Promise(resolve => {
      const done = (): void => {
        this.#sleepers.delete(done);
        signal?.removeEventListener('abort', done);
        clearTimeout(timer);
        resolve();
      };
      const timer = timeoutMs === undefined ? undefined : setTimeout(done, timeoutMs);
      this.#sleepers.add(done);
      signal?.addEventListener('abort', done);
    });
  }
}
