import {getValueKeys} from '@xviz-loaders/live-source/internal';
import type {UpdateSummary} from '@xviz-loaders/xviz/internal';
import type {Published} from './published.js';

/** For each stream, the updates that hold its value: one, or two just after a step back in time. */
type Holders = Map<string, Published[]>;

const updateOf = (message: Published): UpdateSummary => message.summary.update as UpdateSummary;

/** The updates that a late joiner needs: those with persistent data or a stream's latest value. */
export class LatestValues {
  /** Oldest first, each with how many streams it is kept for. */
  readonly #kept = new Map<Published, number>();
  readonly #persistent: Holders = new Map();
  readonly #passing: Holders = new Map();
  readonly #maxPassingBytes: number;
  #passingBytes = 0;

  /** @param maxPassingBytes Bounds a publisher that keeps making up new stream names. */
  constructor(maxPassingBytes: number) {
    this.#maxPassingBytes = maxPassingBytes;
  }

  [Symbol.iterator](): Iterator<Published> {
    return this.#kept.keys();
  }

  add(message: Published): void {
    const {update} = message.summary;
    if (!update) return;
    const isPersistent = update.updateType === 'PERSISTENT';
    if (update.updateType === 'COMPLETE') {
      for (const holder of new Set([...this.#passing.values()].flat())) this.#evict(holder);
    }
    if (update.streams.length === 0) return;

    const holders = isPersistent ? this.#persistent : this.#passing;
    this.#kept.set(message, update.streams.length);
    if (!isPersistent) this.#passingBytes += message.frame.size;
    for (const name of getValueKeys(update)) {
      const earlier = holders.get(name) ?? [];
      // One update from the past is a stray, and replaces nothing. Two are a clock that restarted.
      const isStray = earlier.length === 1 && updateOf(earlier[0]).end > update.end;
      if (!isStray) for (const holder of earlier) this.#release(holder);
      holders.set(name, isStray ? [earlier[0], message] : [message]);
    }
    for (const oldest of this.#passingBytes > this.#maxPassingBytes ? this.#kept.keys() : []) {
      if (this.#passingBytes <= this.#maxPassingBytes || oldest === message) break;
      if (updateOf(oldest).updateType !== 'PERSISTENT') this.#evict(oldest);
    }
  }

  #release(message: Published): void {
    const count = (this.#kept.get(message) ?? 0) - 1;
    if (count > 0) this.#kept.set(message, count);
    else this.#forget(message);
  }

  #evict(message: Published): void {
    for (const name of getValueKeys(updateOf(message))) {
      const others = this.#passing.get(name)?.filter(holder => holder !== message) ?? [];
      if (others.length > 0) this.#passing.set(name, others);
      else this.#passing.delete(name);
    }
    this.#forget(message);
  }

  #forget(message: Published): void {
    this.#kept.delete(message);
    if (updateOf(message).updateType !== 'PERSISTENT') this.#passingBytes -= message.frame.size;
  }
}
