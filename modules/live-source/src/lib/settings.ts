/** The options, checked and with their defaults, and the URL that they make. */
import {XVIZError} from '@xviz-loaders/xviz';
import {DEFAULT_LIMITS} from '@xviz-loaders/xviz/internal';
import type {XVIZLiveSourceOptions} from '../types.js';
import {EXTENSION_PARAM} from './extension.js';

export type LiveURL = string | URL | (() => string | URL | Promise<string | URL>);

const DEFAULTS = {
  retryAttempts: Infinity,
  retryDelay: 0.25,
  maxRetryDelay: 10,
  silenceTimeout: 10,
  metadataTimeout: 2,
  maxLag: 1,
  maxBufferBytes: 64 * 2 ** 20,
  maxMessageBytes: DEFAULT_LIMITS.maxMessageBytes,
  maxDepth: DEFAULT_LIMITS.maxDepth
};
const MAY_BE_ZERO = ['retryAttempts', 'retryDelay', 'maxRetryDelay', 'maxLag'];

export type Settings = XVIZLiveSourceOptions & typeof DEFAULTS & {url: LiveURL};

export function readSettings(url: LiveURL, options: XVIZLiveSourceOptions): Settings {
  const settings = {...options, ...DEFAULTS, url};
  for (const name of Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[]) {
    const value = options[name] ?? DEFAULTS[name];
    const mayBeZero = MAY_BE_ZERO.includes(name);
    if (typeof value !== 'number' || !(mayBeZero ? value >= 0 : value > 0)) {
      const expected = mayBeZero ? 'a number, 0 or more' : 'a number above 0';
      throw new XVIZError('bad-option', `${name} must be ${expected}`);
    }
    settings[name] = value;
  }
  if (typeof url !== 'function') buildURL(url, settings);
  return settings;
}

/** The URL's own query stays exactly as it was written, but for the keys that options set. */
export function buildURL(base: string | URL, settings: Settings): URL {
  const url = parseURL(base);
  const params = Object.entries({
    ...settings.params,
    ...definedOf({
      session_type: settings.sessionType,
      message_format: settings.messageFormat,
      log: settings.log,
      profile: settings.profile,
      [EXTENSION_PARAM]: settings.extensions === false ? undefined : 1
    })
  }).filter(([, value]) => value != null);

  const isReplaced = (pair: string): boolean =>
    params.some(([key]) => new URLSearchParams(pair).has(key));
  const own = url.search.slice(1).split('&');
  const added = params.flatMap(([key, values]) =>
    [values].flat().map(value => `${encodeURIComponent(key)}=${encodeURIComponent(`${value}`)}`)
  );
  url.search = [...own.filter(pair => pair && !isReplaced(pair)), ...added].join('&');
  url.hash = '';
  return url;
}

/** Timers take a delay past 2^31 ms as none at all. */
export const toMilliseconds = (seconds: number): number => Math.min(seconds * 1000, 2 ** 31 - 1);

function parseURL(base: string | URL): URL {
  const page = globalThis.location?.href;
  const url = URL.canParse(base, page) ? new URL(base, page) : null;
  if (url && /^https?:$/.test(url.protocol)) url.protocol = url.protocol.replace('http', 'ws');
  if (url && /^wss?:$/.test(url.protocol)) return url;
  const shown = JSON.stringify(String(base).split('?')[0]);
  throw new XVIZError('bad-url', `${shown} is no WebSocket URL; expected ws://… or wss://…`);
}

const definedOf = (record: object): object =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));
