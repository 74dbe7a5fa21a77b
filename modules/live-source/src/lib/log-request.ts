import type {CustomEnvelope} from '@xviz-loaders/xviz';
import {toBytes} from '@xviz-loaders/xviz/internal';
import {EXTENSION} from './extension.js';
import {type Packet, STATE_UPDATE} from './packet.js';

export type Query = {
  type: 'xviz/transform_log' | 'xviz/transform_point_in_time' | typeof EXTENSION.history;
  data: {
    start_timestamp?: number;
    end_timestamp?: number;
    query_timestamp?: number;
    desired_streams?: readonly string[];
  };
};

const MAX_WINDOW_BYTES = 16 * 2 ** 20;
/** How many messages in a row that are no updates are remembered. */
const MAX_OTHERS = 256;
/** A larger one is told by its type and size alone. */
const MAX_KEY_BYTES = 4096;

/**
 * One request to a log server, and how far its answer has come, so that a new connection can go
 * on from there. An `XVIZServer` is told how many updates to skip. Any other is asked again from
 * the last time seen, and what it repeats is left out here.
 */
export class LogRequest {
  readonly id: string;
  readonly query: Query;
  /** Whether the present connection has been asked. */
  isSent = false;
  isDone = false;

  readonly #windowBytes: number;
  #isCounted: boolean | undefined;
  #received = 0;
  #consumed = 0;
  #unackedBytes = 0;
  #newest = -Infinity;
  /** The most that an update has been behind the newest before it. */
  #disorder = 0;
  /** The updates that asking again would bring again. */
  #recent: {start: number; key: string}[] = [];
  #repeats: {from: number; keys: string[]} | null = null;
  /** The same for messages of other types, each with the time of the updates that it came among. */
  #recentOthers: {start: number; key: string}[] = [];
  #repeatedOthers: string[] = [];

  constructor(id: string, query: Query, maxBufferBytes: number) {
    this.id = id;
    this.query = query;
    this.#windowBytes = Math.min(maxBufferBytes / 2, MAX_WINDOW_BYTES);
  }

  /** Whether the server holds back for acknowledgements. */
  get isCounted(): boolean {
    return this.#isCounted === true;
  }

  /** The message that asks for the rest. Null if it began with an `XVIZServer` and this is none. */
  ask(isExtended: boolean): CustomEnvelope | null {
    const {type, data} = this.query;
    if (this.#received === 0) this.#isCounted = isExtended;
    if (!isExtended && (this.#isCounted || type === EXTENSION.history)) return null;
    this.isSent = true;
    this.#repeatedOthers = this.#recentOthers.map(({key}) => key);
    if (this.#isCounted) {
      return {type, data: {id: this.id, ...data, skip: this.#received, window: this.#windowBytes}};
    }
    if (this.#recent.length === 0) return {type, data: {id: this.id, ...data}};
    const from = this.#newest - this.#disorder;
    this.#repeats = {from, keys: this.#recent.map(({key}) => key)};
    const start = Math.min(from, data.end_timestamp ?? Infinity);
    return {type, data: {id: this.id, ...data, start_timestamp: start}};
  }

  /** Notes a message. False if it has come before. */
  accept(packet: Packet): boolean {
    if (packet.type !== STATE_UPDATE) return this.#trackOther(packet);
    if (!this.#isCounted && !this.#track(packet)) return false;
    this.#received++;
    if (!this.#repeats) this.#repeatedOthers = [];
    const from = this.#isCounted ? Infinity : this.#newest - this.#disorder;
    this.#recentOthers = this.#recentOthers.filter(({start}) => start >= from);
    // The protocol answers this one with a single update, and perhaps no done message.
    if (!this.#isCounted && this.query.type === 'xviz/transform_point_in_time') this.isDone = true;
    return true;
  }

  /** Notes that the reader took an update. Returns an acknowledgement when one is due. */
  consume(packet: Packet): CustomEnvelope | null {
    this.#consumed++;
    this.#unackedBytes += packet.size;
    const isDue = this.#unackedBytes >= this.#windowBytes / 4;
    if (!this.#isCounted || !this.isSent || this.isDone || !isDue) return null;
    this.#unackedBytes = 0;
    return {type: EXTENSION.ack, data: {id: this.id, count: this.#consumed}};
  }

  /** These cannot be counted, because the server's application may send its own among them. */
  #trackOther(packet: Packet): boolean {
    const {type, size, message} = packet;
    const key = `${type} ${size} ${size > MAX_KEY_BYTES ? '' : (toBytes(message) ?? message)}`;
    if (remove(this.#repeatedOthers, key)) return false;
    if (this.#recentOthers.push({start: this.#newest, key}) > MAX_OTHERS)
      this.#recentOthers.shift();
    return true;
  }

  #track(packet: Packet): boolean {
    const {update} = packet.summary;
    const start = update?.start ?? this.#newest;
    const key = JSON.stringify([update?.start, update?.end, update?.streams, packet.size]);
    if (this.#repeats) {
      const {from, keys} = this.#repeats;
      if (remove(keys, key) || start < from) return false;
      if (start > this.#newest) this.#repeats = null;
    }
    // A map stamped 0 in mid-log is no reason to go back to the start.
    const isPersistent = update?.updateType === 'PERSISTENT';
    if (start > this.#newest) this.#newest = start;
    else if (!isPersistent) this.#disorder = Math.max(this.#disorder, this.#newest - start || 0);
    this.#recent.push({start, key});
    while (this.#recent[0].start < this.#newest - this.#disorder && this.#recent.length > 1) {
      this.#recent.shift();
    }
    return true;
  }
}

/** Returns whether it was there. */
function remove(keys: string[], key: string): boolean {
  const index = keys.indexOf(key);
  if (index >= 0) keys.splice(index, 1);
  return index >= 0;
}
