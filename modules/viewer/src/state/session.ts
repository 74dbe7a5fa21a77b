import {batch, computed, type Signal, signal} from '@preact/signals';
import type {PickedPrimitive} from '@xviz-loaders/layers';
import {XVIZLiveSource} from '@xviz-loaders/live-source';
import {type PlayerState, XVIZPlayer, type XVIZPlayerOptions} from '@xviz-loaders/player';
import type {Diagnostic, StreamStyle} from '@xviz-loaders/xviz';
import {mapValues} from '@xviz-loaders/xviz/internal';
import {readLayout} from '../panels/read-layout.js';
import {Camera} from '../scene/camera.js';
import {LazyMCAPSource} from '../sources/lazy-mcap-source.js';
import {getLogName, type LogChoice, openChoice} from '../sources/log-choice.js';
import {toConfigUpdate} from './config-update.js';

export type {LogChoice};

/** Seconds loaded on each side of the playhead, and so what a chart can show. */
export const BUFFER_SECONDS = 20;
const CHART_INTERVAL_MS = 120;
const MAX_NOTICES = 100;

type StateSignals = {readonly [Key in keyof PlayerState]: Signal<PlayerState[Key]>};

/** An object, or a primitive that belongs to none. */
export type Selection = Partial<PickedPrimitive> & {id: string | null};

/**
 * One open log. Each field of the player's state is a signal of its own, so that a component is
 * rendered again only for what it reads.
 */
export class Session {
  readonly choice: LogChoice;
  readonly name: string;
  readonly startTime: number | null;
  readonly state: StateSignals;
  readonly camera = new Camera();
  readonly selection = signal<Selection | null>(null);
  readonly hoveredId = signal<string | null>(null);
  /** How point clouds are coloured. Null leaves it to the log. */
  readonly pointColors = signal<StreamStyle['point_color_mode'] | null>(null);
  /** Why the socket is being tried again. */
  readonly connectionProblem = signal('');
  /** `dataVersion`, at a pace that charts can keep. */
  readonly chartVersion = signal(0);
  /** What was chosen in the log's selects, by JSON pointer. */
  readonly settings = signal<ReadonlyMap<string, unknown>>(new Map());
  readonly panels = computed(() => readLayout(this.state.metadata.value, this.state.streams.value));
  /** Whether the log has turned out to have nothing for a panel, which leaves the room to the scene. */
  readonly isSceneOnly = computed(
    () => this.panels.value.length === 0 && this.state.frame.value !== null
  );
  readonly notices = computed(() => [...this.state.diagnostics.value, ...this.#ownNotices.value]);

  readonly #player: Signal<XVIZPlayer>;
  readonly #ownNotices = signal<readonly Diagnostic[]>([]);
  #chartTimer?: ReturnType<typeof setTimeout>;
  #stopListening = (): void => {};

  constructor(choice: LogChoice, startTime: number | null = null) {
    this.choice = choice;
    this.name = getLogName(choice);
    this.startTime = startTime;
    // A link to a moment shows that moment. A live session is followed in any case.
    const waits = startTime !== null || matchMedia('(prefers-reduced-motion: reduce)').matches;
    const player = this.#connect({
      startTime: startTime ?? undefined,
      autoPlay: waits ? undefined : true,
      loop: choice.type === 'demo'
    });
    this.#player = signal(player);
    this.state = mapValues(player.getState(), value => signal(value)) as StateSignals;
    if (startTime !== null) player.on('ready', () => this.#seekFromStart(startTime));
  }

  get player(): XVIZPlayer {
    return this.#player.value;
  }

  /** Opens the log again, at the same time and with the same controls. */
  reload(): void {
    const {time, status, isLive, isPlaying, speed, loop, lookAhead, holdLastValue, hiddenStreams} =
      this.player.getState();
    this.close();
    this.#player.value = this.#connect({
      startTime: isLive ? undefined : (time ?? this.startTime ?? undefined),
      autoPlay: isPlaying || isLive || (status !== 'ready' && this.startTime === null) || undefined,
      speed,
      loop,
      lookAhead,
      holdLastValue,
      hiddenStreams
    });
    this.#copyState();
  }

  togglePlay(): void {
    if (this.state.isPlaying.value) this.player.pause();
    else this.player.play();
  }

  seekBy(seconds: number): void {
    const time = this.state.time.value;
    if (time !== null) this.player.seek(time + seconds);
  }

  /** Tells the server of a choice in one of the log's selects. */
  configure(pointer: string, value: unknown): void {
    this.settings.value = new Map(this.settings.value).set(pointer, value);
    const {source} = this.player;
    if (!(source instanceof XVIZLiveSource)) return;
    if (this.state.isLive.value) source.reconfigure(toConfigUpdate(pointer, value));
    // What is buffered of a log was made with the old setting.
    else this.reload();
  }

  /** Adds a notice that does not come from the player. */
  report(notice: Diagnostic): void {
    if (this.notices.peek().some(({message}) => message === notice.message)) return;
    this.#ownNotices.value = [...this.#ownNotices.peek(), notice].slice(-MAX_NOTICES);
  }

  close(): void {
    this.#stopListening();
    void this.#player.peek().close();
  }

  #connect(options: XVIZPlayerOptions): XVIZPlayer {
    const input = openChoice(this.choice);
    const player = new XVIZPlayer(input, {
      sources: [LazyMCAPSource],
      closeSource: true,
      bufferAhead: BUFFER_SECONDS,
      bufferBehind: BUFFER_SECONDS,
      ...options
    });
    const stops = [player.subscribe(() => this.#copyState())];
    if (input instanceof XVIZLiveSource) {
      for (const setting of this.settings.peek()) input.reconfigure(toConfigUpdate(...setting));
      stops.push(
        input.subscribe((state, error) => {
          if (error || state === 'open') this.connectionProblem.value = error?.message ?? '';
        })
      );
    }
    this.#stopListening = () => {
      for (const stop of stops) stop();
    };
    return player;
  }

  /** Lets `t=5` mean five seconds in, where the log has no such timestamp. */
  #seekFromStart(time: number): void {
    const {timeRange: range, isLive} = this.player.getState();
    if (!range || isLive || time >= range.start || time > range.end - range.start) return;
    this.player.seek(range.start + time);
  }

  #copyState(): void {
    const state = this.player.getState();
    batch(() => {
      for (const [key, value] of Object.entries(state)) {
        this.state[key as keyof PlayerState].value = value;
      }
    });
    if (state.dataVersion === this.chartVersion.peek()) return;
    this.#chartTimer ??= setTimeout(() => {
      this.#chartTimer = undefined;
      this.chartVersion.value = this.state.dataVersion.value;
    }, CHART_INTERVAL_MS);
  }
}
