import type {MessageSummary, UpdateSummary} from '@xviz-loaders/xviz/internal';
import {LAYOUT_VERSION} from '../layout.js';
import type {Piece} from './log-index.js';
import {NONE, type StoredIndex, storeTime} from './stored-index.js';

/** Gathers the index of a file that is being written, or that is being scanned for want of one. */
export class IndexBuilder {
  readonly stored: StoredIndex = {
    version: LAYOUT_VERSION,
    position: 0,
    compression: [],
    channels: [],
    streams: [],
    kinds: [],
    chunks: {gaps: [], lengths: [], crcs: [], counts: []},
    messages: {kinds: [], starts: [], ends: []},
    metadata: NONE,
    copies: []
  };
  /** The first metadata message. */
  metadata: Uint8Array | null = null;

  readonly #streamIds = new Map<string, number>();
  readonly #kindIds = new Map<string, number>();
  #time = 0;
  #piecesEnd = 0;

  /** Returns the message's number. */
  addMessage(message: Uint8Array, summary: MessageSummary | null): number {
    const {kinds, starts, ends} = this.stored.messages;
    const update = summary?.update;
    if (update) {
      starts.push(storeTime(update.start, this.#time));
      ends.push(storeTime(update.end, update.start));
      this.#time = update.start;
    } else if (summary?.type === 'xviz/metadata' && !this.metadata) {
      this.metadata = message;
      this.stored.metadata = kinds.length;
    }
    return kinds.push(update ? this.#getKind(update) : NONE) - 1;
  }

  /** @param count How many messages it holds. Pieces and messages each come in the file's order. */
  addPiece({offset, length, crc}: Piece, count: number, compression: string): void {
    const {chunks} = this.stored;
    chunks.gaps.push(offset - this.#piecesEnd);
    chunks.lengths.push(length);
    chunks.crcs.push(crc);
    chunks.counts.push(count);
    this.#piecesEnd = offset + length;
    if (!this.stored.compression.includes(compression)) this.stored.compression.push(compression);
  }

  #getKind({updateType, streams, links, linksOnly = []}: UpdateSummary): number {
    const toIds = (names: string[]): number[] =>
      names.map(name => intern(this.#streamIds, name, this.stored.streams, name));
    const kind: StoredIndex['kinds'][number] = [updateType, toIds(streams)];
    if (links.length > 0) kind.push(toIds(links), toIds(linksOnly));
    return intern(this.#kindIds, JSON.stringify(kind), this.stored.kinds, kind);
  }
}

function intern<T>(places: Map<string, number>, key: string, list: T[], value: T): number {
  let place = places.get(key);
  if (place === undefined) {
    place = list.push(value) - 1;
    places.set(key, place);
  }
  return place;
}
