/**
 * XVIZ v2 messages as plain objects, with the protocol's own field names. Builders make these,
 * writers take them, and `decodeXVIZMessage` returns them.
 */

/** Numbers in a row. */
export type NumberList = readonly number[] | Float32Array | Float64Array;

/** Vertices, either flat (x, y, z, x, y, z) or nested. */
export type Vertices = NumberList | readonly NumberList[];

/** One RGB or RGBA colour for each vertex, either flat or nested. */
export type VertexColors =
  readonly number[] | readonly (readonly number[])[] | Uint8Array | Uint8ClampedArray;

/** `#rgb`, `#rgba`, `#rrggbb`, `#rrggbbaa`, or three or four numbers from 0 to 255. */
export type Color = string | readonly number[];

/** The style of one object: inline, or through a class. */
export type ObjectStyle = {
  fill_color?: Color;
  stroke_color?: Color;
  stroke_width?: number;
  radius?: number;
  height?: number;
  text_size?: number;
  text_rotation?: number;
  text_anchor?: 'START' | 'MIDDLE' | 'END';
  text_baseline?: 'TOP' | 'CENTER' | 'BOTTOM';
};

/** The style of a whole stream. */
export type StreamStyle = ObjectStyle & {
  radius_pixels?: number;
  radius_min_pixels?: number;
  radius_max_pixels?: number;
  stroke_width_min_pixels?: number;
  stroke_width_max_pixels?: number;
  opacity?: number;
  stroked?: boolean;
  filled?: boolean;
  extruded?: boolean;
  font_weight?: number;
  font_family?: string;
  point_color_mode?: 'DEFAULT' | 'ELEVATION' | 'DISTANCE_TO_VEHICLE';
  point_color_domain?: readonly number[];
};

/** What every primitive may carry. */
export type PrimitiveBase = {object_id?: string; classes?: readonly string[]; style?: ObjectStyle};

type WithBase<Fields> = Fields & {base?: PrimitiveBase};

/** The primitives of one stream at one time. */
export type PrimitiveState = {
  points?: WithBase<{points: Vertices; colors?: VertexColors}>[];
  polygons?: WithBase<{vertices: Vertices}>[];
  polylines?: WithBase<{vertices: Vertices; colors?: VertexColors}>[];
  circles?: WithBase<{center: NumberList; radius?: number}>[];
  stadiums?: WithBase<{start: NumberList; end: NumberList; radius?: number}>[];
  texts?: WithBase<{position: NumberList; text: string}>[];
  images?: WithBase<{
    /** An encoded image: its bytes, or base64. */
    data: Uint8Array | string;
    width_px?: number;
    height_px?: number;
    position?: NumberList;
  }>[];
};

/** Where on Earth a pose's x (east), y (north) and z (up) count from. */
export type MapOrigin = {longitude: number; latitude: number; altitude: number};

/** A position in metres, and an orientation as roll, pitch and yaw in radians. */
export type PoseState = {
  timestamp?: number;
  map_origin?: MapOrigin;
  position?: NumberList;
  orientation?: NumberList;
};

/** Places a stream, or a pose, in the frame of another pose. */
export type Link = {target_pose: string};

/** A list of scalars of one type. */
export type Values = {
  doubles?: NumberList;
  int32s?: readonly number[];
  bools?: readonly boolean[];
  strings?: readonly string[];
};

/** One sample for each of `streams`. */
export type TimeSeriesState = {
  timestamp: number;
  object_id?: string;
  streams: string[];
  values: Values;
};

/** A table, or a tree of rows. */
export type TreeTable = {
  columns: {display_text: string; type: string; unit?: string}[];
  nodes?: {id: number | string; parent?: number | string; column_values?: unknown[]}[];
};

/** An annotation that restyles an object of another stream. */
export type Visual = {
  base?: {object_id?: string};
  style_classes?: string[];
  inline_style?: ObjectStyle;
};

/** Everything that a state update says about one time. */
export type StreamSet = {
  timestamp: number;
  poses?: Record<string, PoseState>;
  links?: Record<string, Link>;
  primitives?: Record<string, PrimitiveState>;
  future_instances?: Record<string, {timestamps: NumberList; primitives: PrimitiveState[]}>;
  time_series?: TimeSeriesState[];
  variables?: Record<string, {variables: {base?: {object_id?: string}; values: Values}[]}>;
  annotations?: Record<string, {visuals: Visual[]}>;
  ui_primitives?: Record<string, {treetable: TreeTable}>;
  no_data_streams?: string[];
};

/** The data of an `xviz/state_update` message. `SNAPSHOT` is an old name for `INCREMENTAL`. */
export type StateUpdate = {
  update_type: 'COMPLETE_STATE' | 'INCREMENTAL' | 'PERSISTENT' | 'SNAPSHOT';
  updates: StreamSet[];
};

/** The type of a variable's or a time series' values. */
export type ScalarType = 'FLOAT' | 'INT32' | 'STRING' | 'BOOL';

/** What the metadata declares about one stream. */
export type StreamMetadata = {
  category?:
    | 'PRIMITIVE'
    | 'TIME_SERIES'
    | 'VARIABLE'
    | 'ANNOTATION'
    | 'FUTURE_INSTANCE'
    | 'POSE'
    | 'UI_PRIMITIVE';
  primitive_type?: 'CIRCLE' | 'IMAGE' | 'POINT' | 'POLYGON' | 'POLYLINE' | 'STADIUM' | 'TEXT';
  scalar_type?: ScalarType;
  ui_primitive_type?: 'TREETABLE';
  annotation_type?: 'VISUAL';
  source?: string;
  units?: string;
  coordinate?: 'IDENTITY' | 'GEOGRAPHIC' | 'VEHICLE_RELATIVE' | 'DYNAMIC';
  /** A column-major 4x4 matrix. A nested one is flattened when read. */
  transform?: readonly number[];
  transform_callback?: string;
  stream_style?: StreamStyle;
  style_classes?: {name: string; style: ObjectStyle}[];
  [field: string]: unknown;
};

/** A declarative UI element: a panel, a container or a component. `type` is upper case. */
export type UIElement = {type: string; children?: UIElement[]; [field: string]: unknown};

/** The data of an `xviz/metadata` message. Fields outside the protocol are kept. */
export type XVIZMetadata = {
  version: string;
  streams: Record<string, StreamMetadata>;
  cameras?: Record<string, Record<string, unknown>>;
  /** Old stream name to new. */
  stream_aliases?: Record<string, string>;
  ui_config?: Record<string, {name?: string; needed_streams?: string[]; config?: UIElement}>;
  log_info?: {start_time?: number; end_time?: number; [field: string]: unknown};
  [field: string]: unknown;
};

/** The data of each protocol message, by its envelope's `type`. */
export type XVIZMessageData = {
  'xviz/metadata': XVIZMetadata;
  'xviz/state_update': StateUpdate;
  'xviz/error': {message: string};
  'xviz/start': {
    version?: string;
    profile?: string;
    session_type?: 'LIVE' | 'LOG' | 'UNBUFFERED_LOG';
    message_format?: 'JSON' | 'BINARY';
    log?: string;
  };
  'xviz/transform_log': {
    id: string;
    start_timestamp?: number;
    end_timestamp?: number;
    desired_streams?: string[];
  };
  'xviz/transform_log_done': {id: string};
  'xviz/transform_point_in_time': {id: string; query_timestamp: number; desired_streams?: string[]};
  'xviz/reconfigure': {update_type: 'DELTA' | 'FULL'; config_update: Record<string, unknown>};
};

/** A protocol message with its type. */
export type XVIZEnvelope = {
  [Type in keyof XVIZMessageData]: {type: Type; data: XVIZMessageData[Type]};
}[keyof XVIZMessageData];

/** An application's own message on an XVIZ connection. Its type is `namespace/name`. */
export type CustomEnvelope = {type: string; data: unknown};

/** One message in any form: encoded bytes, JSON text, or an object with or without envelope. */
export type XVIZMessage =
  | ArrayBuffer
  | ArrayBufferView
  | string
  | XVIZEnvelope
  | CustomEnvelope
  | StateUpdate
  | XVIZMetadata;

/** The three encodings of a message. */
export type XVIZFormat = 'json' | 'glb' | 'protobuf';
