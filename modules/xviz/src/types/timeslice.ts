/** What the loader returns: plain data that survives `structuredClone`. */
import type {PrimitiveDatum} from './columns.js';
import type {Link, MapOrigin, ScalarType, TreeTable, Visual, XVIZMetadata} from './protocol.js';

/** A value of a variable or a time series. */
export type Scalar = number | string | boolean;

/** One sample of a time series. */
export type TimeSeriesSample = {time: number; variable: Scalar; id?: string};

/** One list of values of a variable stream. */
export type Variable = {type: ScalarType; values: Scalar[]; id?: string};

/** The parts of a stream's value that are the same in both shapes. */
export type NonPrimitiveData = {
  /** Future instances: the time that each of `lookAheads` predicts. */
  timestamps?: number[];
  variable?: Variable[];
  treetable?: TreeTable;
  visuals?: Visual[];
};

/** A stream's value in the 'binary' shape, unless it is a time series. */
export type StreamState = PrimitiveDatum &
  NonPrimitiveData & {
    /** Future instances: the primitives predicted for each of `timestamps`. */
    lookAheads?: PrimitiveDatum[];
  };

/** A state or a time series, typed so that `datum.points` needs no check of which it is. */
export type DatumOf<State> = State | (TimeSeriesSample[] & {[Key in keyof State]?: undefined});

/** A stream's value at one time. A time series is an array of samples. */
export type StreamDatum = DatumOf<StreamState>;

/** A pose, with its vectors also spelled out by name. Fields outside the protocol are kept. */
export type Pose = Partial<MapOrigin> & {
  timestamp: number;
  map_origin?: MapOrigin;
  position: [number, number, number];
  orientation: [number, number, number];
  x: number;
  y: number;
  z: number;
  roll: number;
  pitch: number;
  yaw: number;
};

/** How a timeslice combines with those before it. */
export type UpdateType = 'COMPLETE' | 'INCREMENTAL' | 'PERSISTENT';

/**
 * What one message says about one time. Names come from the log and may be anything, even
 * `constructor`, so test for one with `Object.hasOwn`.
 */
export type Timeslice<Datum = StreamDatum> = {
  timestamp: number;
  updateType: UpdateType;
  /** Null: marked empty. Absent: not mentioned. */
  streams: Record<string, Datum | null>;
  poses: Record<string, Pose>;
  links: Record<string, Link>;
};

/** Something wrong with the input that did not stop the reading. */
export type Diagnostic = {code: string; message: string; stream?: string; timestamp?: number};

/** One message or a whole log, from `load`, `parse` or `parseSync`. */
export type XVIZLog<Datum = StreamDatum> = {
  metadata: XVIZMetadata | null;
  timeslices: Timeslice<Datum>[];
  diagnostics: Diagnostic[];
};

/** How far the reading has come. */
export type Progress = {
  /** Messages read so far. */
  messages: number;
  /** From 0 to 1, or null when the length of the input is not known. */
  fraction: number | null;
};

/** One step of `loadInBatches` or `parseInBatches`. */
export type XVIZBatch<Datum = StreamDatum> = {
  batchType: 'data';
  shape: 'binary' | 'features';
  /** Empty when only metadata or diagnostics are new. */
  data: Timeslice<Datum>[];
  length: number;
  /** The latest seen. */
  metadata: XVIZMetadata | null;
  /** Those since the previous batch. */
  diagnostics: Diagnostic[];
  progress: Progress;
  /** Bytes of messages read so far. */
  bytesUsed: number;
};
