import type {FloatArray} from '@xviz-loaders/xviz';

/** Every record starts with a position in two halves, the primitive's index and a colour. */
export const BASE_WORDS = 8;

/**
 * Packs vertices into one interleaved buffer, so that a shape costs one upload. It keeps its memory
 * from frame to frame: what it has written is good until the next `begin`.
 */
export class RecordWriter {
  /** Where the fields after the base are written, from the offset that `add` returns. */
  floats = new Float32Array(0);
  /** The same memory, for colours. */
  ints = new Int32Array(0);
  #words = BASE_WORDS;
  #end = 0;

  /** How many records there are. */
  get length(): number {
    return this.#end / this.#words;
  }

  /** Starts again, with room for `capacity` records of `words` words. */
  begin(words: number, capacity: number): void {
    const size = words * capacity;
    if (size > this.floats.length || 8 * size + 4096 < this.floats.length) {
      this.floats = new Float32Array(Math.ceil(size * 1.25));
      this.ints = new Int32Array(this.floats.buffer);
    }
    this.#words = words;
    this.#end = 0;
  }

  /** Adds a record for a vertex, `rise` metres above where it is. */
  add(positions: FloatArray, vertex: number, rise: number, index: number, color: number): number {
    const at = this.#end;
    this.setPosition(at, positions, vertex, rise);
    this.floats[at + 6] = index;
    this.ints[at + 7] = color;
    this.#end = at + this.#words;
    return at + BASE_WORDS;
  }

  /** Writes six words: the nearest floats to a vertex, and what they leave over. */
  setPosition(at: number, positions: FloatArray, vertex: number, rise: number): void {
    const {floats} = this;
    const x = positions[3 * vertex];
    const y = positions[3 * vertex + 1];
    floats[at] = x;
    floats[at + 1] = y;
    floats[at + 2] = positions[3 * vertex + 2] + rise;
    floats[at + 3] = x - Math.fround(x);
    floats[at + 4] = y - Math.fround(y);
  }

  getAttributes(): {records: Float32Array} {
    return {records: this.floats.subarray(0, this.#end)};
  }
}

/** Whether a vertex can be drawn. */
export function isFiniteVertex(positions: FloatArray, vertex: number): boolean {
  const at = 3 * vertex;
  return Number.isFinite(positions[at] + positions[at + 1] + positions[at + 2]);
}

/** Whether two vertices are one place. */
export function isSameVertex(positions: FloatArray, a: number, b: number): boolean {
  return (
    positions[3 * a] === positions[3 * b] &&
    positions[3 * a + 1] === positions[3 * b + 1] &&
    positions[3 * a + 2] === positions[3 * b + 2]
  );
}
