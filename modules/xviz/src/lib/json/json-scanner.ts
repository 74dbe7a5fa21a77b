import {readString} from '../byte-spans.js';
import {toDataView} from '../bytes.js';
import {UNUSUAL} from '../columns/shortcut.js';
import {depthError} from '../limits.js';
import {decodeUTF8, encodeUTF8, isSpace} from '../text.js';
import {readNumber} from './read-number.js';

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const OPEN_LIST = 0x5b;
export const CLOSE_LIST = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;

/** Text of four bytes or more, cut into words so that it is matched four bytes at a time. */
export type Literal = {length: number; first: number; last: number; middle: Int32Array};

export function literal(text: string): Literal {
  const view = toDataView(encodeUTF8(text));
  const word = (at: number): number => view.getInt32(at, true);
  const middle = Int32Array.from({length: (text.length - 5) >> 2}, (_, i) => word(4 + i * 4));
  return {length: text.length, first: word(0), last: word(text.length - 4), middle};
}

/** An object's key, with its colon. */
export const key = (name: string): Literal => literal(`"${name}":`);

const number = new Float64Array(1);

/** A cursor over JSON bytes. It throws `UNUSUAL` at what it does not expect, valid or not. */
export class JSONScanner {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly #maxDepth: number;
  at = 0;

  constructor(bytes: Uint8Array, maxDepth: number) {
    this.bytes = bytes;
    this.view = toDataView(bytes);
    this.#maxDepth = maxDepth;
  }

  /** Skips white space, and returns the next byte without taking it. */
  peek(): number {
    let byte = this.bytes[this.at];
    while (byte <= 0x20 && isSpace(byte)) byte = this.bytes[++this.at];
    return byte;
  }

  /** Enters a list or an object. False when it is empty, and so already left. */
  open(bracket: number): boolean {
    if (this.peek() !== bracket) throw UNUSUAL;
    this.at++;
    // Each closing bracket's code is two after its opening one's.
    if (this.peek() !== bracket + 2) return true;
    this.at++;
    return false;
  }

  /** After an item: true when another follows, and false at the closing bracket. */
  next(close: number): boolean {
    const byte = this.peek();
    this.at++;
    if (byte === close) return false;
    if (byte !== COMMA) throw UNUSUAL;
    this.peek();
    return true;
  }

  /** Takes the literal if it is next. */
  take({length, first, last, middle}: Literal): boolean {
    const {view, at} = this;
    if (at + length > this.bytes.length || view.getInt32(at, true) !== first) return false;
    if (view.getInt32(at + length - 4, true) !== last) return false;
    for (let i = 0; i < middle.length; i++) {
      if (view.getInt32(at + 4 + i * 4, true) !== middle[i]) return false;
    }
    this.at = at + length;
    return true;
  }

  key(): string {
    const name = this.string();
    if (this.peek() !== COLON) throw UNUSUAL;
    this.at++;
    return name;
  }

  string(): string {
    if (this.peek() !== QUOTE) throw UNUSUAL;
    const {bytes} = this;
    const start = this.at;
    let at = start + 1;
    for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[++at]) {
      if (byte === BACKSLASH || !(byte >= 0x20)) {
        this.at = this.#stringEnd(start);
        return JSON.parse(this.text(start, this.at)) as string;
      }
    }
    this.at = at + 1;
    return readString(this.view, start + 1, at);
  }

  number(): number {
    this.peek();
    this.at = readNumber(this.bytes, this.view, this.at, number, 0);
    return number[0];
  }

  /** A whole number of at most nine digits. */
  count(): number {
    const {bytes} = this;
    let digit = this.peek() - 0x30;
    const start = this.at;
    let at = start;
    let value = 0;
    for (; digit >= 0 && digit <= 9; digit = bytes[++at] - 0x30) value = (value * 10 + digit) | 0;
    if (at === start || at > start + 9 || (bytes[start] === 0x30 && at > start + 1)) throw UNUSUAL;
    this.at = at;
    return value;
  }

  /**
   * Moves past any value, checking only its nesting, and returns where it starts.
   * @param depth How many lists and objects the value is inside.
   */
  skip(depth: number): number {
    const {bytes} = this;
    const room = this.#maxDepth - depth;
    this.peek();
    const start = this.at;
    let at = start;
    let level = 0;
    while (at < bytes.length) {
      const byte = bytes[at];
      // Setting this bit turns square brackets into curly ones.
      const bracket = byte | 0x20;
      if (byte === QUOTE) {
        at = this.#stringEnd(at);
        continue;
      }
      if (bracket === OPEN_OBJECT) {
        if (++level > room) throw depthError(this.#maxDepth);
      } else if (bracket === CLOSE_OBJECT) {
        if (level === 0) break;
        if (--level === 0) {
          at++;
          break;
        }
      } else if (level === 0 && byte === COMMA) {
        break;
      }
      at++;
    }
    if (level > 0) throw UNUSUAL;
    this.at = at;
    return start;
  }

  text(start: number, end: number): string {
    return decodeUTF8(this.bytes.subarray(start, end));
  }

  #stringEnd(start: number): number {
    const {bytes} = this;
    for (let at = start + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) return at + 1;
      if (byte === BACKSLASH) at++;
    }
    throw UNUSUAL;
  }
}
