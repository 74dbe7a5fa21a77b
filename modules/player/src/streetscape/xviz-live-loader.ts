import type {TimeRange, XVIZSource} from '@xviz-loaders/xviz';
import {DEFAULT_TIME_WINDOW} from '../lib/settings.js';
import type {XVIZPlayerOptions} from '../types.js';
import {checkServerConfig, DEFAULT_BUFFER_LENGTH, makeSocketSource} from './socket-source.js';
import type {XVIZLiveLoaderOptions} from './types.js';
import {XVIZLoaderInterface} from './xviz-loader-interface.js';

/**
 * streetscape.gl's loader for a live session. It shows the newest data, unless it was sent back in
 * time and that time is still in its buffer.
 *
 * @example
 * const log = new XVIZLiveLoader({serverConfig: {serverUrl: 'ws://localhost:8081'}, bufferLength: 10});
 * log.on('error', console.error).connect(); // and then <LogViewer log={log} />
 */
export class XVIZLiveLoader extends XVIZLoaderInterface<XVIZLiveLoaderOptions> {
  constructor(options: XVIZLiveLoaderOptions) {
    checkServerConfig(options);
    super(options);
    this.on('update', () => {
      const {time, timeRange} = this.player?.getState() ?? {};
      if (timeRange && (time ?? Infinity) < timeRange.start) this.player?.follow();
    });
  }

  override seek(timestamp: number): void {
    const {player} = this;
    // `PlaybackControl` seeks to the start whenever the range changes, as a live one always does.
    if (timestamp === this.getLogStartTime()) return;
    if (timestamp < (player?.getState().timeRange?.end ?? -Infinity)) {
      player?.pause();
      player?.seek(timestamp);
    } else if (this.isOpen()) {
      player?.follow();
    }
  }

  protected open(): [XVIZSource, XVIZPlayerOptions] {
    const source = makeSocketSource(this.options, {sessionType: 'LIVE'});
    return [source, {bufferLength: this.#length}];
  }

  /** It ends a little after the newest data, or `PlaybackControl` would go round to the start. */
  protected override getLogRange(): TimeRange | null {
    const range = super.getLogRange();
    return range && {start: range.start, end: range.end + DEFAULT_TIME_WINDOW};
  }

  protected override getBufferRange(): TimeRange | null {
    const time = this.getCurrentTime();
    const third = this.#length / 3;
    return time === undefined ? null : {start: time - 2 * third, end: time + third};
  }

  get #length(): number {
    return this.options.bufferLength ?? DEFAULT_BUFFER_LENGTH;
  }
}
