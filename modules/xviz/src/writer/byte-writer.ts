import {toDataView} from '../lib/bytes.js';

/**
 * Fresh memory costs more than the writing, so a writer starts in that of the last one, if the
 * collector has left it. It is taken while in use: a callback may encode a message of its own.
 */
let spare: WeakRef<Uint8Array<ArrayBuffer>> | null = null;

function takeSpare(): Uint8Array<ArrayBuffer> {
  const buffer = spare?.deref() ?? new Uint8Array(1024);
  spare = null;
  return buffer;
}

/** Memory that grows as it is written. Read `buffer` and `view` after `reserve`, which replaces them. */
export class ByteWriter {
  buffer = takeSpare();
  view = toDataView(this.buffer);
  at = 0;

  reserve(length: number): void {
    if (this.at + length > this.buffer.length) this.#grow(this.at + length);
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.at);
    this.at += bytes.length;
  }

  /** Ends the writing. `copy` must not keep the bytes that it is given. */
  finish(copy = (bytes: Uint8Array): Uint8Array => bytes.slice()): Uint8Array {
    const result = copy(this.buffer.subarray(0, this.at));
    spare = new WeakRef(this.buffer);
    return result;
  }

  #grow(needed: number): void {
    // The spare half takes the colours that follow a point cloud without another move.
    const grown = new Uint8Array(Math.max(Math.ceil(needed * 1.5), this.buffer.length * 2));
    grown.set(this.buffer.subarray(0, this.at));
    this.buffer = grown;
    this.view = toDataView(grown);
  }
}
