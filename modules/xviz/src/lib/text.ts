/** Text as it is saved in files: UTF-8 or UTF-16, with or without a byte-order mark. */
import {XVIZError} from './xviz-error.js';

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', {fatal: true, ignoreBOM: true});

export const encodeUTF8 = (text: string): Uint8Array => encoder.encode(text);

export function decodeUTF8(bytes: Uint8Array): string {
  try {
    // Browsers refuse to decode shared memory.
    return decoder.decode(bytes.buffer instanceof ArrayBuffer ? bytes : new Uint8Array(bytes));
  } catch (cause) {
    throw new XVIZError('malformed', 'the text is not valid UTF-8; save it as UTF-8', {cause});
  }
}

/** Tells UTF-16 by its byte-order mark, or by the zero half of JSON's first two characters. */
export function detectUTF16(head: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  const [a, b, c, d] = [head[0], head[1], head[2], head[3]];
  if ((a === 0 && b === 0 && d > 0) || (a > 0 && (b === 0 || b === 0xfe) && c === 0 && d === 0)) {
    if (a === 0xff || c === 0xfe || a === 0x7b || d === 0x7b) {
      throw new XVIZError('not-xviz', 'the text is UTF-32; save it as UTF-8');
    }
  }
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return null;
}

/** Whole text as UTF-8 with no byte-order mark. */
export function toUTF8(bytes: Uint8Array): Uint8Array {
  const encoding = detectUTF16(bytes);
  if (encoding) return encodeUTF8(new TextDecoder(encoding).decode(bytes));
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

export const isSpace = (byte: number): boolean =>
  byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;

/** The start of some input, fit to quote in an error. */
export function quoteStart(bytes: Uint8Array): string {
  const text = String.fromCharCode(...bytes.subarray(0, 24));
  return `"${text.replace(/[^\x20-\x7e]/g, '.')}"`;
}
