import type {UpdateSummary} from '@xviz-loaders/xviz/internal';
import {getChunkSize} from './chunk-size.js';
import type {StoredMessage} from './container-writer.js';

/** A larger message is worth a request of its own. */
const MAX_MESSAGE_BYTES = 256 * 1024;
const MAX_TOTAL_BYTES = 32 * 2 ** 20;
/** A message is copied if it is in force for this many messages, and this many times its size. */
const MIN_MESSAGES = 8;
const MIN_SIZES = 32;
/** Stands for all the streams that a complete state clears. */
const CLEARED = Symbol('cleared');

type Candidate = {message: StoredMessage; position: number; streamCount: number};

/**
 * Picks the messages that stay in force long after they were written: persistent updates, and the
 * values of slow streams. A seek needs them, and they lie all over the file, so copies are stored
 * together. They are ordered by when they are replaced, which puts those of one time side by side.
 */
export class HistoryKeeper {
  readonly #persistent = new Map<string | symbol, Candidate>();
  readonly #passing = new Map<string | symbol, Candidate>();
  readonly #chosen: StoredMessage[] = [];
  #heldBytes = 0;
  #position = 0;
  #number = 0;

  add(message: StoredMessage, update: UpdateSummary | undefined): void {
    const size = message.data.length;
    this.#number = message.sequence;
    if (update) {
      const isComplete = update.updateType === 'COMPLETE';
      if (isComplete) this.#releaseAll(this.#passing);
      const latest = update.updateType === 'PERSISTENT' ? this.#persistent : this.#passing;
      const streams = isComplete ? [CLEARED] : update.streams;
      const fits = size <= MAX_MESSAGE_BYTES && this.#heldBytes + size <= MAX_TOTAL_BYTES;
      const candidate = {message, position: this.#position, streamCount: streams.length};
      if (fits && streams.length > 0) this.#heldBytes += size;
      for (const stream of streams) {
        this.#release(latest.get(stream));
        if (fits) latest.set(stream, candidate);
        else latest.delete(stream);
      }
    }
    this.#position += size;
  }

  finish(): StoredMessage[] {
    this.#releaseAll(this.#passing);
    this.#releaseAll(this.#persistent);
    return this.#chosen;
  }

  #releaseAll(latest: Map<string | symbol, Candidate>): void {
    for (const candidate of latest.values()) this.#release(candidate);
    latest.clear();
  }

  #release(candidate: Candidate | undefined): void {
    if (!candidate || --candidate.streamCount > 0) return;
    const {message, position} = candidate;
    const size = message.data.length;
    // One that is replaced sooner is never far from the chunk that a seek fetches anyway.
    const near = Math.max(getChunkSize(this.#position), size * MIN_SIZES);
    const isLasting =
      this.#position - position > near && this.#number - message.sequence >= MIN_MESSAGES;
    if (isLasting) this.#chosen.push(message);
    else this.#heldBytes -= size;
  }
}
