import type {XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import type {
  FeatureDatum,
  ParsedMetadata,
  StreamMetadata,
  TimeRange,
  XVIZLoaderOptions,
  XVIZSource
} from '@xviz-loaders/xviz';
import type {PlayerState, XVIZPlayerOptions} from '../types.js';
import {XVIZPlayer} from '../xviz-player.js';
import {LoaderStore} from './loader-store.js';
import {makeSelectors} from './selectors.js';
import type {LoaderInterfaceOptions} from './types.js';
import type {ViewerFrame} from './viewer-frame.js';

type Player = XVIZPlayer<FeatureDatum>;

const NOTHING = Object.freeze({});
const NO_RANGES: readonly TimeRange[] = [];

/**
 * What streetscape.gl's components ask of their `log`, answered by an `XVIZPlayer`. As there, the
 * getters need no `this`, and give the same object until it changes.
 */
export abstract class XVIZLoaderInterface<
  Options extends LoaderInterfaceOptions = LoaderInterfaceOptions
> extends LoaderStore {
  readonly options: Options;
  #player: Player | null = null;
  #select = makeSelectors();
  /** What the app has set, which outlasts a connection. */
  #time: number | undefined;
  #lookAhead: number;
  #hidden: ReadonlySet<string>;

  constructor(options: Options) {
    super();
    this.options = options;
    this.#lookAhead = options?.playerOptions?.lookAhead ?? 0;
    this.#hidden = new Set(options?.playerOptions?.hiddenStreams);
  }

  /** The player inside, between `connect()` and `close()`. */
  get player(): Player | null {
    return this.#player;
  }

  /** What is loaded, for reading only. */
  get streamBuffer(): XVIZStreamBuffer<FeatureDatum> | null {
    return this.#player?.buffer ?? null;
  }

  /** Starts loading. It resolves when the log is open or has failed, which is an `error` event. */
  connect(): Promise<void> {
    if (this.#player?.getState().status === 'error') this.close();
    const player = this.#player ?? this.#start();
    return new Promise(resolve => {
      const check = (): void => {
        if (player.getState().status === 'opening') return;
        stop();
        resolve();
      };
      const stop = player.subscribe(check);
      check();
    });
  }

  /** Stops loading and frees the data. `connect()` goes on from the same time. */
  close(): void {
    this.#time = this.getCurrentTime();
    void this.#player?.close();
    this.#player = null;
    this.#select = makeSelectors();
    this.notify();
  }

  isOpen(): boolean {
    const status = this.#state?.status;
    return status === 'opening' || status === 'ready';
  }

  seek(timestamp: number): void {
    this.#player?.seek(timestamp);
    this.#time = timestamp;
  }

  setLookAhead(lookAhead: number): void {
    this.#player?.setLookAhead(lookAhead);
    this.#lookAhead = lookAhead;
  }

  /** Shows the streams whose value is truthy and hides the others. Those not named stay as they are. */
  updateStreamSettings(settings: Readonly<Record<string, unknown>>): void {
    const hidden = new Set(this.#state?.hiddenStreams ?? this.#hidden);
    for (const [name, isShown] of Object.entries(settings)) {
      if (isShown) hidden.delete(name);
      else hidden.add(name);
    }
    this.#player?.setHiddenStreams(hidden);
    this.#hidden = hidden;
  }

  readonly getCurrentTime = (): number | undefined =>
    this.#state ? (this.#state.time ?? undefined) : this.#time;

  readonly getLookAhead = (): number => this.#state?.lookAhead ?? this.#lookAhead;

  readonly getCurrentFrame = (): ViewerFrame | null => {
    const frame = this.#state?.frame;
    return frame ? this.#select.frame(frame, this.options.XVIZObject) : null;
  };

  /** Undefined until the log is open. A log with no metadata then has an empty one. */
  readonly getMetadata = (): ParsedMetadata | undefined => {
    const state = this.#state;
    return state && this.streamBuffer ? this.#select.metadata(state.metadata) : undefined;
  };

  /** The declared streams, and those found in the data so far. */
  readonly getStreamsMetadata = (): Readonly<Record<string, StreamMetadata>> =>
    this.#state?.streams ?? NOTHING;

  /** Whether each stream is shown. */
  readonly getStreamSettings = (): Record<string, boolean> =>
    this.#select.settings(this.getStreamsMetadata(), this.#state?.hiddenStreams ?? this.#hidden);

  /** The buffered values of each shown stream, in order of time. */
  readonly getStreams = (): Readonly<Record<string, FeatureDatum[]>> => {
    const [state, buffer] = [this.#state, this.streamBuffer];
    if (!state || !buffer) return NOTHING;
    return this.#select.streams(buffer, state.streams, state.hiddenStreams, state.dataVersion);
  };

  readonly getBufferedTimeRanges = (): [start: number, end: number][] =>
    this.#select.ranges(this.#state?.buffered ?? NO_RANGES);

  readonly getLogStartTime = (): number | undefined => this.getLogRange()?.start;
  readonly getLogEndTime = (): number | undefined => this.getLogRange()?.end;
  readonly getBufferStartTime = (): number | undefined => this.getBufferRange()?.start;
  readonly getBufferEndTime = (): number | undefined => this.getBufferRange()?.end;

  /** A new source, and the player's options for this kind of loader. */
  protected abstract open(): [XVIZSource, XVIZPlayerOptions];

  protected getLogRange(): TimeRange | null {
    return this.#state?.timeRange ?? null;
  }

  /** The time axis of a metric panel. */
  protected getBufferRange(): TimeRange | null {
    return this.getLogRange();
  }

  get #state(): PlayerState<FeatureDatum> | undefined {
    return this.#player?.getState();
  }

  #start(): Player {
    const [source, defaults] = this.open();
    const player: Player = new XVIZPlayer(source, {
      ...defaults,
      ...this.options.playerOptions,
      ...(this.#time !== undefined && {startTime: this.#time}),
      lookAhead: this.#lookAhead,
      hiddenStreams: this.#hidden,
      loadOptions: toLoadOptions(this.options),
      closeSource: true
    });
    this.#player = player;
    this.#relay(player);
    return player;
  }

  #relay(player: Player): void {
    let announced: ParsedMetadata | undefined;
    let isAtEnd = false;
    const ready = (): void => {
      const metadata = this.getMetadata();
      if (metadata && metadata !== announced) this.emit('ready', metadata);
      announced = metadata;
    };
    const finish = (): void => {
      this.emit('finish', {type: 'DONE'});
      this.emit('done', undefined);
    };
    player.on('ready', ready);
    player.on('metadata', ready);
    player.on('timeslice', slice => this.emit('update', {type: 'TIMESLICE', ...slice}));
    player.on('error', error => this.emit('error', error));
    const stopHearingEnd = player.on('end', () => {
      stopHearingEnd();
      if (player.getState().isLive) finish();
    });
    player.subscribe(() => {
      const {isLive, buffered, timeRange} = player.getState();
      const wasAtEnd = isAtEnd;
      isAtEnd = !isLive && buffered.some(({end}) => end === timeRange?.end);
      if (isAtEnd && !wasAtEnd) finish();
      this.notify();
    });
  }
}

function toLoadOptions(options: LoaderInterfaceOptions): XVIZLoaderOptions {
  const {worker = true, maxConcurrency, playerOptions} = options;
  const given = playerOptions?.loadOptions ?? {};
  const workers = typeof worker === 'string' ? {workerUrl: worker} : worker ? {} : {worker};
  return {
    ...given,
    core: {...(maxConcurrency && {maxConcurrency}), ...given.core},
    xviz: {...workers, ...given.xviz, shape: 'features'}
  };
}
