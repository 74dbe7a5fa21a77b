/** What a client is asking for, and whether it may. */
import type {IncomingMessage} from 'node:http';
import {isIP} from 'node:net';
import {describeError} from '@xviz-loaders/xviz/internal';
import type {SessionRequest} from '../types.js';
import {quote, type Settings, trimSlashes} from './settings.js';

export type Refusal = {status: 400 | 401 | 403 | 503; words: string};

const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

/** The path below the server's own, still encoded, or null if the request is for someone else. */
export function splitTarget(http: IncomingMessage, prefix: string) {
  const [target, ...query] = (http.url ?? '').split('?');
  const path = trimSlashes(target);
  if (prefix && path !== prefix && !path.startsWith(`${prefix}/`)) return null;
  return {
    path: trimSlashes(path.slice(prefix.length)),
    params: new URLSearchParams(query.join('?'))
  };
}

/** There is one spelling for each name, so that `authorize` sees what will be opened. */
export function readName(path: string, params: URLSearchParams): string {
  if (!path) return trimSlashes(params.get('log') ?? '');
  try {
    return trimSlashes(decodeURIComponent(path));
  } catch {
    return path;
  }
}

export async function checkAccess(
  request: SessionRequest,
  settings: Settings
): Promise<Refusal | null> {
  const {origin} = request.http.headers;
  try {
    // Programs other than browsers send no Origin, and could forge any.
    if (origin !== undefined && !isAllowedOrigin(origin, request.http, settings)) {
      return {status: 403, words: `the origin ${quote(origin)} is not in allowedOrigins`};
    }
    if (request.name.split('/').some(part => part.startsWith('.') || /[\\\0]/.test(part))) {
      return {status: 400, words: `${quote(request.name)} is no valid name for a log`};
    }
    if (!settings.authorize || (await settings.authorize(request)) === true) return null;
  } catch (error) {
    settings.log('error', `a hook failed while authorising: ${describeError(error)}`);
    return {status: 503, words: 'authorising failed'};
  }
  return {status: 401, words: 'not authorised'};
}

function isAllowedOrigin(origin: string, http: IncomingMessage, settings: Settings): boolean {
  const {allowedOrigins: allowed = [], server} = settings;
  const isListed =
    typeof allowed === 'function'
      ? allowed(origin) === true
      : allowed.some(entry => entry === '*' || entry.replace(/\/$/, '') === origin);
  if (isListed || !URL.canParse(origin)) return isListed;
  const {host, hostname} = new URL(origin);
  if (LOOPBACK.test(hostname)) return true;
  // Anyone's domain can be pointed at this address, so a name counts only on a server with pages.
  return host === http.headers.host && Boolean(server || isIP(hostname.replace(/[[\]]/g, '')));
}
