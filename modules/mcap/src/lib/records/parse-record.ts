import {MCAP_MAGIC, McapStreamReader, type TypedMcapRecord} from '@mcap/core';
import {XVIZError} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import {RECORD_PREFIX} from '../layout.js';

export const toView = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Rounded past 2^53, where it fails every check of size anyway. */
export const getUint64 = (view: DataView, at: number): number =>
  view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32;

export const hasMagic = (bytes: Uint8Array, at = 0): boolean =>
  MCAP_MAGIC.every((byte, index) => bytes[at + index] === byte);

/** Cuts records that lie back to back. Each is a view that starts with its opcode. */
export function cutRecords(bytes: Uint8Array): Uint8Array[] {
  const view = toView(bytes);
  const records: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; ) {
    const hasPrefix = at + RECORD_PREFIX <= bytes.length;
    const end = hasPrefix ? at + RECORD_PREFIX + getUint64(view, at + 1) : Infinity;
    if (end > bytes.length) throw new XVIZError('malformed', 'a record overruns what holds it');
    records.push(bytes.subarray(at, end));
    at = end;
  }
  return records;
}

/** Parses one record, and checks its checksum. Chunks and messages are read by `read-piece.ts`. */
export function parseRecord(record: Uint8Array): TypedMcapRecord | undefined {
  // A reader is spent after its first error, so each record gets its own.
  const reader = new McapStreamReader({noMagicPrefix: true});
  try {
    reader.append(record);
    return reader.nextRecord();
  } catch (cause) {
    throw new XVIZError('malformed', describeError(cause), {cause});
  }
}
