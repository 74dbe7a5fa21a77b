import {MCAP_MAGIC, Opcode} from '@mcap/core';
import {XVIZError} from '@xviz-loaders/xviz';
import {concatBytes} from '@xviz-loaders/xviz/internal';
import {RECORD_PREFIX} from '../layout.js';
import {getUint64, hasMagic, toView} from './parse-record.js';
import {checkLength} from './read-piece.js';

/** A record and where it starts, or why it was passed over. */
export type SplitRecord = {offset: number; record: Uint8Array | XVIZError};

const WANTED = [Opcode.HEADER, Opcode.SCHEMA, Opcode.CHANNEL, Opcode.MESSAGE, Opcode.CHUNK];

/** Cuts a file, arriving in pieces of any size, into the records that a reader in order needs. */
export class RecordSplitter {
  /** Whether the data section ended, so that no message can be missing. */
  hasAllData = false;
  /** Where the record being read starts. */
  offset = 0;
  /** Chunks that the summary lists, less those that were met. Damage can make one look unknown. */
  missedChunks = 0;

  readonly #name: string;
  readonly #maxBytes: number;
  #step: 'magic' | 'prefix' | 'keep' | 'skip' | 'footer' | 'done' | 'lost' = 'magic';
  #parts: Uint8Array[] = [];
  #length = MCAP_MAGIC.length;
  #seen = 0;

  constructor(name: string, maxBytes: number) {
    this.#name = name;
    this.#maxBytes = maxBytes;
  }

  *push(bytes: Uint8Array): Generator<SplitRecord> {
    let at = 0;
    while (this.#step !== 'done' && this.#step !== 'lost') {
      const count = Math.min(this.#length - this.#seen, bytes.length - at);
      if (this.#step !== 'skip' && count > 0) this.#parts.push(bytes.subarray(at, at + count));
      at += count;
      this.#seen += count;
      if (this.#seen < this.#length) return;

      const {offset} = this;
      const record = this.#step === 'prefix' ? this.#startRecord() : this.#endRecord();
      if (record) yield {offset, record};
    }
  }

  /** Whether the file was whole. Throws if it was too short to be MCAP at all. */
  end(): boolean {
    if (this.#step === 'magic') throw notMCAP(this.#name, this.#seen === 0);
    return this.#step === 'done';
  }

  #startRecord(): XVIZError | undefined {
    const prefix = concatBytes(this.#parts);
    const [opcode] = prefix;
    this.#length += getUint64(toView(prefix), 1);
    this.hasAllData ||= opcode === Opcode.DATA_END;
    if (opcode === Opcode.CHUNK) this.missedChunks--;
    if (opcode === Opcode.CHUNK_INDEX) this.missedChunks++;
    const isWanted = WANTED.includes(opcode);
    const fault = isWanted ? checkLength(this.#length, this.#maxBytes) : undefined;
    this.#step = isWanted && !fault ? 'keep' : 'skip';
    // No record has opcode 0. A loss of power can leave zeros where data should be.
    if (opcode === 0) this.#step = 'lost';
    if (opcode === Opcode.FOOTER && this.#length === RECORD_PREFIX + 20) {
      this.#step = 'footer';
      this.#length += MCAP_MAGIC.length;
    }
    return fault;
  }

  #endRecord(): Uint8Array | undefined {
    const step = this.#step;
    if (step === 'magic' && !hasMagic(concatBytes(this.#parts))) throw notMCAP(this.#name, false);
    const record = step === 'keep' ? joinParts(this.#parts) : undefined;
    this.offset += this.#length;
    this.#step = step === 'footer' ? 'done' : 'prefix';
    this.#parts = [];
    this.#length = RECORD_PREFIX;
    this.#seen = 0;
    return record;
  }
}

/** Needs no copy when the prefix and the rest came side by side. */
function joinParts(parts: Uint8Array[]): Uint8Array {
  const [prefix, rest] = parts;
  const isAdjacent =
    parts.length === 2 &&
    prefix.buffer === rest.buffer &&
    prefix.byteOffset + prefix.length === rest.byteOffset;
  return isAdjacent
    ? new Uint8Array(prefix.buffer, prefix.byteOffset, prefix.length + rest.length)
    : concatBytes(parts);
}

export function notMCAP(name: string, isEmpty: boolean): XVIZError {
  const why = isEmpty ? 'is empty' : "does not start with MCAP's magic bytes";
  return new XVIZError('not-xviz', `not MCAP: ${name} ${why}`);
}
