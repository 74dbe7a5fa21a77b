import {WIRE} from '../../lib/protobuf/wire-reader.js';
import {encodeUTF8} from '../../lib/text.js';
import {XVIZError} from '../../lib/xviz-error.js';
import {ByteWriter} from '../byte-writer.js';

/** From this size on, a run is worth aligning for the reader, and too long to move afterwards. */
const LARGE_RUN_BYTES = 4096;
/** A length that is fixed before it is known takes this many bytes. Any reader takes one more. */
const PINNED_WIDTH = 4;
const MAX_WIDTH = 5;

/** A sized field that is still being written. Its length goes in `width` bytes at `lengthAt`. */
type OpenField = {tagAt: number; lengthAt: number; width: number};

const varintWidth = (value: number): number => Math.ceil((32 - Math.clz32(value | 1)) / 7);

/** Writes protobuf's wire format in one pass, filling in each length when its field ends. */
export class WireWriter extends ByteWriter {
  readonly #open: OpenField[] = [];

  /** How many sized fields are open. */
  get depth(): number {
    return this.#open.length;
  }

  tag(number: number, wireType: number): void {
    this.varint((number << 3) | wireType);
  }

  varint(value: number): void {
    this.reserve(10);
    if (value >= 0 && value < 0x80) {
      this.buffer[this.at++] = value;
    } else if (value >= 0) {
      this.at = this.#putVarint(this.at, value, varintWidth(value));
    } else {
      // A negative int32 is written as 64 bits.
      for (let i = 0; i < 9; i++) this.buffer[this.at++] = (value >> Math.min(7 * i, 31)) | 0x80;
      this.buffer[this.at++] = 1;
    }
  }

  uint32(value: number): void {
    this.reserve(4);
    this.view.setUint32(this.at, value, true);
    this.at += 4;
  }

  float(value: number): void {
    this.reserve(4);
    this.view.setFloat32(this.at, value, true);
    this.at += 4;
  }

  double(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.at, value, true);
    this.at += 8;
  }

  string(number: number, text: string): void {
    const {length} = text;
    // Names and ids are short ASCII, for which a call to TextEncoder costs more than the copy.
    if (length < 0x80 && number < 16) {
      this.reserve(length + 2);
      const bytes = this.buffer;
      const start = this.at + 2;
      let seen = 0;
      for (let i = 0; i < length; i++) {
        const code = text.charCodeAt(i);
        seen |= code;
        bytes[start + i] = code;
      }
      if (seen < 0x80) {
        bytes[start - 2] = (number << 3) | WIRE.sized;
        bytes[start - 1] = length;
        this.at = start + length;
        return;
      }
    }
    this.bytes(number, encodeUTF8(text));
  }

  bytes(number: number, bytes: Uint8Array): void {
    this.beginRun(number, bytes.length);
    this.append(bytes);
  }

  /**
   * Starts a sized field of known length, and makes room for it. A large one starts on a multiple
   * of four, which lets a reader view floats in place: the lengths before it get spare zero digits.
   */
  beginRun(number: number, length: number): void {
    this.tag(number, WIRE.sized);
    let width = varintWidth(length);
    if (length >= LARGE_RUN_BYTES) {
      const loose = this.#open.filter(field => field.width === 1);
      for (const field of loose) this.#widen(field, PINNED_WIDTH);
      while ((this.at + width) % 4 !== 0 && (width < MAX_WIDTH || loose.length > 0)) {
        if (width < MAX_WIDTH) width++;
        else this.#widen(loose.pop() as OpenField, MAX_WIDTH);
      }
    }
    this.reserve(width + length);
    this.at = this.#putVarint(this.at, length, width);
  }

  begin(number: number): void {
    const tagAt = this.at;
    this.tag(number, WIRE.sized);
    this.#open.push({tagAt, lengthAt: this.at++, width: 1});
  }

  end(): void {
    const field = this.#open.pop() as OpenField;
    const length = this.at - field.lengthAt - field.width;
    if (length >= 2 ** (7 * PINNED_WIDTH)) {
      throw new XVIZError('limit', 'the message passes 256 MiB; split it into several');
    }
    if (field.width === 1 && length >= 0x80) this.#widen(field, varintWidth(length));
    this.#putVarint(field.lengthAt, length, field.width);
  }

  /** Takes back the fields that were begun since the writer was at `depth`. */
  abandon(depth: number): void {
    this.at = this.#open[depth]?.tagAt ?? this.at;
    this.#open.length = depth;
  }

  #widen(field: OpenField, width: number): void {
    const shift = width - field.width;
    const start = field.lengthAt + field.width;
    this.reserve(shift);
    this.buffer.copyWithin(start + shift, start, this.at);
    this.at += shift;
    field.width = width;
    for (const inner of this.#open) {
      if (inner.tagAt < start) continue;
      inner.tagAt += shift;
      inner.lengthAt += shift;
    }
  }

  #putVarint(at: number, value: number, width: number): number {
    const last = width - 1;
    for (let i = 0; i < last; i++) this.buffer[at + i] = (value >>> (7 * i)) | 0x80;
    this.buffer[at + last] = value >>> (7 * last);
    return at + width;
  }
}
