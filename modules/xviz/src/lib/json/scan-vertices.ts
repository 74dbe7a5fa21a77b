/** Lists of numbers in JSON, flat or nested, read with no arrays in between. */
import type {CoordinateList} from '../columns/coordinate-list.js';
import {UNUSUAL} from '../columns/shortcut.js';
import {CLOSE_LIST, COMMA, type JSONScanner, OPEN_LIST} from './json-scanner.js';
import {readNumber} from './read-number.js';

export function scanVertices(scanner: JSONScanner, list: CoordinateList): void {
  if (!scanner.open(OPEN_LIST)) return;
  if (scanner.peek() === OPEN_LIST) {
    do scanVertex(scanner, list);
    while (scanner.next(CLOSE_LIST));
  } else {
    do if (scanTriple(scanner, list) < 3) throw UNUSUAL;
    while (scanner.next(CLOSE_LIST));
  }
}

/** `[x, y, z]` or `[x, y]`. */
export function scanVertex(scanner: JSONScanner, list: CoordinateList): void {
  if (!scanner.open(OPEN_LIST) || scanTriple(scanner, list) < 2 || scanner.next(CLOSE_LIST)) {
    throw UNUSUAL;
  }
}

/** Adds one vertex from up to three numbers, and returns how many there were. */
function scanTriple(scanner: JSONScanner, list: CoordinateList): number {
  const {bytes} = scanner;
  const values = list.reserve(3);
  const start = list.length;
  list.length += 3;
  values[start + 2] = 0;
  for (let count = 1; ; count++) {
    scanner.at = readNumber(bytes, scanner.at, values, start + count - 1);
    if (count === 3 || scanner.peek() !== COMMA) return count;
    scanner.at++;
    scanner.peek();
  }
}

export function scanColors(scanner: JSONScanner): Uint8Array {
  let colors = new Uint8Array(64);
  let length = 0;
  let size = 0;

  const scanBytes = (): void => {
    do {
      const byte = scanner.count();
      if (byte > 255) throw UNUSUAL;
      if (length === colors.length) {
        const grown = new Uint8Array(length * 4);
        grown.set(colors);
        colors = grown;
      }
      colors[length++] = byte;
    } while (scanner.next(CLOSE_LIST));
  };

  if (!scanner.open(OPEN_LIST)) return new Uint8Array(0);
  if (scanner.peek() !== OPEN_LIST) {
    scanBytes();
    return colors.slice(0, length);
  }
  do {
    const start = length;
    if (scanner.open(OPEN_LIST)) scanBytes();
    size ||= length - start;
    if (length - start !== size || size < 3 || size > 4) throw UNUSUAL;
  } while (scanner.next(CLOSE_LIST));
  return colors.slice(0, length);
}
