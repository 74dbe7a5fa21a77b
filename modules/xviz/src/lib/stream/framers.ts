/** Each framer follows one message through any number of chunks, to find where it ends. */
import {readUint32} from '../bytes.js';
import {GLB_HEADER_BYTES} from '../glb/read-glb.js';
import {
  BACKSLASH,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  OPEN_LIST,
  OPEN_OBJECT,
  QUOTE
} from '../json/json-scanner.js';
import {checkMessageSize} from '../limits.js';
import {WIRE} from '../protobuf/wire-reader.js';

export const NEWLINE = 0x0a;
const SLASH = 0x2f;

export type Framer = {
  readonly name: string;
  /** Whether the message is whole if the input ends here. */
  readonly mayEnd: boolean;
  /** Where in the chunk the message ends, or -1 when it goes on. */
  feed(chunk: Uint8Array): number;
};

export class GLBFramer implements Framer {
  readonly name = 'GLB';
  readonly mayEnd = false;
  readonly #header = new Uint8Array(12);
  readonly #maxBytes: number;
  #seen = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  feed(chunk: Uint8Array): number {
    const before = this.#seen;
    if (before < 12) this.#header.set(chunk.subarray(0, 12 - before), before);
    this.#seen += chunk.length;
    if (this.#seen < 12) return -1;
    const length = Math.max(readUint32(this.#header, 8), GLB_HEADER_BYTES);
    checkMessageSize(length, this.#maxBytes);
    return this.#seen >= length ? length - before : -1;
  }
}

export class JSONFramer implements Framer {
  readonly name = 'JSON';
  readonly mayEnd = false;
  /** How many line breaks the message has had. */
  lines = 0;
  readonly #followsLine: boolean;
  #depth = 0;
  #isInString = false;
  #isEscaped = false;
  #isAtLineStart = false;
  #lastToken = 0;

  /** @param followsLine Whether the message before this one was a single line. */
  constructor(followsLine: boolean) {
    this.#followsLine = followsLine;
  }

  feed(chunk: Uint8Array): number {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (this.#isAtLineStart && byte === OPEN_OBJECT && this.#isBrokenOff()) return at;
      this.#isAtLineStart = byte === NEWLINE;
      if (byte === NEWLINE) {
        this.lines++;
      } else if (this.#isInString) {
        this.#isInString = this.#isEscaped || byte !== QUOTE;
        this.#isEscaped = !this.#isEscaped && byte === BACKSLASH;
      } else if (byte > 0x20) {
        this.#lastToken = byte;
        if (byte === QUOTE) this.#isInString = true;
        else if ((byte | 0x20) === OPEN_OBJECT) this.#depth++;
        else if ((byte | 0x20) === CLOSE_OBJECT && --this.#depth === 0) return at + 1;
      }
    }
    return -1;
  }

  /** A damaged line must not swallow the lines after it. */
  #isBrokenOff(): boolean {
    if (this.#followsLine && this.lines === 1) {
      this.lines = 0;
      return true;
    }
    return this.#isInString || ![OPEN_LIST, COMMA, COLON].includes(this.#lastToken);
  }
}

/**
 * A `PBE1` message does not state its length. An envelope ends with its second field, and a bare
 * message at the first byte that is no tag of its own, which is how every other message starts.
 */
export class ProtobufFramer implements Framer {
  readonly name = 'protobuf';
  readonly #maxBytes: number;
  /** Bytes left of the magic, or of a field's value. */
  #remaining = 4;
  /** Zero between fields. */
  #tag = 0;
  #length = 0;
  #lengthScale = 1;
  #fields = 0;
  #isEnvelope = false;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  get mayEnd(): boolean {
    return this.#remaining === 0 && this.#tag === 0 && this.#fields > 0 && !this.#isEnvelope;
  }

  feed(chunk: Uint8Array): number {
    let at = 0;
    while (at < chunk.length) {
      if (this.#remaining > 0) {
        const value = chunk.subarray(at, at + this.#remaining);
        if (this.#fields === 1 && this.#tag === 0x0a) this.#isEnvelope ||= value.includes(SLASH);
        at += value.length;
        this.#remaining -= value.length;
        if (this.#remaining === 0) this.#tag = 0;
      } else if (this.#tag !== 0) {
        this.#readVarintByte(chunk[at++]);
      } else if (isTopLevelTag(chunk[at])) {
        this.#tag = chunk[at++];
        this.#fields++;
        this.#length = 0;
        this.#lengthScale = 1;
      } else {
        return at;
      }
      if (this.#isEnvelope && this.#fields === 2 && this.#tag === 0) return at;
    }
    return -1;
  }

  #readVarintByte(byte: number): void {
    if (byte & 0x7f) this.#length += (byte & 0x7f) * this.#lengthScale;
    this.#lengthScale *= 128;
    if (byte >= 0x80) return;
    if ((this.#tag & 7) === WIRE.sized) {
      checkMessageSize(this.#length, this.#maxBytes);
      this.#remaining = this.#length;
    }
    if (this.#remaining === 0) this.#tag = 0;
  }
}

/** Fields 1 to 9, sized or varint. The "P" of the next `PBE1` would be field 10. */
function isTopLevelTag(byte: number): boolean {
  return byte >= 0x08 && byte < 0x50 && ((byte & 7) === WIRE.sized || (byte & 7) === WIRE.varint);
}
