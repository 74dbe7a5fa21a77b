/** The `start` parameters, from a URL or from a message. */
import type {SessionType} from '@xviz-loaders/live-source/internal';
import {XVIZError, type XVIZFormat} from '@xviz-loaders/xviz';
import {quote} from './settings.js';
import {chooseFormat} from './wire-format.js';

/** All of a `start` message but `version`, which changes nothing that is sent. */
const START_FIELDS = ['profile', 'session_type', 'message_format', 'log'];
const SESSION_TYPES = new Map<string, SessionType>([
  ['LIVE', 'LIVE'],
  ['LOG', 'LOG'],
  ['UNBUFFERED_LOG', 'LOG']
]);

export function readStartParams(params: URLSearchParams, preset: XVIZFormat | undefined) {
  const asked = params.get('session_type');
  const type = asked ? SESSION_TYPES.get(asked.toUpperCase()) : undefined;
  if (asked && !type) {
    const words = `session_type ${quote(asked)} is not supported; use LIVE or LOG`;
    throw new XVIZError('bad-request', words);
  }
  const streams = params.getAll('desired_streams').flatMap(list => list.split(','));
  return {
    type,
    format: chooseFormat(params.get('message_format'), preset),
    streams: streams.some(Boolean) ? streams : undefined
  };
}

/** The parameters with those of a `start` message over them. */
export function withStartMessage(params: URLSearchParams, data: unknown): URLSearchParams {
  const merged = new URLSearchParams(params);
  for (const name of START_FIELDS) {
    const value: unknown = Object(data)[name];
    if (typeof value === 'string') merged.set(name, value);
    else if (value != null)
      throw new XVIZError('bad-request', `xviz/start: ${name} must be a string`);
  }
  return merged;
}

export const isSameSession = (a: URLSearchParams, b: URLSearchParams): boolean =>
  START_FIELDS.every(name => a.get(name) === b.get(name));
