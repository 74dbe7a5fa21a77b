/** The 'features' shape: one object for each primitive, laid out as `@xviz/parser` does. */
import type {FloatArray} from './columns.js';
import type {PrimitiveBase} from './protocol.js';
import type {DatumOf, NonPrimitiveData} from './timeslice.js';

/** One primitive. Which fields it has depends on its `type`. */
export type Feature = {
  type: 'point' | 'polygon' | 'polyline' | 'circle' | 'stadium' | 'text' | 'image';
  id?: string;
  base?: PrimitiveBase;
  /** Set on a look-ahead's features: the time that they predict. */
  timestamp?: number;
  /** Flat x, y, z. */
  vertices?: FloatArray | number[];
  points?: FloatArray;
  colors?: Uint8Array | null;
  ids?: Uint32Array;
  center?: number[];
  radius?: number;
  start?: number[];
  end?: number[];
  position?: number[];
  text?: string;
  imageData?: Uint8Array;
  imageType?: string | null;
  width_px?: number;
  height_px?: number;
};

/** All the points of a stream, joined. */
export type PointCloud = {
  type: 'point';
  numInstances: number;
  positions: FloatArray;
  colors: Uint8Array | null;
  /** For each point, its cloud's id where that is a whole number, and otherwise 0. */
  ids: Uint32Array;
  /** The clouds one by one, each with its own id, classes and style. */
  clouds: Feature[];
};

/** A stream's value in the 'features' shape, unless it is a time series. */
export type FeatureState = NonPrimitiveData & {
  time: number;
  features?: Feature[];
  images?: Feature[];
  pointCloud?: PointCloud | null;
  /** The vertices of all polygons, or else of all polylines, which their features are views of. */
  vertices?: FloatArray | null;
  labels?: Feature[];
  components?: Feature[];
  /** Future instances: the features predicted for each of `timestamps`. */
  lookAheads?: Feature[][];
};

/** A stream's value at one time, in the 'features' shape. */
export type FeatureDatum = DatumOf<FeatureState>;
