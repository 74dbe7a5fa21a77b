import {XVIZError} from '@xviz-loaders/xviz';
import type {PlayOptions, ServerLogEntry, XVIZClient, XVIZServerOptions} from '../types.js';

const LIMITS = {
  maxClients: 1000,
  maxClientMessageBytes: 256 * 2 ** 10,
  maxClientMessageRate: 200,
  maxLag: 0.5,
  maxBacklogBytes: 32 * 2 ** 20
};

export type Settings = XVIZServerOptions &
  typeof LIMITS & {
    /** With no outer slashes. */
    prefix: string;
    log(level: ServerLogEntry['level'], message: string, client?: XVIZClient): void;
  };

export function readSettings(options: XVIZServerOptions): Settings {
  const {format, port = 0, allowedOrigins: origins = [], onLog} = options;
  const limits = {...LIMITS};
  for (const name of Object.keys(LIMITS) as (keyof typeof LIMITS)[]) {
    limits[name] = options[name] ?? LIMITS[name];
    check(limits[name] > 0, name, 'a number above 0');
  }
  const isFormat = format === undefined || ['glb', 'json', 'protobuf'].includes(format);
  check(isFormat, 'format', "'glb', 'json' or 'protobuf'");
  check(Number.isInteger(port) && port >= 0 && port < 2 ** 16, 'port', 'from 0 to 65535');
  check(Array.isArray(origins) || typeof origins === 'function', 'allowedOrigins', 'an array');
  return {
    ...options,
    ...limits,
    prefix: trimSlashes(options.path ?? ''),
    log: (level, message, client) => onLog?.({level, message: escapeControls(message), client})
  };
}

export function checkPlayOptions({delay = 0, speed = 1}: PlayOptions): void {
  check(Number.isFinite(delay) && delay >= 0, 'delay', 'a number of seconds, 0 or more');
  check(speed > 0, 'speed', 'a number above 0');
}

export function trimSlashes(path: string): string {
  return path.split('/').filter(Boolean).join('/');
}

/** Text from a client, fit to be part of a message. */
export function quote(text: unknown): string {
  return JSON.stringify(typeof text === 'string' ? text.slice(0, 200) : typeof text);
}

function escapeControls(text: string): string {
  return text.replace(/\p{Cc}/gu, char => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function check(isValid: boolean, name: string, expected: string): void {
  if (!isValid) throw new XVIZError('bad-option', `${name} must be ${expected}`);
}
