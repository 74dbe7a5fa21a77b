import type {XVIZLoaderOptions, XVIZOptions} from '../../types/loader-options.js';
import {XVIZError} from '../xviz-error.js';

export const DEFAULT_PREFETCH = 4;

const isNames = (value: unknown): boolean => Array.isArray(value);
const isTime = (value: unknown): boolean => typeof value === 'number' && !Number.isNaN(value);

const CHECKS: [name: keyof XVIZOptions, isValid: (value: unknown) => boolean, expected: string][] =
  [
    ['shape', value => value === 'binary' || value === 'features', "'binary' or 'features'"],
    ['start', isTime, 'a timestamp in seconds'],
    ['end', isTime, 'a timestamp in seconds'],
    ['streams', isNames, 'an array of stream names'],
    ['excludeStreams', isNames, 'an array of stream names'],
    ['prefetch', value => (value as number) >= 1, 'at least 1'],
    ['signal', isSignal, 'an AbortSignal; `load` and `parse` take theirs as core.fetch.signal']
  ];

export function isSignal(value: unknown): value is AbortSignal {
  return typeof (value as AbortSignal | null)?.throwIfAborted === 'function';
}

/** The options under `xviz`, checked. */
export function readOptions(options: XVIZLoaderOptions | undefined): XVIZOptions {
  const xviz = options?.xviz ?? {};
  for (const [name, isValid, expected] of CHECKS) {
    if (xviz[name] != null && !isValid(xviz[name])) {
      throw new XVIZError('bad-option', `xviz.${name} must be ${expected}`);
    }
  }
  return xviz;
}
