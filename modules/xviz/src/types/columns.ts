/** The 'binary' shape: the primitives of a stream as columns. */
import type {ObjectStyle} from './protocol.js';

/** `Float32Array` when all the input was 32-bit, and otherwise `Float64Array`. */
export type FloatArray = Float32Array | Float64Array;

/** The columns that every kind of primitive has. Equal classes and styles may share one object. */
export type Columns = {
  /** How many primitives there are. */
  length: number;
  /** x, y and z of every vertex. */
  positions: FloatArray;
  /** Primitive `i` owns the vertices from `startIndices[i]` up to `startIndices[i + 1]`. */
  startIndices: Uint32Array;
  ids: (string | null)[];
  classes: (readonly string[] | null)[];
  styles: (Readonly<ObjectStyle> | null)[];
};

/** Point clouds and polylines, which may colour each vertex. */
export type ColoredColumns = Columns & {
  /** `colorSize` bytes for each vertex, or null when no primitive has colours. */
  colors: Uint8Array | null;
  colorSize: 3 | 4;
  /** The primitives that brought no colours although others did. They are filled with white. */
  uncolored: number[];
};

/** Circles (one vertex each) and stadiums (start, then end). */
export type RoundColumns = Columns & {
  /** NaN where the primitive gives no radius and leaves it to the style. */
  radii: FloatArray;
};

/** Texts, with one vertex each. */
export type TextColumns = Columns & {text: string[]};

/** Images, with one vertex each, or none for an image that has no position. */
export type ImageColumns = Columns & {
  /** The encoded files. */
  data: Uint8Array[];
  /** Told from the bytes. Null when they are no known image format. */
  mimeTypes: (string | null)[];
  widths: (number | null)[];
  heights: (number | null)[];
};

/** The primitives of one stream at one time. A kind with no primitives is absent. */
export type PrimitiveDatum = {
  time: number;
  points?: ColoredColumns;
  polygons?: Columns;
  polylines?: ColoredColumns;
  circles?: RoundColumns;
  stadiums?: RoundColumns;
  texts?: TextColumns;
  images?: ImageColumns;
};

/** The name of a kind of primitive, as in `PrimitiveDatum`. */
export type PrimitiveKind = Exclude<keyof PrimitiveDatum, 'time'>;
