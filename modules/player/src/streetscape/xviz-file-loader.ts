import {XVIZError, XVIZFileSource, type XVIZSource} from '@xviz-loaders/xviz';
import {resolveLimits} from '@xviz-loaders/xviz/internal';
import {toFetch} from '../lib/open-source.js';
import type {XVIZPlayerOptions} from '../types.js';
import type {XVIZFileLoaderOptions} from './types.js';
import {XVIZLoaderInterface} from './xviz-loader-interface.js';

/**
 * streetscape.gl's loader for a folder of frames. It loads the frame at the playhead first, and then
 * as much of the log as fits its budget.
 *
 * @example
 * const log = new XVIZFileLoader({
 *   timingsFilePath: '/drive/0-frame.json',
 *   getFilePath: index => `/drive/${index + 1}-frame.glb`
 * });
 * log.on('error', console.error).connect(); // and then <LogViewer log={log} />
 */
export class XVIZFileLoader extends XVIZLoaderInterface<XVIZFileLoaderOptions> {
  constructor(options: XVIZFileLoaderOptions) {
    if (!options?.timingsFilePath || typeof options.getFilePath !== 'function') {
      throw new XVIZError('bad-option', 'timingsFilePath and getFilePath are required');
    }
    super(options);
  }

  /** The source sees a folder with the usual names, and its requests are sent to the app's URLs. */
  protected open(): [XVIZSource, XVIZPlayerOptions] {
    const {timingsFilePath, getFilePath, maxConcurrency, playerOptions} = this.options;
    const loadOptions = playerOptions?.loadOptions ?? {};
    const get = toFetch(loadOptions) ?? fetch;
    const folder = timingsFilePath.replace(/[^/?#]*([?#].*)?$/, '');
    const source = new XVIZFileSource(`${folder}0-frame.json`, {
      ...resolveLimits(loadOptions.xviz ?? {}),
      prefetch: maxConcurrency,
      fetch: async (url, init) => {
        const number = Number.parseInt(url.slice(folder.length), 10);
        if (number > 0) return get(getFilePath(number - 1), init);
        return numberFrames(await get(timingsFilePath, init), folder);
      }
    });
    return [source, {bufferAhead: Infinity, bufferBehind: Infinity}];
  }
}

/** `getFilePath` goes by a frame's place in the index, whatever name it has there. */
async function numberFrames(response: Response, folder: string): Promise<Response> {
  const index = response.ok ? await response.json().catch(() => null) : null;
  if (!Array.isArray(index?.timing)) {
    const cause = response.ok ? 'it is no XVIZ index' : `HTTP ${response.status}`;
    throw new XVIZError('not-found', `cannot read timingsFilePath in ${folder || './'}: ${cause}`);
  }
  const timing = index.timing.map((entry: number[] | null, place: number) => [
    entry?.[0],
    entry?.[1],
    place,
    `${place + 2}-frame.glb`
  ]);
  return Response.json({...index, timing});
}
