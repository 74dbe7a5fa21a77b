import type {DefaultProps, LayerContext, UpdateParameters} from '@deck.gl/core';
import {type LogLocation, XVIZPlayer, type XVIZPlayerOptions} from '@xviz-loaders/player';
import type {XVIZFrame} from '@xviz-loaders/stream-buffer';
import type {XVIZLoaderOptions, XVIZMetadata, XVIZSource} from '@xviz-loaders/xviz';
import type {DrawingProps, InheritedProps} from './layer-types.js';
import {type Picture, SceneLayer} from './scene-layer.js';

type PlayingProps = {
  /** An http or ws URL, Files, a source, or a player. The layer closes only a player that it made. */
  data: LogLocation | XVIZSource | XVIZPlayer | null;
  /** The time to show, in the log's seconds. Without it, the player's own clock decides. */
  currentTime?: number | null;
  /** How many seconds ahead futures are shown. Without it, the player decides. */
  lookAhead?: number | null;
  /** The options of `XVIZLoader`. Read when `data` changes. */
  loadOptions?: XVIZLoaderOptions | null;
  /** For a player that the layer makes: `{sources: [MCAPSource]}`, say. Read when `data` changes. */
  playerOptions?: XVIZPlayerOptions | null;
  /** Hears of the metadata, and of any that is sent later. */
  onMetadataLoad?: ((metadata: XVIZMetadata, player: XVIZPlayer) => void) | null;
  /** Hears of each frame that is to be drawn: the time to move a camera that follows. */
  onFrame?: ((frame: XVIZFrame, player: XVIZPlayer) => void) | null;
};

/** The props of `XVIZLayer`. */
export type XVIZLayerProps = PlayingProps & DrawingProps & Omit<InheritedProps, 'loadOptions'>;

type Playback = {
  player: XVIZPlayer;
  /** What the callbacks were last told. */
  heard: Partial<Picture> & {error?: Error | null; isBusy?: boolean};
  drawn?: Picture;
  stop: () => void;
};

/**
 * Draws an XVIZ log or a live session.
 *
 * @example
 * new Deck({
 *   initialViewState: {longitude: 8.4229, latitude: 49.0112, zoom: 19, pitch: 50},
 *   layers: [new XVIZLayer({data: 'https://example.com/drive/', currentTime, pickable: true})]
 * });
 */
export class XVIZLayer extends SceneLayer<PlayingProps> {
  static override layerName = 'XVIZLayer';
  static override defaultProps = {
    // Not async, or deck.gl would fetch a URL and drain a source by itself.
    data: {type: 'object', value: null, async: false},
    currentTime: null,
    lookAhead: null,
    playerOptions: {type: 'object', value: null, optional: true, ignore: true},
    onMetadataLoad: {type: 'function', value: null, optional: true},
    onFrame: {type: 'function', value: null, optional: true}
  } as DefaultProps<DrawingProps>;

  declare state: SceneLayer<PlayingProps>['state'] & {playback?: Playback};

  // Only for its types: deck.gl's own type for `data` refuses a player.
  constructor(...props: Partial<XVIZLayerProps>[]) {
    super(...(props as object[]));
  }

  /** The player that is being drawn, once the layer is in a Deck. */
  get player(): XVIZPlayer | null {
    return this.state?.playback?.player ?? null;
  }

  /** Whether the frame for the current time has come, or failed to. */
  override get isLoaded(): boolean {
    const state = this.player?.getState();
    const isDrawn = !state || state.frame === this.state.playback?.drawn?.frame;
    return super.isLoaded && isDrawn && !state?.progress;
  }

  override shouldUpdateState({changeFlags}: UpdateParameters<this>): boolean {
    return changeFlags.propsOrDataChanged || changeFlags.stateChanged;
  }

  override updateState({props, oldProps}: UpdateParameters<this>): void {
    const {data, currentTime, lookAhead} = props as PlayingProps;
    const isNew = !isSameData(data, oldProps.data);
    if (isNew) {
      this.#release();
      super.initializeState();
      if (data) this.state.playback = this.#connect(data);
    }
    const {player} = this;
    if (!player) return;
    if (currentTime != null && (isNew || currentTime !== oldProps.currentTime)) {
      player.pause();
      player.seek(currentTime);
    }
    if (lookAhead != null && (isNew || lookAhead !== oldProps.lookAhead)) {
      player.setLookAhead(lookAhead);
    }
  }

  override finalizeState(context: LayerContext): void {
    super.finalizeState(context);
    this.#release();
  }

  protected override getPicture(): Picture {
    const {frame = null, metadata = null} = this.player?.getState() ?? {};
    if (this.state.playback) this.state.playback.drawn = {frame, metadata};
    return {frame, metadata};
  }

  #connect(data: NonNullable<PlayingProps['data']>): Playback {
    const {currentTime, loadOptions, playerOptions} = this.props;
    const player = isPlayer(data)
      ? data
      : new XVIZPlayer(data, {
          ...playerOptions,
          ...(loadOptions && {loadOptions}),
          ...(currentTime != null && {startTime: currentTime})
        });
    // The layer is replaced with each render, so events go to whichever one is current.
    const getLayer = (): XVIZLayer => this.getCurrentLayer() as unknown as XVIZLayer;
    const hear = (): void => {
      if (this.state.playback === playback) getLayer().#hear(playback);
    };
    const stops = [
      player.subscribe(hear),
      player.on('diagnostic', diagnostic => getLayer().props.onDiagnostic?.(diagnostic))
    ];
    const playback: Playback = {
      player,
      heard: {},
      stop: () => {
        for (const stop of stops) stop();
        if (player !== data) void player.close();
      }
    };
    // A player that is handed in may have loaded long ago. Callbacks wait until deck.gl is idle.
    queueMicrotask(hear);
    return playback;
  }

  #hear(playback: Playback): void {
    const {player, heard, drawn} = playback;
    const {frame, metadata, error, progress} = player.getState();
    playback.heard = {frame, metadata, error, isBusy: Boolean(progress)};
    // Apps read `isLoaded` after a render, and loading may end with no new frame.
    if (heard.isBusy && !progress) this.setNeedsRedraw();
    if (frame !== drawn?.frame || metadata !== drawn.metadata) this.setNeedsUpdate();
    if (metadata && metadata !== heard.metadata) this.props.onMetadataLoad?.(metadata, player);
    if (frame && frame !== heard.frame) this.props.onFrame?.(frame, player);
    if (error && error !== heard.error) this.raiseError(error, '');
  }

  #release(): void {
    this.state.playback?.stop();
    this.state.playback = undefined;
  }
}

/** By its methods, since an app may have another copy of the player's package. */
function isPlayer(data: unknown): data is XVIZPlayer {
  return typeof (data as XVIZPlayer).whenLoaded === 'function';
}

function isSameData(a: unknown, b: unknown): boolean {
  return a === b || (a instanceof URL && b instanceof URL && a.href === b.href);
}
