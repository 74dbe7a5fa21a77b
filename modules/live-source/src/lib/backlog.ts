import type {StreamSet} from '@xviz-loaders/xviz';
import type {Packet} from './packet.js';
import {getMarkers, LaterValues, Markers} from './superseded.js';

type Waiting = {packet: Packet; since: number};

export type BacklogOptions = {
  /** Seconds. With `Infinity` nothing is ever dropped. */
  maxLag: number;
  maxBytes: number;
  onDrop: (count: number) => void;
};

/**
 * The messages waiting for a reader. One that keeps up gets them all, bursts included. One that
 * has fallen behind gets only what is not superseded, until it has caught up.
 */
export class Backlog {
  maxLag: number;
  readonly #maxBytes: number;
  readonly #onDrop: (count: number) => void;
  /** Emptied up to `#head`, because `shift` takes linear time on a long array. */
  #waiting: (Waiting | undefined)[] = [];
  #head = 0;
  #bytes = 0;
  #isBehind = false;
  #addedSinceThinning = 0;

  constructor({maxLag, maxBytes, onDrop}: BacklogOptions) {
    this.maxLag = maxLag;
    this.#maxBytes = maxBytes;
    this.#onDrop = onDrop;
  }

  get length(): number {
    return this.#waiting.length - this.#head;
  }

  get bytes(): number {
    return this.#bytes;
  }

  /** Seconds that the oldest message has waited. */
  get lag(): number {
    const oldest = this.#waiting[this.#head];
    return oldest ? (performance.now() - oldest.since) / 1000 : 0;
  }

  /** Over its limit with nothing left to drop, so the caller must stop adding. */
  get isFull(): boolean {
    // The oldest does not count, so that one message larger than the limit can still pass.
    return this.#bytes - (this.#waiting[this.#head]?.packet.size ?? 0) > this.#maxBytes;
  }

  push(packet: Packet): void {
    this.#waiting.push({packet, since: performance.now()});
    this.#bytes += packet.size;
    this.#addedSinceThinning++;
    this.#thinIfBehind();
  }

  take(): Packet | undefined {
    this.#thinIfBehind();
    const packet = this.#waiting[this.#head]?.packet;
    if (!packet) {
      this.#isBehind = false;
      return undefined;
    }
    this.#waiting[this.#head++] = undefined;
    this.#bytes -= packet.size;
    if (this.#head >= this.length) {
      this.#waiting = this.#waiting.slice(this.#head);
      this.#head = 0;
    }
    return packet;
  }

  clear(): void {
    this.#replace([]);
    this.#isBehind = false;
  }

  #thinIfBehind(): void {
    if (this.maxLag === Infinity || this.length < 2) return;
    this.#isBehind ||= this.isFull || this.lag > this.maxLag;
    // A long queue of what cannot be dropped is not walked again for every message.
    const isDue = this.isFull || this.#addedSinceThinning * 8 >= this.length;
    if (this.#isBehind && isDue && this.#addedSinceThinning > 0) this.#thin();
  }

  #thin(): void {
    const later = new LaterValues();
    const kept: Waiting[] = [];
    let markers: StreamSet[][] = [];
    let since = 0;
    let dropped = 0;
    const keepMarkers = (): void => {
      if (markers.length > 0) kept.push({packet: new Markers(markers.reverse().flat()), since});
      markers = [];
    };

    for (let index = this.#waiting.length - 1; index >= this.#head; index--) {
      const entry = this.#waiting[index] as Waiting;
      const {packet} = entry;
      const isFolded = packet instanceof Markers;
      if (!isFolded && !(later.isSuperseded(packet.summary.update) && kept.length > 0)) {
        keepMarkers();
        kept.push(entry);
        continue;
      }
      const sets = getMarkers(packet);
      if (sets.length > 0) markers.push(sets);
      since = entry.since;
      if (!isFolded) dropped++;
    }
    keepMarkers();
    this.#replace(kept.reverse());
    if (dropped > 0) this.#onDrop(dropped);
  }

  #replace(waiting: Waiting[]): void {
    this.#waiting = waiting;
    this.#head = 0;
    this.#bytes = waiting.reduce((total, {packet}) => total + packet.size, 0);
    this.#addedSinceThinning = 0;
  }
}
