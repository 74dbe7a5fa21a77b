import {describeError, XVIZError} from '../xviz-error.js';
import {type Folder, readStream} from './folder.js';

export type Fetch = (url: string, init?: RequestInit) => Promise<Response>;

/** Object stores answer 403 for a missing file when the caller may not list the bucket. */
const MISSING = [403, 404, 410];

/** A URL's folder, last name and query string. */
export function splitURL(url: string): {base: string; name: string; query: string} {
  const [, base = '', name, query = ''] = /^([^?#]*\/)?([^?#]*)(\?[^#]*)?/.exec(url) as string[];
  return {base, name, query};
}

export function decodeName(name: string): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** The folder that `url` is in. Its query string, which may sign requests, goes to every file. */
export function httpFolder(url: string, fetch: Fetch): Folder {
  const {base, name: ownName, query} = splitURL(url);
  return {
    label: base,
    async open(name, signal) {
      // The file that the caller named is asked for exactly as they spelled it.
      const path =
        name === decodeName(ownName) ? ownName : name.split('/').map(encodeURIComponent).join('/');
      const response = await fetch(base + path + query, {signal}).catch(asFetchFailure);
      // Hosts of single-page apps answer every unknown path with their page.
      const isPage = response.headers.get('content-type')?.startsWith('text/html');
      if (!response.ok || isPage) {
        response.body?.cancel().catch(() => {});
        if (response.ok || MISSING.includes(response.status)) return null;
        throw new XVIZError(
          'fetch-failed',
          `HTTP ${response.status} ${response.statusText}`.trim()
        );
      }
      return {
        size: Number(response.headers.get('content-length')) || null,
        async *chunks() {
          try {
            yield* readStream(response.body);
          } catch (error) {
            asFetchFailure(error);
          }
        }
      };
    }
  };
}

/** fetch reports a network failure as a TypeError. Anything else, such as an abort, stays as it is. */
function asFetchFailure(cause: unknown): never {
  if ((cause as Error | null)?.name !== 'TypeError') throw cause;
  throw new XVIZError('fetch-failed', describeError(cause), {cause});
}
