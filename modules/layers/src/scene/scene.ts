import type {Layer} from '@deck.gl/core';
import {type Placement, StreamPlacer, type XVIZFrame} from '@xviz-loaders/stream-buffer';
import type {Diagnostic, StreamDatum, XVIZMetadata} from '@xviz-loaders/xviz';
import {getOwn, PRIMITIVE_KINDS} from '@xviz-loaders/xviz/internal';
import type {DrawingProps} from '../layer-types.js';
import {toStreamTest} from './stream-filter.js';
import {Annotations, type CachedStyler, getStyler} from './stream-styles.js';
import {type Inherit, StreamView, type Sublayer} from './stream-view.js';

/**
 * For how many updates a sublayer is kept, hidden, after its stream has gone. Streams come and go
 * with what a vehicle sees, and making a sublayer costs as much as many frames.
 */
const KEEP_UPDATES = 100;
const MAX_REPORTED = 1000;
const WRONG_SHAPE = {
  code: 'not-drawn',
  message: "the log was loaded in the 'features' shape, and only the 'binary' one can be drawn"
};

type Stream = {style?: CachedStyler; present: StreamView; future: StreamView; lastSeen: number};

/** Turns one frame after another into sublayers, keeping all that has not changed. */
export class Scene {
  #props: DrawingProps = {};
  #updates = 0;
  readonly #streams = new Map<string, Stream>();
  readonly #sublayers = new Map<string, Sublayer & {lastSeen: number}>();
  readonly #annotations = new Annotations();
  readonly #reported = new Set<string>();
  readonly #placerOptions: Pick<DrawingProps, 'origin' | 'getTransformMatrix'> = {};
  readonly #placer = new StreamPlacer(this.#placerOptions);

  /** The sublayers for a frame, in the order to draw them. */
  update(
    frame: XVIZFrame | null,
    metadata: XVIZMetadata | null,
    props: DrawingProps,
    inherit: Inherit
  ): Layer[] {
    this.#props = props;
    this.#placerOptions.origin = props.origin;
    this.#placerOptions.getTransformMatrix = props.getTransformMatrix;
    const now = ++this.#updates;
    const shown = frame ? this.#draw(frame, metadata, inherit) : [];
    const layers = shown.sort((a, b) => a.order - b.order).map(({layer}) => layer);
    for (const sublayer of shown)
      this.#sublayers.set(sublayer.layer.id, {...sublayer, lastSeen: now});

    for (const [id, sublayer] of this.#sublayers) {
      const age = now - sublayer.lastSeen;
      if (age === 0) continue;
      const isKept = age <= KEEP_UPDATES && sublayer.kind !== null && sublayer.kind !== 'images';
      if (isKept) {
        layers.push(sublayer.layer);
      } else {
        this.#sublayers.delete(id);
        sublayer.view.forget(sublayer.layer);
      }
    }
    for (const [name, stream] of this.#streams) {
      if (now - stream.lastSeen > KEEP_UPDATES) this.#streams.delete(name);
    }
    return layers;
  }

  /** The sublayer with an id, unless it is hidden. */
  getSublayer(id: string): Sublayer | undefined {
    const sublayer = this.#sublayers.get(id);
    return sublayer?.lastSeen === this.#updates ? sublayer : undefined;
  }

  #draw(frame: XVIZFrame, log: XVIZMetadata | null, inherit: Inherit): Sublayer[] {
    const {streamFilter, streamLayers, styles, stadiumScale = 1} = this.#props;
    const isShown = toStreamTest(streamFilter);
    this.#annotations.update(frame, isShown, this.#props);
    const sublayers: Sublayer[] = [];

    // In the order of the metadata, which stays the same whichever stream was heard of first.
    const declared = log?.streams ?? {};
    for (const name of new Set([...Object.keys(declared), ...Object.keys(frame.streams)])) {
      const present: StreamDatum | undefined = frame.streams[name];
      if (!present || !isShown(name)) continue;
      if ('features' in present) this.#report(WRONG_SHAPE);
      const renderer = streamLayers ? getOwn(streamLayers, name) : undefined;
      const future = frame.lookAheads[name];
      const drawsPresent =
        hasPrimitives(present) || (renderer !== undefined && !present.lookAheads);
      if (!drawsPresent && !future) continue;

      const metadata = getOwn(declared, name);
      const stream = this.#getStream(name);
      stream.style = getStyler(stream.style, name, metadata, styles, this.#report);
      const {styler} = stream.style;
      const placement = this.#placer.getPlacement(frame, name, metadata);
      if (placement.diagnostic) this.#report(placement.diagnostic);
      const isMeasured = styler.streamStyle.point_color_mode !== 'DEFAULT';
      const vehicle = isMeasured ? this.#placeVehicle(frame, name) : null;
      const draw = (view: StreamView, datum: StreamDatum): void => {
        const visuals = this.#annotations.select(datum);
        const look = {metadata, styler, visuals, stadiumScale, renderer};
        sublayers.push(...view.update({datum, ...look, placement, vehicle, inherit}));
      };
      if (drawsPresent) draw(stream.present, present);
      if (future) draw(stream.future, future);
    }
    return sublayers;
  }

  /** The pose that a stream is measured from: the last one of its links, or else the primary one. */
  #placeVehicle(frame: XVIZFrame, stream: string): Placement {
    const chain: string[] = [];
    let link = frame.links[stream];
    while (link && !chain.includes(link.target_pose)) {
      chain.push(link.target_pose);
      link = frame.links[link.target_pose];
    }
    const primary = frame.vehiclePoseStream;
    return this.#placer.getPlacement(
      frame,
      chain.includes(primary) ? primary : (chain.at(-1) ?? primary)
    );
  }

  #getStream(name: string): Stream {
    let stream = this.#streams.get(name);
    if (!stream) {
      const onProblem = (problem: string): void =>
        this.#report({code: 'not-drawn', message: `${name}: ${problem}`, stream: name});
      const [present, future] = [false, true].map(ahead => new StreamView(name, ahead, onProblem));
      stream = {present, future, lastSeen: 0};
      this.#streams.set(name, stream);
    }
    stream.lastSeen = this.#updates;
    return stream;
  }

  readonly #report = (diagnostic: Diagnostic): void => {
    if (this.#reported.has(diagnostic.message)) return;
    if (this.#reported.size >= MAX_REPORTED) this.#reported.clear();
    this.#reported.add(diagnostic.message);
    this.#props.onDiagnostic?.(diagnostic);
  };
}

function hasPrimitives(datum: StreamDatum): boolean {
  return PRIMITIVE_KINDS.some(kind => datum[kind]);
}
