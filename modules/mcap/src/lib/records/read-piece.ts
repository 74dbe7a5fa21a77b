/**
 * A piece is what is fetched, checked and lost as one: a Chunk record, or a Message record outside
 * any chunk. @mcap/core's readers end at the first bad chunk and trust its sizes, so they are not
 * used for these two.
 */
import {Opcode} from '@mcap/core';
import {type Diagnostic, XVIZError} from '@xviz-loaders/xviz';
import {loadCodec} from '../codecs/codecs.js';
import {crc32} from '../crc32.js';
import {MESSAGE_PREFIX, PROTOBUF_MAGIC, RECORD_PREFIX} from '../layout.js';
import {cutRecords, getUint64, toView} from './parse-record.js';

/** Where the fields of a Chunk record lie. */
const SIZE_AT = RECORD_PREFIX + 16;
const CRC_AT = SIZE_AT + 8;
const NAME_AT = CRC_AT + 8;

/** The faults that cost one piece, and leave the others worth reading. */
const DAMAGE = ['bad-checksum', 'malformed', 'limit', 'unsupported-compression'];

export type PieceContents = {records: Uint8Array[]; size: number; crc: number; compression: string};

export async function readPiece(record: Uint8Array, maxBytes: number): Promise<PieceContents> {
  if (record[0] === Opcode.MESSAGE) {
    return {records: cutRecords(record), size: record.length, crc: 0, compression: ''};
  }
  const view = toView(record);
  const isChunk = record[0] === Opcode.CHUNK && record.length >= NAME_AT;
  const nameEnd = isChunk ? NAME_AT + view.getUint32(NAME_AT - 4, true) : Infinity;
  if (nameEnd + 8 > record.length) throw new XVIZError('malformed', 'its header is damaged');

  const size = getUint64(view, SIZE_AT);
  if (size > maxBytes) throw tooLarge(`it claims to inflate to ${size} bytes`, maxBytes);
  const compression = String.fromCharCode(
    ...record.subarray(NAME_AT, Math.min(nameEnd, NAME_AT + 40))
  );
  const codec = await loadCodec(compression);
  const stored = record.subarray(nameEnd + 8, nameEnd + 8 + getUint64(view, nameEnd));
  let bytes: Uint8Array | undefined;
  try {
    bytes = size === 0 ? stored.subarray(0, 0) : codec.decompress(stored, size);
  } catch {
    // Reported below: some damage throws, and some only comes out short.
  }
  if (bytes?.length !== size) {
    throw new XVIZError('malformed', `its data does not give the ${size} bytes that it claims`);
  }
  const crc = view.getUint32(CRC_AT, true);
  if (crc !== 0 && crc !== crc32(bytes)) {
    throw new XVIZError('bad-checksum', 'its checksum does not match');
  }
  return {records: cutRecords(bytes), size, crc, compression};
}

/** The fault of a record too long to be held, if it is. Compression may add a little. */
export function checkLength(length: number, maxBytes: number): XVIZError | undefined {
  const isWithin = length <= maxBytes * 1.01 + 1024;
  return isWithin ? undefined : tooLarge(`it takes ${length} bytes`, maxBytes);
}

const tooLarge = (what: string, limit: number): XVIZError =>
  new XVIZError('limit', `${what}, past the limit of ${limit} (maxMessageBytes)`);

/** Returns an error that costs only its piece, and throws any other. */
export function keepDamage(error: unknown): XVIZError {
  if (error instanceof XVIZError && DAMAGE.includes(error.code)) return error;
  throw error;
}

export function describeDamage(name: string, offset: number, error: XVIZError): Diagnostic {
  return {
    code: error.code,
    message: `${name}: the record at byte ${offset} is skipped: ${error.message}`
  };
}

export const isMessage = (record: Uint8Array): boolean =>
  record[0] === Opcode.MESSAGE && record.length >= MESSAGE_PREFIX;

export const getChannelId = (message: Uint8Array): number =>
  message[RECORD_PREFIX] | (message[RECORD_PREFIX + 1] << 8);

/**
 * The XVIZ message in a Message record, as it was given to the writer. It is a copy, so that its
 * arrays are aligned, and so that keeping or transferring it does not affect its chunk.
 */
export function restoreMessage(record: Uint8Array, isProtobuf: boolean): Uint8Array {
  if (!isProtobuf) return record.slice(MESSAGE_PREFIX);
  const message = record.slice(MESSAGE_PREFIX - PROTOBUF_MAGIC.length);
  message.set(PROTOBUF_MAGIC);
  return message;
}
