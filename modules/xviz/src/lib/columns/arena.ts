const FIRST_SLAB_BYTES = 512;
const MAX_SLAB_BYTES = 64 * 1024;

type ArrayType<T> = {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
};

/**
 * Cuts the small columns of one message from a few shared buffers. A frame's futures have hundreds
 * of columns, and a buffer for each would cost more than decoding them, and again to transfer.
 */
export class Arena {
  #slab: ArrayBuffer | null = null;
  #size = 0;
  #used = 0;

  allocate<T>(Type: ArrayType<T>, length: number): T {
    const bytes = (length * Type.BYTES_PER_ELEMENT + 7) & ~7;
    if (length * Type.BYTES_PER_ELEMENT > MAX_SLAB_BYTES / 8) return new Type(length);
    if (!this.#slab || this.#used + bytes > this.#size) {
      this.#size = Math.min(Math.max(FIRST_SLAB_BYTES, this.#size * 2, bytes * 2), MAX_SLAB_BYTES);
      this.#slab = new ArrayBuffer(this.#size);
      this.#used = 0;
    }
    this.#used += bytes;
    return new Type(this.#slab, this.#used - bytes, length);
  }
}
