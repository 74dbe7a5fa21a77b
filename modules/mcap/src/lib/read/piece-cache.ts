import type {Piece} from '../index/log-index.js';

/** The XVIZ Message records of a piece, and the bytes that they keep in memory. */
export type LoadedPiece = {records: Uint8Array[]; size: number};

const MAX_PIECES = 64;
const MAX_BYTES = 16 * 2 ** 20;

/** The pieces used last. A player reads a little at a time, so most reads start in one of them. */
export class PieceCache {
  readonly #pieces = new Map<Piece, LoadedPiece>();
  #size = 0;

  get(piece: Piece): LoadedPiece | undefined {
    return this.#pieces.get(piece);
  }

  /** Makes a piece the last to be dropped. */
  touch(piece: Piece, loaded: LoadedPiece): void {
    this.#drop(piece);
    this.#pieces.set(piece, loaded);
    this.#size += loaded.size;
    for (const oldest of this.#pieces.keys()) {
      if (oldest === piece || (this.#size <= MAX_BYTES && this.#pieces.size <= MAX_PIECES)) break;
      this.#drop(oldest);
    }
  }

  #drop(piece: Piece): void {
    this.#size -= this.#pieces.get(piece)?.size ?? 0;
    this.#pieces.delete(piece);
  }
}
