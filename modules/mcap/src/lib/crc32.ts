import {crc32Final, crc32Update} from '@foxglove/crc';

/** The CRC-32 of `bytes`, continuing from `previous`. Node's own is several times faster. */
export function crc32(bytes: Uint8Array, previous = 0): number {
  if (bytes.length === 0) return previous;
  const native = globalThis.process?.getBuiltinModule?.('node:zlib').crc32;
  return native ? native(bytes, previous) : crc32Final(crc32Update(~previous, bytes));
}
