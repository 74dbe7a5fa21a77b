import type {Limits} from '@xviz-loaders/xviz';
import {
  getMessageSize,
  type MessageSummary,
  summarizeMessage,
  toBytes
} from '@xviz-loaders/xviz/internal';

export const STATE_UPDATE = 'xviz/state_update';

/** Roughly what holding a message costs besides its bytes, so that tiny ones are bounded too. */
const OVERHEAD_BYTES = 256;

const HEAD_LENGTH = 64;
/** How a state update starts in JSON, GLB and protobuf, when its envelope names the type first. */
const UPDATE_HEAD = /^(\{\s*"type":\s*"|glTF.{16}\{"xviz":\{"type":"#?|PBE1\n.)xviz\/state_update/s;

/** An encoded message, looked into no further than is asked. */
export class Packet {
  readonly message: string | ArrayBuffer | Uint8Array;
  readonly size: number;
  readonly #limits: Partial<Limits> | undefined;
  #summary: MessageSummary | undefined;

  /** @param known The summary, where the caller has it, or else the limits to make it under. */
  constructor(
    message: Packet['message'],
    known: {summary?: MessageSummary; limits?: Partial<Limits>} = {}
  ) {
    this.message = message;
    this.size = getMessageSize(message) + OVERHEAD_BYTES;
    this.#summary = known.summary;
    this.#limits = known.limits;
  }

  /** Spares the usual update a scan, which for JSON would be a second pass over all of it. */
  get type(): string {
    return !this.#summary && UPDATE_HEAD.test(this.#getHead()) ? STATE_UPDATE : this.summary.type;
  }

  /** An unreadable message counts as an update with no time, and is left to the loader to explain. */
  get summary(): MessageSummary {
    try {
      this.#summary ??= summarizeMessage(this.message, this.#limits);
    } catch {
      this.#summary = {type: STATE_UPDATE};
    }
    return this.#summary;
  }

  #getHead(): string {
    if (typeof this.message === 'string') return this.message.slice(0, HEAD_LENGTH);
    const head = toBytes(this.message)?.subarray(0, HEAD_LENGTH);
    return Reflect.apply(String.fromCharCode, null, head ?? []);
  }
}
