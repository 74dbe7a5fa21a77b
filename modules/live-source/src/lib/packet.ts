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

/** How a state update starts in JSON and in protobuf, when its envelope names the type first. */
const UPDATE_HEAD = /^(\{\s*"type":\s*"|PBE1\n.)xviz\/state_update/;
const HEAD_LENGTH = 64;
/** In a GLB, the envelope comes after glTF's tables. */
const GLB_UPDATE = /xviz":\{"type":"#?xviz\/state_update"/;
const GLB_HEADER_BYTES = 20;
const MAX_GLB_HEAD_BYTES = 256 * 2 ** 10;

const decoder = new TextDecoder();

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
    return !this.#summary && isPlainlyUpdate(this.message) ? STATE_UPDATE : this.summary.type;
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
}

/** False says nothing: the message may still be an update, written some other way. */
function isPlainlyUpdate(message: Packet['message']): boolean {
  if (typeof message === 'string') return UPDATE_HEAD.test(message.slice(0, HEAD_LENGTH));
  const bytes = toBytes(message) as Uint8Array;
  const head = decoder.decode(bytes.subarray(0, HEAD_LENGTH));
  if (!head.startsWith('glTF') || bytes.length < GLB_HEADER_BYTES) return UPDATE_HEAD.test(head);
  const jsonBytes = new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true);
  const end = GLB_HEADER_BYTES + Math.min(jsonBytes, MAX_GLB_HEAD_BYTES);
  return GLB_UPDATE.test(decoder.decode(bytes.subarray(GLB_HEADER_BYTES, end)));
}
