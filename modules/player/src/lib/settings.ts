import type {TimeWindow} from '@xviz-loaders/stream-buffer';
import {XVIZError} from '@xviz-loaders/xviz';
import type {XVIZPlayerOptions} from '../types.js';

/** The synchronizer's own default. */
export const DEFAULT_TIME_WINDOW = 0.4;

const RULES = {
  'a number': (value: number) => !Number.isNaN(value),
  'zero or more': (value: number) => value >= 0,
  'finite and zero or more': (value: number) => value >= 0 && value < Infinity,
  'finite and more than zero': (value: number) => value > 0 && value < Infinity
};

export function checkNumber(name: string, value: unknown, rule: keyof typeof RULES): number {
  if (typeof value === 'number' && RULES[rule](value)) return value;
  const given = typeof value === 'number' ? value : `of type ${typeof value}`;
  throw new XVIZError('bad-argument', `${name} must be ${rule}, but is ${given}`);
}

export type Settings = ReturnType<typeof readSettings>;

/** The options that are fixed for the life of a player, checked and with their defaults. */
export function readSettings(options: XVIZPlayerOptions) {
  const {sources = [], loadOptions = {}, backfill = true} = options;
  if (!Array.isArray(sources) || sources.some(type => typeof type !== 'function')) {
    const words = 'sources must be a list of source classes, such as [MCAPSource]';
    throw new XVIZError('bad-argument', words);
  }
  return {
    maxBytes: checkNumber('maxBytes', options.maxBytes ?? 256 * 2 ** 20, 'zero or more'),
    bufferAhead: checkNumber('bufferAhead', options.bufferAhead ?? 10, 'zero or more'),
    bufferBehind: checkNumber('bufferBehind', options.bufferBehind ?? 5, 'zero or more'),
    bufferLength: checkNumber('bufferLength', options.bufferLength ?? 30, 'zero or more'),
    backfill,
    sources,
    loadOptions
  };
}

/** The greatest age that a value in a frame may have. */
export function getReach(timeWindow: TimeWindow): number {
  // A function may give anything for a stream that has not been seen yet.
  if (typeof timeWindow === 'function') return Infinity;
  if (typeof timeWindow === 'number') return timeWindow;
  return Math.max(DEFAULT_TIME_WINDOW, ...Object.values(timeWindow).map(window => window ?? 0));
}
