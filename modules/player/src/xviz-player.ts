import type {Series, XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import {type StreamDatum, type TimeRange, XVIZError, type XVIZSource} from '@xviz-loaders/xviz';
import {Engine} from './lib/engine.js';
import {checkNumber} from './lib/settings.js';
import type {LogLocation, PlayerEvents, PlayerState, XVIZPlayerOptions} from './types.js';

/**
 * Plays a log or a live session: a source, a buffer and a playhead together. It starts loading at
 * once. `Datum` is `FeatureDatum` if `loadOptions` ask for the 'features' shape.
 *
 * @example
 * const player = new XVIZPlayer('https://example.com/drive/', {autoPlay: true});
 * player.on('frame', frame => draw(frame.streams));
 * player.on('error', error => console.error(error.message));
 */
export class XVIZPlayer<Datum = StreamDatum> {
  readonly #engine: Engine;

  /** @param input An http or ws URL, a path in Node, Files, or any source. */
  constructor(input: LogLocation | XVIZSource, options: XVIZPlayerOptions = {}) {
    this.#engine = new Engine(input, options);
  }

  /** The same object until something changes. It needs no `this`. */
  readonly getState = (): PlayerState<Datum> => this.#engine.store.state as PlayerState<Datum>;

  /** Hears that `getState()` has changed, and returns how to stop. It needs no `this`. */
  readonly subscribe = (listener: () => void): (() => void) =>
    this.#engine.store.events.on('change', () => listener());

  /** The source, once it is chosen: to send a message over a live one, say. */
  get source(): XVIZSource | null {
    return this.#engine.source;
  }

  /** What is loaded, for reading only. It is another buffer after a jump, and null while opening. */
  get buffer(): XVIZStreamBuffer<Datum> | null {
    return (this.#engine.feed?.buffer ?? null) as XVIZStreamBuffer<Datum> | null;
  }

  /** Hears of one kind of event, and returns how to stop. */
  on<Type extends keyof PlayerEvents>(
    type: Type,
    listener: (value: PlayerEvents<Datum>[Type]) => void
  ): () => void {
    return this.#engine.store.events.on(type, listener as () => void);
  }

  /** Undoes `on`. */
  off<Type extends keyof PlayerEvents>(
    type: Type,
    listener: (value: PlayerEvents<Datum>[Type]) => void
  ): void {
    this.#engine.store.events.off(type, listener as () => void);
  }

  /**
   * Resolves when the frame at the playhead is final, backfill included. Rejects if loading fails
   * first, or the player is closed.
   */
  whenLoaded(): Promise<PlayerState<Datum>> {
    const loaded = new Promise<PlayerState<Datum>>((resolve, reject) => {
      const check = (): void => {
        const state = this.getState();
        if (state.progress) return;
        stop();
        if (state.status === 'closed') reject(new XVIZError('closed', 'the player was closed'));
        else if (state.error && !this.#engine.feed?.hasFinalFrame) reject(state.error);
        else resolve(state);
      };
      const stop = this.subscribe(check);
      check();
    });
    // The failure is in the state and in an event too, so a caller is free to ignore this promise.
    loaded.catch(() => {});
    return loaded;
  }

  /** Plays from the playhead, or from the start if it is at a log's end. Retries after an error. */
  play(): void {
    this.#change(engine => {
      engine.retry();
      engine.playhead.play();
    });
  }

  /** Stops the playhead. Loading goes on. */
  pause(): void {
    this.#change(({playhead}) => playhead.pause());
  }

  /**
   * Moves the playhead, within `timeRange`. It is cheap enough to call for every animation frame,
   * which is how an outside clock drives a paused player.
   */
  seek(time: number): void {
    this.#change(({playhead}) => playhead.seek(checkNumber('time', time, 'a number')));
  }

  /** Pauses, and moves by a number of frames: back if it is negative. */
  step(count = 1): void {
    checkNumber('The size of a step', Math.abs(count), 'finite and zero or more');
    this.#change(({playhead}) => {
      playhead.pause();
      playhead.step(Math.trunc(count));
    });
  }

  /** Goes to the newest live data and stays with it. */
  follow(): void {
    this.play();
    this.seek(Infinity);
  }

  /** Sets how many seconds of the log are played in one second. */
  setSpeed(speed: number): void {
    this.#change(({playhead}) => {
      playhead.speed = checkNumber('speed', speed, 'finite and more than zero');
    });
  }

  /** Sets whether playback starts again at the end. */
  setLoop(loop: boolean): void {
    this.#change(({playhead}) => {
      playhead.loop = loop;
    });
  }

  /** Sets how many seconds ahead `frame.lookAheads` looks. */
  setLookAhead(seconds: number): void {
    this.#change(({picker}) => {
      picker.lookAhead = checkNumber('lookAhead', seconds, 'finite and zero or more');
    });
  }

  /** Sets whether each stream's last value stays, whatever `timeWindow` is. */
  setHoldLastValue(holdLastValue: boolean): void {
    this.#change(({picker, feed}) => {
      picker.holdLastValue = holdLastValue;
      feed?.refresh();
    });
  }

  /** Shows or hides one stream. A hidden stream is not decoded. */
  setStreamVisible(stream: string, isVisible: boolean): void {
    const others = [...this.getState().hiddenStreams].filter(name => name !== stream);
    this.setHiddenStreams(isVisible ? others : [...others, stream]);
  }

  /** Hides these streams, and shows all others. */
  setHiddenStreams(streams: Iterable<string>): void {
    this.#change(({catalog, feed}) => {
      catalog.setHidden(streams);
      feed?.refresh();
    });
  }

  /** The buffered samples of a signal, for a plot: one series for each object id. */
  getSeries(stream: string, range?: Partial<TimeRange>): Series[] {
    return this.buffer?.getSeries(stream, range) ?? [];
  }

  /** Ends all loading and frees all data. It never rejects, and the controls do nothing after it. */
  close(): Promise<void> {
    return this.#engine.close();
  }

  #change(change: (engine: Engine) => void): void {
    if (this.getState().status === 'closed') return;
    change(this.#engine);
    this.#engine.update();
  }
}
