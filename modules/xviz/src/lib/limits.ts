import type {Diagnostic} from '../types/timeslice.js';
import {XVIZError} from './xviz-error.js';

/** Bounds on what input may ask of the reader. */
export type Limits = {
  /** The size of one message. Default 256 MiB. */
  maxMessageBytes: number;
  /** How deeply arrays and objects may nest. Default 64. */
  maxDepth: number;
  /** How many frames an index may list. Default 10 million. */
  maxIndexEntries: number;
};

export const DEFAULT_LIMITS: Limits = {
  maxMessageBytes: 256 * 2 ** 20,
  maxDepth: 64,
  maxIndexEntries: 10_000_000
};

export function resolveLimits(options: Partial<Limits>): Limits {
  const resolve = (name: keyof Limits): number => {
    const limit = options[name] ?? DEFAULT_LIMITS[name];
    if (typeof limit === 'number' && limit >= 0) return limit;
    throw new XVIZError('bad-option', `${name} must be a number, 0 or more`);
  };
  return {
    maxMessageBytes: resolve('maxMessageBytes'),
    maxDepth: resolve('maxDepth'),
    maxIndexEntries: resolve('maxIndexEntries')
  };
}

/** A count of jobs to run at once. With none, or NaN, nothing would ever start. */
export const toConcurrency = (count: number): number => Math.max(count, 1) || 1;

/** A message with a million bad polygons should not cost a million diagnostics. */
export const MAX_DIAGNOSTICS = 100;

export const tooManyDiagnostics = (): Diagnostic => ({
  code: 'too-many-diagnostics',
  message: `more than ${MAX_DIAGNOSTICS} faults; the rest are not listed`
});

export function limitError(what: string, name: keyof Limits, limit: number): XVIZError {
  return new XVIZError('limit', `${what}, past the limit of ${limit} (${name})`);
}

export function checkMessageSize(size: number, limit: number): void {
  if (size > limit) throw limitError(`a message takes ${size} bytes`, 'maxMessageBytes', limit);
}

export const depthError = (limit: number): XVIZError =>
  limitError('the message nests too deeply', 'maxDepth', limit);

export function checkDepth(value: unknown, limit: number, depth = 1): void {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
  if (depth > limit) throw depthError(limit);
  for (const child of Array.isArray(value) ? value : Object.values(value)) {
    if (typeof child === 'object') checkDepth(child, limit, depth + 1);
  }
}
