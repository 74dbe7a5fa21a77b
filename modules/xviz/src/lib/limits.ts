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
  return {
    maxMessageBytes: options.maxMessageBytes ?? DEFAULT_LIMITS.maxMessageBytes,
    maxDepth: options.maxDepth ?? DEFAULT_LIMITS.maxDepth,
    maxIndexEntries: options.maxIndexEntries ?? DEFAULT_LIMITS.maxIndexEntries
  };
}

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
