import {XVIZLiveSource} from '@xviz-loaders/live-source';
import {type Diagnostic, XVIZError, type XVIZSource} from '@xviz-loaders/xviz';
import {
  describeError,
  isXVIZSource,
  linkAbort,
  readAliases,
  withAliases
} from '@xviz-loaders/xviz/internal';
import type {LogLocation, XVIZPlayerOptions} from '../types.js';
import {Catalog} from './catalog.js';
import {Clock} from './clock.js';
import {Decoder} from './decoder.js';
import type {Buffer, Feed, FeedHost} from './feed.js';
import {FramePicker} from './frame-picker.js';
import {openFeed} from './open-feed.js';
import {explainMCAP, openSource, type Place, toPlace} from './open-source.js';
import {Playhead} from './playhead.js';
import {getReach, readSettings, type Settings} from './settings.js';
import {StateStore} from './state-store.js';
import {contains} from './times.js';

/** Joins the parts of a player, from opening its source to closing it. */
export class Engine {
  readonly store = new StateStore();
  readonly catalog: Catalog;
  readonly playhead: Playhead;
  readonly picker: FramePicker;
  source: XVIZSource | null = null;
  feed: Feed | null = null;

  readonly #settings: Settings;
  readonly #place: Place | null = null;
  readonly #ownsSource: boolean;
  readonly #closing: AbortController;
  readonly #clock = new Clock(seconds => {
    if (this.playhead.advance(seconds)) this.store.emit('end', undefined);
    this.update();
  });
  #error: XVIZError | null = null;
  #closed: Promise<void> | null = null;
  #data: {buffer?: Buffer; contents?: number; version: number} = {version: 0};

  constructor(input: LogLocation | XVIZSource, options: XVIZPlayerOptions) {
    this.#settings = readSettings(options);
    this.playhead = new Playhead(options);
    this.picker = new FramePicker(options);
    this.catalog = new Catalog(options.vehiclePoseStream);
    this.catalog.setHidden(options.hiddenStreams ?? []);
    if (isXVIZSource(input)) this.source = input;
    else this.#place = toPlace(input);
    this.#ownsSource = !this.source || Boolean(options.closeSource);

    const {core, xviz} = this.#settings.loadOptions;
    const fetchSignal = (core?.fetch as RequestInit | undefined)?.signal ?? undefined;
    this.#closing = linkAbort(xviz?.signal, fetchSignal);
    this.update();
    if (this.#closing.signal.aborted) void this.close();
    else this.#closing.signal.addEventListener('abort', () => void this.close());
    this.#start();
  }

  /** Brings the frame, the clock and the snapshot up to date with whatever has changed. */
  readonly update = (): void => {
    const {feed, playhead, picker, catalog, source} = this;
    const isClosed = this.#closed !== null;
    playhead.follow();
    try {
      if (feed) picker.update(feed, playhead.time, catalog.hidden);
    } catch (error) {
      // The user's `timeWindow` function is called here.
      if (!this.#error) this.#setError(error);
      playhead.pause();
    }
    const {time, isFollowing, isStalled} = playhead;
    if (isClosed || (this.#error && (isStalled || isFollowing || !feed))) playhead.pause();
    const isPlaying = Boolean(playhead.isPlaying);
    this.#clock.setRunning(isPlaying && !isFollowing && !isStalled && feed !== null);

    const isOpening = !feed && !this.#error && !isClosed;
    const loaded = feed?.loaded ?? null;
    const isMissing = feed?.isLive ? !loaded : !contains(loaded, time ?? Number.NaN);
    this.store.set({
      status: isClosed ? 'closed' : this.#error ? 'error' : feed ? 'ready' : 'opening',
      error: this.#error,
      connection: source instanceof XVIZLiveSource ? source.state : null,
      progress: isOpening ? {task: 'open', fraction: null} : (feed?.progress ?? null),
      metadata: catalog.metadata,
      streams: catalog.streams,
      diagnostics: this.store.diagnostics,
      isLive: feed?.isLive ?? false,
      timeRange: feed?.range ?? null,
      buffered: loaded ? [{...loaded}] : [],
      dataVersion: this.#getDataVersion(),
      time: Number.isFinite(time) ? time : null,
      frame: picker.frame,
      isPlaying,
      isBuffering: isOpening || (isMissing && Boolean(feed?.progress)) || (isStalled && isPlaying),
      isFollowing: playhead.isFollowing,
      speed: playhead.speed,
      loop: playhead.loop,
      lookAhead: picker.lookAhead,
      holdLastValue: picker.holdLastValue,
      hiddenStreams: catalog.hidden
    });
  };

  /** Opens the source again, if that is what failed. */
  retry(): void {
    if (this.feed || !this.#error || this.#closed) return;
    this.#error = null;
    this.#start();
  }

  close(): Promise<void> {
    if (!this.#closed) {
      this.#closed = Promise.resolve();
      this.#closing.abort(new XVIZError('closed', 'the player was closed'));
      this.#closed = this.#closeSource();
      this.feed = null;
      this.playhead.detach();
      this.picker.clear();
      this.update();
    }
    return this.#closed;
  }

  async #closeSource(): Promise<void> {
    try {
      if (this.#ownsSource) await this.source?.close();
    } catch {
      // The player is closed all the same, and has nobody left to tell.
    }
  }

  #start(): void {
    const {signal} = this.#closing;
    this.#open(signal).catch(async error => {
      const mayBeMCAP = this.#place && (error as XVIZError)?.code === 'not-xviz';
      const better = mayBeMCAP && (await explainMCAP(this.#place, this.#settings, signal));
      this.#fail(better || error);
    });
  }

  async #open(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const source = this.source ?? (await openSource(this.#place as Place, this.#settings, signal));
    this.source = source;
    if (signal.aborted) return this.#closeSource();
    if (source instanceof XVIZLiveSource) {
      signal.addEventListener('abort', source.subscribe(this.update));
    }
    const metadata = await source.getMetadata({signal}).catch(error => {
      if (error?.code !== 'bad-metadata') throw error;
      this.#report({code: error.code, message: error.message});
      return null;
    });
    signal.throwIfAborted();
    this.catalog.setMetadata(metadata);
    const feed = await openFeed(this.#makeHost(source, signal), metadata);
    signal.throwIfAborted();
    this.feed = feed;
    this.playhead.attach(feed);
    if (metadata) this.store.emit('metadata', metadata);
    this.store.emit('ready', undefined);
    this.update();
  }

  #makeHost(source: XVIZSource, signal: AbortSignal): FeedHost {
    const {catalog, store} = this;
    return {
      source,
      signal,
      settings: this.#settings,
      decoder: new Decoder(catalog, this.#settings.loadOptions),
      getExcluded: () => catalog.excluded,
      withAliases: names => withAliases(names, readAliases(catalog.metadata)),
      getReach: () => getReach(this.picker.timeWindow),
      onDecoded: ({metadata, diagnostics, slices}) => {
        for (const diagnostic of diagnostics) store.report(diagnostic);
        for (const slice of slices) catalog.learn(slice);
        if (!metadata) return;
        catalog.setMetadata(metadata);
        store.emit('metadata', metadata);
      },
      onInsert: slice => store.emit('timeslice', slice),
      onDiagnostic: this.#report,
      onChange: this.update,
      onError: this.#fail,
      onEnd: () => {
        if (this.playhead.isFollowing) this.playhead.pause();
        store.emit('end', undefined);
        this.update();
      }
    };
  }

  readonly #report = (diagnostic: Diagnostic): void => {
    const {code, message} = diagnostic;
    if (this.#settings.loadOptions.xviz?.strict) throw new XVIZError(code, message);
    this.store.report(diagnostic);
  };

  readonly #fail = (error: unknown): void => {
    if (this.#closed) return;
    if (error === null) this.#error = null;
    else this.#setError(error);
    this.update();
  };

  #setError(cause: unknown): void {
    this.#error =
      cause instanceof XVIZError ? cause : new XVIZError('failed', describeError(cause), {cause});
    this.store.emit('error', this.#error);
  }

  #getDataVersion(): number {
    const buffer = this.feed?.buffer;
    const contents = buffer?.valueOf();
    if (buffer !== this.#data.buffer || contents !== this.#data.contents) {
      this.#data = {buffer, contents, version: this.#data.version + 1};
    }
    return this.#data.version;
  }
}
