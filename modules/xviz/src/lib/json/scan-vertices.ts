/** Lists of numbers in JSON, flat or nested, read with no arrays in between. */
import type {CoordinateList} from '../columns/coordinate-list.js';
import {UNUSUAL} from '../columns/shortcut.js';
import {CLOSE_LIST, COMMA, type JSONScanner, OPEN_LIST} from './json-scanner.js';
import {readNumber, ZERO} from './read-number.js';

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
  const {bytes, view} = scanner;
  const values = list.reserve(3);
  const start = list.length;
  list.length += 3;
  values[start + 2] = 0;
  for (let count = 1; ; count++) {
    scanner.at = readNumber(bytes, view, scanner.at, values, start + count - 1);
    if (count === 3 || scanner.peek() !== COMMA) return count;
    scanner.at++;
    scanner.peek();
  }
}

/** Flat bytes, or nested colours that are all RGB or all RGBA. */
export function scanColors(scanner: JSONScanner): Uint8Array {
  if (!scanner.open(OPEN_LIST)) return new Uint8Array(0);
  const isNested = scanner.peek() === OPEN_LIST;
  const list = {bytes: new Uint8Array(64), length: 0};
  let size = 0;
  do {
    const start = list.length;
    if (!isNested || scanner.open(OPEN_LIST)) scanBytes(scanner, list);
    size ||= list.length - start;
    if (isNested && (list.length - start !== size || size < 3 || size > 4)) throw UNUSUAL;
  } while (isNested && scanner.next(CLOSE_LIST));
  return list.bytes.slice(0, list.length);
}

/** Adds the numbers up to the end of the list that the scanner is in. */
function scanBytes(scanner: JSONScanner, list: {bytes: Uint8Array; length: number}): void {
  const {bytes: text} = scanner;
  let {bytes, length} = list;
  let {at} = scanner;
  for (;;) {
    let byte = text[at++] - ZERO;
    if (!(byte >= 0 && byte <= 9)) throw UNUSUAL;
    for (let digit = text[at] - ZERO; digit >= 0 && digit <= 9; digit = text[++at] - ZERO) {
      byte = byte * 10 + digit;
      if (byte < 10 || byte > 255) throw UNUSUAL;
    }
    if (length === bytes.length) {
      bytes = new Uint8Array(length * 4);
      bytes.set(list.bytes);
      list.bytes = bytes;
    }
    bytes[length++] = byte;
    if (text[at] === COMMA && text[at + 1] >= ZERO) {
      at++;
    } else {
      scanner.at = at;
      if (!scanner.next(CLOSE_LIST)) break;
      at = scanner.at;
    }
  }
  list.length = length;
}
