/** An LZ4 block: sequences of a token, literal bytes, and a match to copy from earlier output. */
import {toView} from '../records/parse-record.js';

const MIN_MATCH = 4;
const MAX_DISTANCE = 0xffff;
/** The format wants the last match to start this far before the end, and to end 5 bytes before. */
const MATCH_MARGIN = 12;
const LAST_LITERALS = 5;
const HASH_BITS = 14;
/** A length in a token that more bytes add to. */
const EXTENDED = 15;
/** Below this, a loop beats a call to the engine. */
const SHORT_COPY = 48;

/** Returns the bytes written. `output` must have room for `input` and a 255th more. */
export function compressBlock(input: Uint8Array, output: Uint8Array): number {
  const view = toView(input);
  const lastSeen = new Int32Array(2 ** HASH_BITS);
  let written = 0;
  let literalStart = 0;
  let misses = 0;
  for (let at = 1; at < input.length - MATCH_MARGIN; ) {
    const word = view.getInt32(at, true);
    const hash = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const earlier = lastSeen[hash];
    lastSeen[hash] = at;
    if (at - earlier > MAX_DISTANCE || view.getInt32(earlier, true) !== word) {
      // Longer strides get through images and point clouds, which have few matches.
      at += 1 + (misses++ >> 6);
      continue;
    }
    const longest = input.length - LAST_LITERALS - at;
    let length = MIN_MATCH;
    while (length < longest && input[at + length] === input[earlier + length]) length++;

    const token = written;
    written = writeLiterals(input, literalStart, at, output, written);
    output[token] |= Math.min(length - MIN_MATCH, EXTENDED);
    output[written++] = at - earlier;
    output[written++] = (at - earlier) >> 8;
    written = writeExtension(length - MIN_MATCH, output, written);
    at += length;
    literalStart = at;
    misses = 0;
  }
  return writeLiterals(input, literalStart, input.length, output, written);
}

/** Appends to the `start` bytes that `output` holds, and returns its new length. */
export function decompressBlock(input: Uint8Array, output: Uint8Array, start: number): number {
  let written = start;
  for (let at = 0; at < input.length; ) {
    const token = input[at++];
    let count = token >> 4;
    for (let more = count === EXTENDED; more; more = input[at++] === 255) count += input[at];
    // Negated, because reading past the input makes a length NaN.
    if (!(at + count <= input.length && written + count <= output.length)) throw overrun();
    copy(input, at, count, output, written);
    at += count;
    written += count;
    if (at === input.length) break;

    let from = written - (input[at++] | (input[at++] << 8));
    count = token & EXTENDED;
    for (let more = count === EXTENDED; more; more = input[at++] === 255) count += input[at];
    const end = written + count + MIN_MATCH;
    if (!(from >= 0 && from < written && end <= output.length)) throw overrun();
    if (count >= SHORT_COPY && written - from >= end - written) {
      output.copyWithin(written, from, from + end - written);
      written = end;
    }
    while (written < end) output[written++] = output[from++];
  }
  return written;
}

const overrun = (): RangeError => new RangeError('an LZ4 sequence is out of bounds');

function writeLiterals(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number) {
  to[at] = Math.min(end - start, EXTENDED) << 4;
  const dataAt = writeExtension(end - start, to, at + 1);
  copy(from, start, end - start, to, dataAt);
  return dataAt + end - start;
}

function writeExtension(length: number, output: Uint8Array, start: number): number {
  let at = start;
  for (let rest = length - EXTENDED; rest >= 0; rest -= 255) output[at++] = Math.min(rest, 255);
  return at;
}

function copy(from: Uint8Array, start: number, count: number, to: Uint8Array, at: number): void {
  if (count >= SHORT_COPY) to.set(from.subarray(start, start + count), at);
  else for (let i = 0; i < count; i++) to[at + i] = from[start + i];
}
