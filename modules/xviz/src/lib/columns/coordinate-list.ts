import type {FloatArray} from '../../types/columns.js';
import {reinterpret} from '../bytes.js';
import type {Arena} from './arena.js';

/** Below this, a view of the input would keep a whole message alive for little gain. */
const MIN_VIEW_LENGTH = 1024;
const SCRATCH_LENGTH = 64 * 1024;

// Decoding is synchronous and fills one list at a time, so all lists can start in the same memory.
const scratch = new Float64Array(SCRATCH_LENGTH);

/**
 * Collects the coordinates of one column, at the precision they came in. 32-bit floats that lie
 * in one run of the input, as a point cloud's do, are not copied.
 */
export class CoordinateList {
  /** How many numbers there are. */
  length = 0;
  #values = scratch;
  #hasDoubles = false;
  /** Set while every number so far lies in this view, from `#runStart` on. */
  #run: DataView | null = null;
  #runStart = 0;

  clear(): void {
    this.length = 0;
    this.#hasDoubles = false;
    this.#run = null;
  }

  /** Makes room for doubles, to be written into the returned array from `length` on. */
  reserve(count: number): Float64Array {
    this.#hasDoubles = true;
    return this.#makeRoom(count);
  }

  /** Adds little-endian 32-bit floats, at any alignment. */
  addFloats(view: DataView, offset: number, count: number): void {
    if (this.length === 0) {
      this.#run = view;
      this.#runStart = offset;
    } else if (this.#run !== view || offset !== this.#runStart + this.length * 4) {
      copyFloats(view, offset, this.#makeRoom(count), this.length, count);
    }
    this.length += count;
  }

  finish(arena: Arena): FloatArray {
    const {length} = this;
    const run = this.#run;
    if (run && length >= MIN_VIEW_LENGTH) {
      const bytes = new Uint8Array(run.buffer, run.byteOffset + this.#runStart, length * 4);
      return reinterpret(bytes, Float32Array);
    }
    const column =
      this.#hasDoubles && !run
        ? arena.allocate(Float64Array, length)
        : arena.allocate(Float32Array, length);
    if (run) copyFloats(run, this.#runStart, column, 0, length);
    else column.set(this.#values.subarray(0, length));
    return column;
  }

  #makeRoom(count: number): Float64Array {
    if (this.length + count > this.#values.length) {
      const grown = new Float64Array(Math.max(this.length + count, this.#values.length * 2));
      if (!this.#run) grown.set(this.#values.subarray(0, this.length));
      this.#values = grown;
    }
    if (this.#run) {
      copyFloats(this.#run, this.#runStart, this.#values, 0, this.length);
      this.#run = null;
    }
    return this.#values;
  }
}

function copyFloats(from: DataView, offset: number, to: FloatArray, at: number, count: number) {
  for (let i = 0; i < count; i++) to[at + i] = from.getFloat32(offset + i * 4, true);
}
