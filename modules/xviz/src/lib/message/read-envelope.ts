/** Any message, in any encoding, to its envelope. Formats are told by content alone. */
import type {CustomEnvelope, XVIZFormat} from '../../types/protocol.js';
import {isGLBMagic, MAGIC, readUint32, toBytes} from '../bytes.js';
import type {Shortcut} from '../columns/shortcut.js';
import {readGLB} from '../glb/read-glb.js';
import {OPEN_OBJECT} from '../json/json-scanner.js';
import {readJSON} from '../json/read-json.js';
import {checkDepth, checkMessageSize, type Limits} from '../limits.js';
import {readProtobuf} from '../protobuf/read-protobuf.js';
import {encodeUTF8, isSpace, quoteStart, toUTF8} from '../text.js';
import {XVIZError} from '../xviz-error.js';
import {identifyMessage} from './identify-message.js';

/** The encoding of a message, or null for a protocol object. What is not binary counts as JSON. */
export function getMessageFormat(message: unknown): XVIZFormat | null {
  if (typeof message === 'string') return 'json';
  const bytes = toBytes(message);
  return bytes && getFormat(bytes);
}

/** Bytes or characters. Zero for a protocol object. */
export function getMessageSize(message: unknown): number {
  return typeof message === 'string' ? message.length : (toBytes(message)?.length ?? 0);
}

export function notXVIZ(start?: Uint8Array): XVIZError {
  const words = start?.length ? `starts with ${quoteStart(start)}` : 'is empty';
  return new XVIZError('not-xviz', `not XVIZ: the input ${words}; expected JSON, GLB or PBE1`);
}

/**
 * @param shortcut With one, primitives may come back as columns. See `columns/shortcut.ts`.
 * @param onBadPointer Hears of each GLB pointer that leads nowhere.
 */
export function readEnvelope(
  message: unknown,
  limits: Limits,
  shortcut?: Shortcut,
  onBadPointer?: (error: XVIZError) => void
): CustomEnvelope {
  if (typeof message === 'string') {
    checkMessageSize(message.length, limits.maxMessageBytes);
    const text = message.trimStart();
    if (text[0] !== '{') throw notXVIZ(encodeUTF8(text.slice(0, 24)));
    return identifyMessage(readJSON(text, limits.maxDepth, shortcut));
  }

  const bytes = toBytes(message);
  if (!bytes) {
    checkDepth(message, limits.maxDepth);
    return identifyMessage(message);
  }
  checkMessageSize(bytes.length, limits.maxMessageBytes);
  const format = getFormat(bytes);
  if (format === 'protobuf') return identifyMessage(readProtobuf(bytes, limits.maxDepth, shortcut));
  if (format === 'glb') {
    const {message: inner, faults} = readGLB(bytes, limits, shortcut);
    if (onBadPointer) faults.forEach(onBadPointer);
    return identifyMessage(inner);
  }
  const text = toUTF8(bytes);
  if (text.find(byte => !isSpace(byte)) !== OPEN_OBJECT) throw notXVIZ(text);
  return identifyMessage(readJSON(text, limits.maxDepth, shortcut));
}

function getFormat(bytes: Uint8Array): XVIZFormat {
  const magic = readUint32(bytes, 0);
  if (isGLBMagic(magic)) return 'glb';
  return magic === MAGIC.PBE1 ? 'protobuf' : 'json';
}
