import {COORDINATE_SYSTEM, _flatten as flatten, type Layer, type LayerProps} from '@deck.gl/core';
import type {Placement} from '@xviz-loaders/stream-buffer';
import type {
  PrimitiveDatum,
  PrimitiveKind,
  StreamDatum,
  StreamMetadata,
  StreamStyler,
  Visual
} from '@xviz-loaders/xviz';
import type {PickedPrimitive, StreamRenderer} from '../layer-types.js';
import {ImageLayer} from '../shapes/image-layer.js';
import {ShapeLayer} from '../shapes/shape-layer.js';
import {ORDER, type Part, ShapePacker} from './shape-packer.js';
import {getVehicleTransform} from './vehicle-transform.js';

const SYSTEMS = {
  lnglat: COORDINATE_SYSTEM.LNGLAT,
  'meter-offsets': COORDINATE_SYSTEM.METER_OFFSETS,
  cartesian: COORDINATE_SYSTEM.CARTESIAN
};

/** Gives the props that a sublayer inherits, its id included. */
export type Inherit = (name: string) => LayerProps & {id: string};

/** All that the picture of a stream depends on. Each is compared with `===`. */
export type StreamInputs = {
  datum: StreamDatum;
  metadata: StreamMetadata | undefined;
  styler: StreamStyler;
  /** Only those of this stream's objects. They are compared one by one. */
  visuals: readonly Visual[];
  stadiumScale: number;
  placement: Placement;
  /** Only for points that are coloured by where they are. */
  vehicle: Placement | null;
  renderer: StreamRenderer | undefined;
  inherit: Inherit;
};

/** A sublayer, with its turn to be drawn. A layer of the user's has no kind. */
export type Sublayer = {layer: Layer; order: number; kind: PrimitiveKind | null; view: StreamView};

/** The sublayers of one stream, or of its look-ahead. It does again only the work that a change undoes. */
export class StreamView {
  readonly stream: string;
  readonly #isFuture: boolean;
  readonly #onProblem: (problem: string) => void;
  readonly #packer: ShapePacker;
  #inputs: StreamInputs | null = null;
  #parts: Part[] = [];
  #sublayers: Sublayer[] | null = null;

  constructor(stream: string, isFuture: boolean, onProblem: (problem: string) => void) {
    this.stream = stream;
    this.#isFuture = isFuture;
    this.#onProblem = onProblem;
    this.#packer = new ShapePacker(onProblem);
  }

  update(inputs: StreamInputs): Sublayer[] {
    const old = this.#inputs;
    const hasSameShapes =
      old?.datum === inputs.datum &&
      old.styler === inputs.styler &&
      old.renderer === inputs.renderer &&
      old.stadiumScale === inputs.stadiumScale &&
      old.visuals.length === inputs.visuals.length &&
      old.visuals.every((visual, index) => visual === inputs.visuals[index]);
    const hasSameProps =
      old?.placement === inputs.placement &&
      old.vehicle === inputs.vehicle &&
      old.inherit === inputs.inherit;
    if (!hasSameShapes) {
      const {datum, styler, visuals, stadiumScale, renderer} = inputs;
      this.#parts = renderer
        ? []
        : this.#packer.pack(datum as PrimitiveDatum, c => styler.resolve(c, visuals), stadiumScale);
    }
    if (!hasSameShapes || !hasSameProps) this.#sublayers = null;
    this.#sublayers ??= this.#createLayers(inputs);
    this.#inputs = inputs;
    return this.#sublayers;
  }

  /** Hears that a layer has left the Deck, which will not take that instance back. */
  forget(layer: Layer): void {
    if (this.#sublayers?.some(sublayer => sublayer.layer === layer)) this.#sublayers = null;
  }

  /** What a picking index stands for. */
  describe(kind: PrimitiveKind, picked: number): PickedPrimitive | undefined {
    const columns = this.#inputs?.datum[kind];
    if (!columns) return undefined;
    const isPoint = kind === 'points';
    const index = isPoint ? columns.startIndices.findLastIndex(start => start <= picked) : picked;
    return {
      stream: this.stream,
      id: columns.ids[index] ?? null,
      classes: columns.classes[index] ?? [],
      kind,
      index,
      isFuture: this.#isFuture,
      ...(isPoint && {vertex: picked})
    };
  }

  #createLayers(inputs: StreamInputs): Sublayer[] {
    const {datum, metadata, styler, placement, vehicle, renderer, inherit} = inputs;
    const {stream} = this;
    const transform = placement.modelMatrix;
    const place = {
      coordinateSystem: SYSTEMS[placement.coordinateSystem],
      coordinateOrigin: placement.coordinateOrigin
    };
    const getProps = (name: string): ReturnType<Inherit> =>
      inherit(`${stream}:${this.#isFuture ? 'future-' : ''}${name}`);

    if (renderer) {
      const props = getProps('custom');
      const modelMatrix = props.modelMatrix ? multiply(props.modelMatrix, transform) : transform;
      const placed = {...props, ...place, modelMatrix} as ReturnType<Inherit>;
      const layers = renderer(placed, {stream, datum, metadata, styler});
      return (flatten([layers], Boolean) as Layer[]).map(layer => {
        return {layer, order: ORDER.custom, kind: null, view: this};
      });
    }

    const {points, images} = datum;
    const sublayers = this.#parts.map(({name, kind, order, shape}): Sublayer => {
      const vehicleTransform =
        kind === 'points' && points && vehicle
          ? getVehicleTransform(points.positions, placement, vehicle)
          : null;
      const layer = new ShapeLayer(getProps(name), place, {shape, transform, vehicleTransform});
      return {layer, order, kind, view: this};
    });
    // An image with no position is a camera's, which belongs in a panel.
    if (images?.positions.length) {
      const imageOpacity = styler.streamStyle.opacity;
      const props = {images, imageOpacity, transform, onProblem: this.#onProblem};
      const layer = new ImageLayer(getProps('images'), place, props);
      sublayers.push({layer, order: ORDER.images, kind: 'images', view: this});
    }
    return sublayers;
  }
}

function multiply(outer: ArrayLike<number>, inner: number[]): number[] {
  return inner.map((_, at) => {
    const row = at % 4;
    return [0, 1, 2, 3].reduce((sum, k) => sum + outer[4 * k + row] * inner[at - row + k], 0);
  });
}
