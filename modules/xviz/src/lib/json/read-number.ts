import {UNUSUAL} from '../columns/shortcut.js';

/** The powers of ten that a double holds exactly. */
export const POWERS = Float64Array.from({length: 23}, (_, exponent) => Number(`1e${exponent}`));
const SPLITTER = 2 ** 27 + 1;
export const MINUS = 0x2d;
export const DOT = 0x2e;
const LOWER_E = 0x65;
export const ZERO = 0x30;

/**
 * Reads the JSON number at `start` into `out[index]`, to the very double that `JSON.parse` gives,
 * and returns where it ends. It writes to an array because returning a double would box it.
 */
export function readNumber(
  bytes: Uint8Array,
  view: DataView,
  start: number,
  out: Float64Array,
  index: number
): number {
  const isNegative = bytes[start] === MINUS;
  const first = isNegative ? start + 1 : start;
  let at = first;
  // The first 15 digits are exact in `head`. Further ones go to `tail`.
  let head = 0;
  let digit = bytes[at] - ZERO;
  for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) head = head * 10 + digit;
  const whole = at - first;
  if (whole === 0 || (whole > 1 && bytes[first] === ZERO)) throw UNUSUAL;

  let decimals = 0;
  let tail = 0;
  let tailDigits = 0;
  if (bytes[at] === DOT) {
    const dot = at;
    const headEnd = first + 16;
    const lastWord = Math.min(headEnd, bytes.length) - 4;
    for (at++; at <= lastWord; at += 4) {
      const four = readFourDigits(view.getInt32(at, true));
      if (four < 0) break;
      head = head * 10000 + four;
    }
    digit = bytes[at] - ZERO;
    for (; digit >= 0 && digit <= 9 && at < headEnd; digit = bytes[++at] - ZERO) {
      head = head * 10 + digit;
    }
    for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO, tailDigits++) {
      tail = tail * 10 + digit;
    }
    decimals = at - dot - 1;
    if (decimals === 0) throw UNUSUAL;
  }
  if (whole > 15 || tailDigits > 7 || (bytes[at] | 0x20) === LOWER_E) {
    return readRareNumber(bytes, start, out, index);
  }

  const divisor = POWERS[decimals];
  if (tailDigits === 0) {
    out[index] = (isNegative ? -head : head) / divisor;
    return at;
  }
  // The digits no longer fit a double, so divide in two steps, keeping the rounding errors.
  const scale = POWERS[tailDigits];
  const product = head * scale;
  const quotient = (product + tail) / divisor;
  const back = quotient * divisor;
  const remainder =
    product -
    back +
    tail +
    productError(head, scale, product) -
    productError(quotient, divisor, back);
  const correction = remainder / divisor;
  const value = quotient + correction * (1 + 2 ** -20);
  // Too near the midpoint of two doubles to tell which it rounds to.
  if (value !== quotient + correction * (1 - 2 ** -20)) {
    return readRareNumber(bytes, start, out, index);
  }
  out[index] = isNegative ? -value : value;
  return at;
}

/** The value of four digits in a little-endian word, or -1 when one of them is no digit. */
function readFourDigits(word: number): number {
  const digits = word ^ 0x30303030;
  if (((digits + 0x06060606) | digits) & (0xf0f0f0f0 | 0)) return -1;
  const pairs = (Math.imul(digits, 10) + (digits >> 8)) & 0x00ff00ff;
  return (pairs & 0xff) * 100 + (pairs >> 16);
}

/** Exactly what rounding took from `a * b` to make `product` (Dekker, 1971). */
export function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function readRareNumber(bytes: Uint8Array, start: number, out: Float64Array, index: number) {
  const window = String.fromCharCode(...bytes.subarray(start, start + 40));
  const text = /^-?\d+(\.\d+)?([eE][+-]?\d+)?(?=[\s,\]}])/.exec(window)?.[0];
  out[index] = Number(text);
  if (!text || !Number.isFinite(out[index])) throw UNUSUAL;
  return start + text.length;
}
