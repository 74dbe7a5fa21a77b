import {XVIZError} from '../xviz-error.js';

/** What is wrong with one part of a message. It is thrown often, so it is no `Error`. */
export class Fault {
  constructor(readonly message: string) {}
}

/** A fault such as "vertex 1 is null". */
export function wrongValue(name: string, value: unknown, expected: string): Fault {
  // The GLB reader leaves an error in the place of a pointer that leads nowhere.
  if (value instanceof XVIZError) return new Fault(`${name}: ${value.message}`);
  if (value === undefined) return new Fault(`${name} is missing`);
  if (value === null) return new Fault(`${name} is null`);
  return new Fault(`${name} is ${describeValue(value)}, not ${expected}`);
}

function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value !== 'object') return String(value);
  return isList(value) ? `a list of ${value.length}` : 'an object';
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

export function expectList(name: string, value: unknown): ArrayLike<unknown> {
  if (!isList(value)) throw wrongValue(name, value, 'a list');
  return value;
}

export function expectRecord(name: string, value: unknown): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || isList(value) || value instanceof XVIZError) {
    throw wrongValue(name, value, 'an object');
  }
  return value as Record<string, unknown>;
}

export function expectNumber(name: string, value: unknown): number {
  if (!Number.isFinite(value)) throw wrongValue(name, value, 'a number');
  return value as number;
}

/** Numbers pass too: writers use them for ids and labels. */
export function expectText(name: string, value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return String(value);
  throw wrongValue(name, value, 'text');
}
