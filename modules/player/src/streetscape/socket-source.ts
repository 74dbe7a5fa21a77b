import {XVIZLiveSource, type XVIZLiveSourceOptions} from '@xviz-loaders/live-source';
import {XVIZError} from '@xviz-loaders/xviz';
import {resolveLimits} from '@xviz-loaders/xviz/internal';
import type {XVIZLiveLoaderOptions} from './types.js';

/** The seconds that streetscape.gl's socket loaders keep. */
export const DEFAULT_BUFFER_LENGTH = 30;

const OWN_OPTIONS = ['logProfile', 'bufferLength', 'maxConcurrency', 'worker'];

export function checkServerConfig(options: XVIZLiveLoaderOptions): void {
  if (options?.serverConfig?.serverUrl) return;
  throw new XVIZError('bad-option', 'serverConfig.serverUrl is required');
}

/** A source with the URL parameters that streetscape.gl sends, and then `more`. */
export function makeSocketSource(
  options: XVIZLiveLoaderOptions,
  {params: own, ...more}: XVIZLiveSourceOptions
): XVIZLiveSource {
  const {serverConfig, logProfile = 'default', WebSocketClass, playerOptions} = options;
  const {serverUrl, queryParams = {}, retryAttempts = 3} = serverConfig;
  const passed = Object.entries(options).filter(
    (entry): entry is [string, string | number | boolean] =>
      !OWN_OPTIONS.includes(entry[0]) && ['string', 'number', 'boolean'].includes(typeof entry[1])
  );
  const params = {...Object.fromEntries(passed), ...queryParams, ...own};
  return new XVIZLiveSource(serverUrl, {
    ...resolveLimits(playerOptions?.loadOptions?.xviz ?? {}),
    ...more,
    // The app may have to spell this in its server's own way.
    ...('session_type' in params && {sessionType: undefined}),
    params,
    profile: logProfile,
    retryAttempts,
    retryDelay: 0.5,
    WebSocketClass,
    keepOpen: true
  });
}
