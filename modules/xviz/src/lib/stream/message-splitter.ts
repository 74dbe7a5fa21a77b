import {concatBytes, isGLBMagic, MAGIC, readUint32} from '../bytes.js';
import {OPEN_OBJECT} from '../json/json-scanner.js';
import {checkMessageSize} from '../limits.js';
import {notXVIZ} from '../message/read-envelope.js';
import {isSpace} from '../text.js';
import {XVIZError} from '../xviz-error.js';
import {type Framer, GLBFramer, JSONFramer, NEWLINE, ProtobufFramer} from './framers.js';

/** Bytes between two messages that belong to neither. */
export class StrayBytes {
  constructor(readonly count: number) {}
}

export type Piece = Uint8Array | StrayBytes;

/** Zero padding, the separator of JSON text sequences, and the bytes of a byte-order mark. */
const FILLER = [0x00, 0x1e, 0xef, 0xbb, 0xbf];
const MAGIC_TEXTS = Object.keys(MAGIC);
const EMPTY: Uint8Array = new Uint8Array(0);

/**
 * Cuts a byte stream into messages, of any mix of encodings, with the same result wherever its
 * chunks were cut. A message that lies within one chunk is a view of it.
 */
export class MessageSplitter {
  readonly #maxBytes: number;
  #framer: Framer | null = null;
  #parts: Uint8Array[] = [];
  #size = 0;
  /** What may be the start of a magic, waiting for the rest of it. */
  #carry = EMPTY;
  #count = 0;
  #stray = 0;
  #isAtLineStart = false;
  #followsLine = false;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  *push(chunk: Uint8Array): Generator<Piece> {
    let rest = this.#carry.length > 0 ? concatBytes([this.#carry, chunk]) : chunk;
    this.#carry = EMPTY;
    while (rest.length > 0) {
      if (!this.#framer) rest = this.#seek(rest);
      if (!this.#framer) return;
      if (this.#stray > 0) yield this.#takeStray();

      const end = this.#framer.feed(rest);
      const part = end < 0 ? rest : rest.subarray(0, end);
      this.#size += part.length;
      checkMessageSize(this.#size, this.#maxBytes);
      this.#parts.push(part);
      if (end < 0) return;
      rest = rest.subarray(end);
      yield this.#takeMessage();
    }
  }

  *end(): Generator<Piece> {
    if (this.#framer?.mayEnd) yield this.#takeMessage();
    if (this.#stray > 0) {
      this.#stray += this.#carry.length;
      yield this.#takeStray();
    } else if (this.#framer || this.#carry.length > 0) {
      const what = `message ${this.#count + 1}${this.#framer ? ` (${this.#framer.name})` : ''}`;
      const size = this.#size + this.#carry.length;
      throw new XVIZError('truncated', `the input is cut short, ${size} bytes into ${what}`);
    }
  }

  /** Moves to the start of the next message, and picks its framer. */
  #seek(bytes: Uint8Array): Uint8Array {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      const magic = readUint32(bytes, at);
      // Among stray bytes a brace means little, unless it starts a line.
      if (byte === OPEN_OBJECT && (this.#stray === 0 || this.#isAtLineStart)) {
        this.#framer = new JSONFramer(this.#followsLine);
      } else if (isGLBMagic(magic)) {
        this.#framer = new GLBFramer(this.#maxBytes);
      } else if (magic === MAGIC.PBE1) {
        this.#framer = new ProtobufFramer(this.#maxBytes);
      } else if (bytes.length - at < 4 && startsMagic(bytes.subarray(at))) {
        this.#carry = bytes.subarray(at);
        return EMPTY;
      }
      this.#isAtLineStart = byte === NEWLINE;
      if (this.#framer) return bytes.subarray(at);
      if (isSpace(byte) || FILLER.includes(byte)) continue;
      if (this.#count === 0) throw notXVIZ(bytes.subarray(at));
      this.#stray++;
    }
    return EMPTY;
  }

  #takeMessage(): Uint8Array {
    const message = concatBytes(this.#parts);
    this.#followsLine = this.#framer instanceof JSONFramer && this.#framer.lines === 0;
    this.#framer = null;
    this.#parts = [];
    this.#size = 0;
    this.#count++;
    return message;
  }

  #takeStray(): StrayBytes {
    const stray = new StrayBytes(this.#stray);
    this.#stray = 0;
    return stray;
  }
}

function startsMagic(bytes: Uint8Array): boolean {
  const text = String.fromCharCode(...bytes);
  return MAGIC_TEXTS.some(magic => magic.startsWith(text));
}
