/** A drive's files. Names are relative to the drive, with "/", as they stand in messages. */
import {readdir, readFile, stat} from 'node:fs/promises';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import type {Diagnostic} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';

export type Notify = (diagnostic: Diagnostic) => void;

/** Frame number to file name. */
export type FrameFiles = Map<number, string>;

export const toPath = (location: string | URL): string =>
  String(location).startsWith('file:') ? fileURLToPath(location) : String(location);

/** Whether a path is a raw KITTI drive: a folder with the GPS unit's `oxts/data` in it. */
export async function isKITTIDrive(location: string | URL): Promise<boolean> {
  try {
    return (await stat(join(toPath(location), 'oxts', 'data'))).isDirectory();
  } catch {
    return false;
  }
}

/** The names in a folder, or none if there is no such folder. */
export async function listFolder(folder: string): Promise<string[]> {
  try {
    return (await readdir(folder)).sort();
  } catch (error) {
    const {code} = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return [];
    throw error;
  }
}

/** A file's own number says which frame it belongs to, so a gap shifts nothing. */
export async function listFrames(
  root: string,
  sensor: string,
  suffix: string
): Promise<FrameFiles> {
  const files: FrameFiles = new Map();
  for (const name of await listFolder(join(root, sensor, 'data'))) {
    const [, number, extension] = /^(\d+)\.(\w+)$/.exec(name) ?? [];
    if (extension?.toLowerCase() === suffix) files.set(Number(number), `${sensor}/data/${name}`);
  }
  return files;
}

/** Reads text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export async function readText(root: string, name: string): Promise<string> {
  const bytes = await readFile(join(root, name));
  const [first, second] = bytes;
  const isLittleEndian = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const isBigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  return new TextDecoder(isLittleEndian ? 'utf-16le' : isBigEndian ? 'utf-16be' : 'utf-8').decode(
    bytes
  );
}

/** Says which file is damaged, how, and what became of its data. */
export function damage(name: string, problem: unknown, outcome: string): Diagnostic {
  const [firstLine] = describeError(problem).split('\n');
  return {code: 'damaged-file', message: `${name}: ${firstLine}; ${outcome}`};
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Past any reading of a vehicle, and low enough that sums and products of them fit a float. */
const LARGEST = 1e9;

/** `Number` alone would take an empty text for 0, and accept hexadecimal. */
export function parseNumber(text: string | undefined, what: string): number {
  if (text === undefined) throw new Error(`${what} is missing`);
  const value = DECIMAL.test(text) ? Number(text) : Number.NaN;
  if (Math.abs(value) <= LARGEST) return value;
  throw new Error(`${what} is ${quote(text)}, not a number such as 1.5`);
}

export const quote = (text: string): string => JSON.stringify(text.slice(0, 40));
