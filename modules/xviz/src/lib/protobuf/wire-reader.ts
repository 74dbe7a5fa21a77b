import {readString} from '../byte-spans.js';
import {toDataView} from '../bytes.js';
import {XVIZError} from '../xviz-error.js';

export const WIRE = {varint: 0, fixed64: 1, sized: 2, fixed32: 5} as const;

/** Reads protobuf's wire format. No read passes the end of the message that it is in. */
export class WireReader {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = toDataView(bytes);
  }

  /** The low 32 bits, which is all that any XVIZ field has. */
  varint(end: number): number {
    if (this.at < end && this.bytes[this.at] < 0x80) return this.bytes[this.at++];
    return this.#longVarint(end);
  }

  /** Takes a one-byte tag if it is next. */
  take(tag: number, end: number): boolean {
    if (this.at >= end || tag >= 0x80 || this.bytes[this.at] !== tag) return false;
    this.at++;
    return true;
  }

  #longVarint(end: number): number {
    let value = 0;
    for (let shift = 0; shift < 70 && this.at < end; shift += 7) {
      const byte = this.bytes[this.at++];
      if (shift < 32) value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    throw this.error('a number does not end');
  }

  /** Reads the length of a sized field, and returns where the field ends. */
  sizedEnd(end: number): number {
    const length = this.varint(end);
    if (length > end - this.at)
      throw this.error(`a field of ${length} bytes runs past its message`);
    return this.at + length;
  }

  float(end: number): number {
    return this.view.getFloat32(this.#advance(4, end), true);
  }

  double(end: number): number {
    return this.view.getFloat64(this.#advance(8, end), true);
  }

  string(end: number): string {
    const stop = this.sizedEnd(end);
    return readString(this.view, this.#advance(stop - this.at, end), stop);
  }

  /** A view of the input. */
  sizedBytes(end: number): Uint8Array {
    const stop = this.sizedEnd(end);
    return this.bytes.subarray(this.#advance(stop - this.at, end), stop);
  }

  skip(wireType: number, end: number): void {
    if (wireType === WIRE.varint) this.varint(end);
    else if (wireType === WIRE.fixed64) this.#advance(8, end);
    else if (wireType === WIRE.fixed32) this.#advance(4, end);
    else if (wireType === WIRE.sized) this.at = this.sizedEnd(end);
    else throw this.error(`${wireType} is no wire type`);
  }

  error(words: string): XVIZError {
    return new XVIZError('malformed', `bad protobuf at byte ${this.at}: ${words}`);
  }

  #advance(length: number, end: number): number {
    if (length > end - this.at) throw this.error('a number runs past its message');
    this.at += length;
    return this.at - length;
  }
}
