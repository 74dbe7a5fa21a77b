import type {CompositeLayerProps, Layer, LayerProps, LayersList, PickingInfo} from '@deck.gl/core';
import type {StreamFilter, StreamPlacerOptions} from '@xviz-loaders/stream-buffer';
import type {
  Diagnostic,
  ObjectStyle,
  PrimitiveKind,
  StreamDatum,
  StreamMetadata,
  StreamStyler,
  StyleOverrides
} from '@xviz-loaders/xviz';

/** The primitive under the pointer. */
export type PickedPrimitive = {
  stream: string;
  /** Its object id. */
  id: string | null;
  classes: readonly string[];
  kind: PrimitiveKind;
  /** Its place in the stream's columns of that kind. */
  index: number;
  /** Whether it belongs to the stream's look-ahead. */
  isFuture: boolean;
  /** In a point cloud, the point's place in `positions`, counted in vertices. */
  vertex?: number;
};

/** What picking gives. `stream` is also set for the layers of `streamLayers`. */
export type XVIZPickingInfo = PickingInfo<PickedPrimitive, {stream?: string}>;

/** What a `StreamRenderer` draws. */
export type StreamContext = {
  stream: string;
  /** The stream's value, or for a stream of futures its look-ahead. */
  datum: StreamDatum;
  metadata: StreamMetadata | undefined;
  /** The log's styles with yours applied. */
  styler: StreamStyler;
};

/** Draws a stream. `props` has an id, the stream's place in the world, and the inherited props. */
export type StreamRenderer = (
  props: Omit<LayerProps, 'data'> & {id: string},
  context: StreamContext
) => Layer | LayersList | null;

/** How a frame is drawn. */
export type DrawingProps = StreamPlacerOptions & {
  /** The streams to draw: their names, a test, or a record in which `false` hides one. */
  streamFilter?: StreamFilter | null;
  /** Your styles by stream. Those under `'*'` are for every stream, and a stream's own beat them. */
  styles?: Record<string, StyleOverrides> | null;
  /** Styles by object id, in every stream that has the object: for a selection, say. */
  objectStyles?: Record<string, ObjectStyle> | null;
  /** Your own layers, in place of the built-in ones, by stream. */
  streamLayers?: Record<string, StreamRenderer> | null;
  /** A stadium's width over its `radius`. Default 1, as XVIZ viewers have it; 2 is true to the word. */
  stadiumScale?: number;
  /** Hears once of each thing that could not be drawn as the log asks. */
  onDiagnostic?: ((diagnostic: Diagnostic) => void) | null;
};

/** The props of a composite layer that make sense for a log, which brings its own coordinates. */
export type InheritedProps = Omit<
  CompositeLayerProps,
  'data' | 'coordinateSystem' | 'coordinateOrigin'
>;
