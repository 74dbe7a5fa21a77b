import {readUint32} from '../bytes.js';
import type {Shortcut} from '../columns/shortcut.js';
import {readJSON} from '../json/read-json.js';
import type {Limits} from '../limits.js';
import {isRecord} from '../records.js';
import {isSpace} from '../text.js';
import {XVIZError} from '../xviz-error.js';
import {BinaryChunk} from './binary-chunk.js';

/** The file's header and that of its JSON chunk. */
export const GLB_HEADER_BYTES = 20;
const CHUNK_HEADER_BYTES = 8;
/** Older writers number their chunks 0 and 1. */
const BINARY_CHUNK_TYPES = [0x004e4942, 1];

/** The XVIZ message inside a GLB, and the pointers in it that led nowhere. */
export function readGLB(
  bytes: Uint8Array,
  limits: Limits,
  shortcut?: Shortcut
): {message: unknown; faults: XVIZError[]} {
  const length = readUint32(bytes, 8);
  if (bytes.length < Math.max(length, GLB_HEADER_BYTES)) {
    const total = bytes.length < 12 ? '' : ` of ${length}`;
    throw new XVIZError('truncated', `the GLB is cut short after ${bytes.length}${total} bytes`);
  }
  const jsonEnd = GLB_HEADER_BYTES + readUint32(bytes, 12);
  if (jsonEnd > length) {
    throw new XVIZError('malformed', `the GLB's JSON chunk runs past its ${length} bytes`);
  }

  let textEnd = jsonEnd;
  while (textEnd > GLB_HEADER_BYTES && isPadding(bytes[textEnd - 1])) textEnd--;
  const binary = new BinaryChunk(findBinary(bytes, jsonEnd, length), limits.maxMessageBytes);
  const json = bytes.subarray(GLB_HEADER_BYTES, textEnd);
  const document = readJSON(json, limits.maxDepth, shortcut, binary);

  const {xviz, extensions} = isRecord(document) ? document : {xviz: null, extensions: null};
  const message = xviz ?? (isRecord(extensions) ? extensions.AVS_xviz : null);
  if (message == null) {
    throw new XVIZError('not-xviz', 'not XVIZ: a GLB with no "xviz" or "AVS_xviz" entry');
  }
  return {message, faults: binary.faults};
}

const isPadding = (byte: number): boolean => byte === 0 || isSpace(byte);

/** The JSON chunk may be padded without saying so, or not padded at all. */
function findBinary(bytes: Uint8Array, jsonEnd: number, length: number): Uint8Array {
  for (const at of [jsonEnd, Math.ceil(jsonEnd / 4) * 4]) {
    const start = at + CHUNK_HEADER_BYTES;
    if (start <= length && BINARY_CHUNK_TYPES.includes(readUint32(bytes, at + 4))) {
      return bytes.subarray(start, Math.min(start + readUint32(bytes, at), length));
    }
  }
  return bytes.subarray(0, 0);
}
