export type MapAheadOptions = {
  /** The most items that may be taken from the input and not yet delivered. */
  limit: number;
  /** Keeps that many in hand. Otherwise more are taken only while the consumer is waiting. */
  isEager?: boolean;
  signal?: AbortSignal;
};

type Slot<T> = {outcome?: {value: T} | {error: unknown}};

/**
 * Maps items with several in flight, and delivers the results in order. A finished result never
 * waits for the next item, which on a live input may be long in coming.
 */
export async function* mapAhead<T, R>(
  input: AsyncIterable<T> | Iterable<T>,
  map: (item: T) => R | Promise<R>,
  {limit, isEager = false, signal}: MapAheadOptions
): AsyncGenerator<R> {
  const iterator =
    Symbol.asyncIterator in input ? input[Symbol.asyncIterator]() : input[Symbol.iterator]();
  const slots: Slot<R>[] = [];
  let isPulling = false;
  let isDone = false;
  let resume = (): void => {};
  const wake = (): void => resume();

  function start(item: T): void {
    const result = map(item);
    const slot: Slot<R> = result instanceof Promise ? {} : {outcome: {value: result}};
    slots.push(slot);
    if (!(result instanceof Promise)) return;
    const settle = (outcome: Slot<R>['outcome']): void => {
      slot.outcome = outcome;
      wake();
    };
    result.then(
      value => settle({value}),
      error => settle({error})
    );
  }

  async function pull(): Promise<void> {
    if (isPulling) return;
    isPulling = true;
    try {
      while (!isDone && slots.length < limit) {
        const next = await iterator.next();
        if (next.done) isDone = true;
        else if (!isDone) start(next.value);
        wake();
        if (!isEager) break;
      }
    } catch (error) {
      isDone = true;
      slots.push({outcome: {error}});
      wake();
    }
    isPulling = false;
  }

  signal?.addEventListener('abort', wake);
  try {
    while (slots.length > 0 || !isDone) {
      signal?.throwIfAborted();
      const outcome = slots[0]?.outcome;
      if (outcome) {
        slots.shift();
        if ('error' in outcome) throw outcome.error;
        if (isEager) void pull();
        yield outcome.value;
      } else {
        await new Promise<void>(resolve => {
          resume = resolve;
          void pull();
        });
      }
    }
    signal?.throwIfAborted();
  } finally {
    isDone = true;
    signal?.removeEventListener('abort', wake);
    // An input that is waiting for data closes only once the wait is over, so do not wait for that.
    const closing = Promise.resolve(iterator.return?.()).catch(() => {});
    if (!isPulling) await closing;
  }
}
