import type {XVIZLiveSourceOptions} from './types.js';
import {XVIZLiveSource} from './xviz-live-source.js';

/**
 * A `core.fetch` that opens `ws://` and `wss://` URLs, and leaves all others to `fetch`.
 *
 * For a socket, what it gives loaders.gl is the source itself, and is of no use to other callers.
 * Through a real Response, a browser would neither close the socket on `break` nor report an error.
 *
 * @example
 * const batches = await loadInBatches('ws://localhost:8081', XVIZLoader, {core: {fetch: fetchLive}});
 */
export async function fetchLive(
  url: string | URL | Request,
  options: Omit<XVIZLiveSourceOptions, 'signal'> & RequestInit = {}
): Promise<Response> {
  if (!/^wss?:/i.test(String(url))) return fetch(url, options);
  const source = new XVIZLiveSource(String(url), {...options, signal: options.signal ?? undefined});
  return source as unknown as Response;
}
