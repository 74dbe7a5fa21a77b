import {type TimeRange, XVIZError, type XVIZSource} from '@xviz-loaders/xviz';
import type {XVIZPlayerOptions} from '../types.js';
import {checkServerConfig, DEFAULT_BUFFER_LENGTH, makeSocketSource} from './socket-source.js';
import type {XVIZStreamLoaderOptions} from './types.js';
import {XVIZLoaderInterface} from './xviz-loader-interface.js';

const DEFAULT_LOG_LENGTH = 30;

/**
 * streetscape.gl's loader for a log on an XVIZ server.
 *
 * @example
 * const log = new XVIZStreamLoader({logGuid: 'drive', serverConfig: {serverUrl: 'ws://localhost:8081'}});
 * log.on('error', console.error).connect(); // and then <LogViewer log={log} />
 */
export class XVIZStreamLoader extends XVIZLoaderInterface<XVIZStreamLoaderOptions> {
  constructor(options: XVIZStreamLoaderOptions) {
    checkServerConfig(options);
    if (!options.logGuid) throw new XVIZError('bad-option', 'logGuid is required');
    super(options);
  }

  protected open(): [XVIZSource, XVIZPlayerOptions] {
    const {logGuid, timestamp, serverConfig} = this.options;
    const duration = this.options.duration ?? serverConfig.defaultLogLength ?? DEFAULT_LOG_LENGTH;
    const params = {logGuid: undefined, duration};
    const source = makeSocketSource(this.options, {sessionType: 'LOG', log: logGuid, params});
    // The player reads on when half of what is ahead has been played, so half is always there.
    const bufferAhead = this.#length;
    return [source, {startTime: timestamp, bufferAhead, bufferBehind: this.#length / 2}];
  }

  protected override getBufferRange(): TimeRange | null {
    const [log, time] = [this.getLogRange(), this.getCurrentTime()];
    if (!log || time === undefined) return null;
    const start = Math.max(log.start, Math.min(time - this.#length / 2, log.end - this.#length));
    return {start, end: Math.min(log.end, start + this.#length)};
  }

  get #length(): number {
    return this.options.bufferLength ?? DEFAULT_BUFFER_LENGTH;
  }
}
