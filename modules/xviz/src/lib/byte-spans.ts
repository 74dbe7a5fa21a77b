/**
 * Turns spans of a message into values, and remembers them by their bytes. Logs repeat their
 * names, ids, classes and styles without end, and finding one again is far cheaper than making it.
 */
import {decodeUTF8} from './text.js';

const STRING_SLOTS = 8192;
const MAX_CACHED_LENGTH = 64;

// A fixed-size table of immutable strings, each slot beside its bytes: it affects speed alone.
const strings = new Array<string>(STRING_SLOTS).fill('');
const stringLengths = new Uint8Array(STRING_SLOTS);
const stringBytes = new DataView(new ArrayBuffer(STRING_SLOTS * MAX_CACHED_LENGTH));

export function readString(view: DataView, start: number, end: number): string {
  const length = end - start;
  if (length === 0) return '';
  if (length > MAX_CACHED_LENGTH) return decodeSpan(view, start, length);

  // A string has two slots to try, so that two in steady use rarely push each other out.
  const first = hashSpan(view, start, end) & (STRING_SLOTS - 2);
  for (let slot = first; slot <= first + 1; slot++) {
    if (stringLengths[slot] !== length) continue;
    if (spansEqual(view, start, stringBytes, slot * MAX_CACHED_LENGTH, length))
      return strings[slot];
  }
  const isFull = stringLengths[first] > 0 && stringLengths[first + 1] > 0;
  const slot = first + (isFull ? start & 1 : Number(stringLengths[first] > 0));
  strings[slot] = decodeSpan(view, start, length);
  stringLengths[slot] = length;
  for (let i = 0; i < length; i++) {
    stringBytes.setUint8(slot * MAX_CACHED_LENGTH + i, view.getUint8(start + i));
  }
  return strings[slot];
}

/** The values made from the spans of one message. Equal bytes give the very same value. */
export class SpanCache<T> {
  readonly #view: DataView;
  readonly #make: (start: number, end: number) => T;
  readonly #entries = new Map<number, {start: number; length: number; value: T}>();

  constructor(view: DataView, make: (start: number, end: number) => T) {
    this.#view = view;
    this.#make = make;
  }

  get(start: number, end: number): T {
    const view = this.#view;
    const length = end - start;
    const hash = hashSpan(view, start, end);
    const entry = this.#entries.get(hash);
    if (entry?.length === length && spansEqual(view, start, view, entry.start, length)) {
      return entry.value;
    }
    const value = this.#make(start, end);
    this.#entries.set(hash, {start, length, value});
    return value;
  }
}

function decodeSpan(view: DataView, start: number, length: number): string {
  return decodeUTF8(new Uint8Array(view.buffer, view.byteOffset + start, length));
}

function hashSpan(view: DataView, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  for (; at < end; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x9e3779b1);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}

function spansEqual(a: DataView, aAt: number, b: DataView, bAt: number, length: number): boolean {
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    if (a.getInt32(aAt + i, true) !== b.getInt32(bAt + i, true)) return false;
  }
  for (; i < length; i++) {
    if (a.getUint8(aAt + i) !== b.getUint8(bAt + i)) return false;
  }
  return true;
}
