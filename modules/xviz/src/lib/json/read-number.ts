import {UNUSUAL} from '../columns/shortcut.js';

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({length: 23}, (_, exponent) => Number(`1e${exponent}`));
const SPLITTER = 2 ** 27 + 1;
const [MINUS, DOT, ZERO, LOWER_E] = [0x2d, 0x2e, 0x30, 0x65];

/**
 * Reads the JSON number at `start` into `out[index]`, to the very double that `JSON.parse` gives,
 * and returns where it ends. It writes to an array because returning a double would box it.
 */
export function readNumber(bytes: Uint8Array, start: number, out: Float64Array, index: number) {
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
    digit = bytes[++at] - ZERO;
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

/** Exactly what rounding took from `a * b` to make `product` (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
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
