/**
 * Doubles as decimal text that reads back to the very same double. The engine's own conversion is
 * most of the cost of `JSON.stringify` on vertices, and this one is several times as fast.
 */
import {DOT, MINUS, POWERS, productError, ZERO} from '../../lib/json/read-number.js';

/** The longest that a number can be: `-0.0000012345678901234567`. */
export const MAX_NUMBER_BYTES = 25;

/** The text of 0 to 99, as little-endian halves of a word. */
const PAIRS = Uint16Array.from(
  {length: 100},
  (_, n) => 0x3030 + Math.floor(n / 10) + (n % 10) * 256
);
/** Keeps a decimal that is nearly midway between two doubles from passing for either. */
const MARGIN = 1 + 2 ** -20;

/** Writes a finite number at `start`, and returns where it ends. */
export function writeNumber(
  bytes: Uint8Array,
  view: DataView,
  start: number,
  value: number
): number {
  let at = start;
  if (value < 0 || Object.is(value, -0)) bytes[at++] = MINUS;
  const x = Math.abs(value);
  if ((x | 0) === x) return writeInteger(bytes, at, x | 0);
  if (x < 1e-5 || x >= 1e14) return writeRare(bytes, at, x);

  // Scale to 15 digits before the point. `whole + fraction` is then the product, all but exactly.
  let power = x >= 1e3 ? 1 : x >= 1 ? 12 : 15;
  while (x * POWERS[power] < 1e14) power++;
  const scale = POWERS[power];
  const product = x * scale;
  const whole = Math.floor(product);
  const fraction = product - whole + productError(x, scale, product);

  // The first of 15, 16 and 17 digits that is nearer to x than to any other double. 17 always are.
  let hundredths = Math.floor(fraction + 0.5) * 100;
  if (x + ((hundredths / 100 - fraction) * MARGIN) / scale !== x) {
    hundredths = Math.floor(fraction * 10 + 0.5) * 10;
    if (x + ((hundredths / 100 - fraction) * MARGIN) / scale !== x) {
      hundredths = Math.floor(fraction * 100 + 0.5);
    }
  }
  const carry = Math.floor(hundredths / 100);
  const head = whole + carry;
  if (head < 1e14 || head >= 1e15) return writeRare(bytes, at, x);
  const high = Math.floor(head / 1e6) | 0;
  const low = ((head - high * 1e6) * 100 + hundredths - carry * 100) | 0;
  return writeDecimal(bytes, view, at, high, low, 15 - power);
}

/** Writes 9 digits of `high` and 8 of `low`, with the point after `point` of them. */
function writeDecimal(
  bytes: Uint8Array,
  view: DataView,
  start: number,
  high: number,
  low: number,
  point: number
): number {
  let at = start + 1;
  if (point <= 0) {
    bytes[start] = ZERO;
    bytes[at++] = DOT;
    for (let i = point; i < 0; i++) bytes[at++] = ZERO;
  }
  bytes[at] = ZERO + ((high / 1e8) | 0);
  view.setInt32(at + 1, toFourDigits(((high / 10_000) | 0) % 10_000), true);
  view.setInt32(at + 5, toFourDigits(high % 10_000), true);
  view.setInt32(at + 9, toFourDigits((low / 10_000) | 0), true);
  view.setInt32(at + 13, toFourDigits(low % 10_000), true);
  if (point > 0) {
    for (let i = start; i < start + point; i++) bytes[i] = bytes[i + 1];
    bytes[start + point] = DOT;
  }
  let end = at + 17;
  while (bytes[end - 1] === ZERO) end--;
  return bytes[end - 1] === DOT ? end - 1 : end;
}

const toFourDigits = (n: number): number => PAIRS[(n / 100) | 0] | (PAIRS[n % 100] << 16);

function writeInteger(bytes: Uint8Array, start: number, value: number): number {
  let end = start + 1;
  for (let rest = value; rest >= 10; rest = (rest / 10) | 0) end++;
  for (let at = end - 1, rest = value; at >= start; at--, rest = (rest / 10) | 0) {
    bytes[at] = ZERO + (rest % 10);
  }
  return end;
}

function writeRare(bytes: Uint8Array, start: number, value: number): number {
  const text = String(value);
  for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
  return start + text.length;
}
