import {type Shortcut, UNUSUAL} from '../columns/shortcut.js';
import type {BinaryChunk} from '../glb/binary-chunk.js';
import {checkDepth} from '../limits.js';
import {decodeUTF8, encodeUTF8} from '../text.js';
import {describeError, XVIZError} from '../xviz-error.js';
import {JSONScanner} from './json-scanner.js';
import {MessageOutline} from './message-outline.js';
import {STYLE_DEPTH} from './primitive-shortcut.js';

/** Below this size, `JSON.parse` alone is faster than any walk around it. */
const MIN_OUTLINE_LENGTH = 4096;

/** @param binary Given for the JSON of a GLB, whose pointers are then resolved. */
export function readJSON(
  input: Uint8Array | string,
  maxDepth: number,
  shortcut?: Shortcut,
  binary: BinaryChunk | null = null
): unknown {
  const isSmall = input.length < MIN_OUTLINE_LENGTH;
  if (!isSmall) {
    const scanner = new JSONScanner(
      typeof input === 'string' ? encodeUTF8(input) : input,
      maxDepth
    );
    if (shortcut && maxDepth > STYLE_DEPTH + 2) {
      try {
        return new MessageOutline(scanner, shortcut, binary).read();
      } catch {
        // What follows reads what is merely unusual, and explains what is wrong.
        scanner.at = 0;
      }
    }
    checkNesting(scanner);
  }

  const text = typeof input === 'string' ? input : decodeUTF8(input);
  const document = parse(text);
  if (isSmall && countBrackets(text) > maxDepth) checkDepth(document, maxDepth);
  return binary ? binary.resolveDocument(document, text) : document;
}

/** `JSON.parse` would take gigabytes for a message of nothing but brackets. */
function checkNesting(scanner: JSONScanner): void {
  try {
    scanner.skip(0);
  } catch (error) {
    if (error !== UNUSUAL) throw error;
  }
}

/** No JSON nests deeper than this, and counting is cheaper than walking it. */
function countBrackets(text: string): number {
  let count = 0;
  for (const bracket of '[{') {
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1)) count++;
  }
  return count;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new XVIZError('malformed', `bad JSON: ${describeError(cause)}`, {cause});
  }
}
