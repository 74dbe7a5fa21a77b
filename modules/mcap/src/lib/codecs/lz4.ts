/**
 * The LZ4 frame format. The WebAssembly packages need a bundler's help to find their binary, and
 * lz4js checks no bounds and misreads block checksums, so this is our own.
 */
import {toView} from '../records/parse-record.js';
import type {Codec} from './codecs.js';
import {compressBlock, decompressBlock} from './lz4-block.js';

const MAGIC = 0x184d2204;
/** The magic; version 1 with independent blocks; blocks of up to 4 MiB; the checksum of those two. */
const HEADER = [0x04, 0x22, 0x4d, 0x18, 0x60, 0x70, 0x73];
const BLOCK_BYTES = 4 * 2 ** 20;
/** No byte of a block stands for more than this many. */
const MAX_RATIO = 255;
const IS_STORED = 0x80000000;
const FLAGS = {dictionary: 0x01, contentChecksum: 0x04, contentSize: 0x08, blockChecksum: 0x10};

export const LZ4: Codec = {name: 'lz4', compress, decompress};

function compress(input: Uint8Array): Uint8Array {
  const output = new Uint8Array(input.length + Math.ceil(input.length / 250) + 64);
  const view = toView(output);
  output.set(HEADER);
  let at = HEADER.length;
  for (let start = 0; start < input.length; start += BLOCK_BYTES) {
    const block = input.subarray(start, start + BLOCK_BYTES);
    const size = compressBlock(block, output.subarray(at + 4));
    const isStored = size >= block.length;
    if (isStored) output.set(block, at + 4);
    view.setUint32(at, isStored ? block.length + IS_STORED : size, true);
    at += 4 + Math.min(size, block.length);
  }
  view.setUint32(at, 0);
  return output.subarray(0, at + 4);
}

/** The frame's own checksums are passed over: the chunk has one. */
function decompress(input: Uint8Array, size: number): Uint8Array {
  const view = toView(input);
  const output = new Uint8Array(Math.min(size, input.length * MAX_RATIO));
  let written = 0;
  for (let at = 0; at < input.length; ) {
    const flags = input[at + 4];
    if (view.getUint32(at, true) !== MAGIC || flags >> 6 !== 1 || flags & FLAGS.dictionary) {
      throw new RangeError('no LZ4 frame');
    }
    at += HEADER.length + (flags & FLAGS.contentSize ? 8 : 0);
    for (let word = view.getUint32(at, true); word !== 0; word = view.getUint32(at, true)) {
      const block = input.subarray(at + 4, at + 4 + (word % IS_STORED));
      if (word >= IS_STORED) output.set(block, written);
      written =
        word >= IS_STORED ? written + block.length : decompressBlock(block, output, written);
      at += 4 + block.length + (flags & FLAGS.blockChecksum ? 4 : 0);
    }
    at += flags & FLAGS.contentChecksum ? 8 : 4;
  }
  return output.subarray(0, written);
}
