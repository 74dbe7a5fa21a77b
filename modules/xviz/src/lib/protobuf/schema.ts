/** The protobuf messages of XVIZ v2, as tables that drive both the reader and the writer. */

export type ScalarName = 'string' | 'bytes' | 'bool' | 'int32' | 'uint32' | 'float' | 'double';

/** Names by number. Zero stands for "not set" in every XVIZ enum. */
export type EnumType = readonly string[];

/** Fields by number. */
export type MessageType = {readonly [number: number]: Field | undefined};

export type Field = {
  name: string;
  /** A 'color' is bytes on the wire and numbers in a message. A 'struct' is free-form JSON. */
  type: ScalarName | 'color' | 'struct' | EnumType | MessageType;
  rule: 'one' | 'list' | 'map';
  /** Set where proto3 may leave out a zero that the message needs, and the value to put back. */
  zero?: number | string;
};

type FieldType = Field['type'];

const one = (name: string, type: FieldType, zero?: Field['zero']): Field => ({
  name,
  type,
  rule: 'one',
  zero
});
const list = (name: string, type: FieldType): Field => ({...one(name, type), rule: 'list'});
const map = (name: string, type: FieldType): Field => ({...one(name, type), rule: 'map'});
const names = (text: string): EnumType => ['', ...text.split(' ')];

export const OBJECT_STYLE: MessageType = {
  1: one('fill_color', 'color'),
  2: one('stroke_color', 'color'),
  3: one('stroke_width', 'float'),
  4: one('radius', 'float'),
  5: one('text_size', 'float'),
  6: one('text_rotation', 'float'),
  7: one('text_anchor', names('START MIDDLE END')),
  8: one('text_baseline', names('TOP CENTER BOTTOM')),
  9: one('height', 'float')
};

const STREAM_STYLE: MessageType = {
  ...OBJECT_STYLE,
  10: one('radius_min_pixels', 'uint32'),
  11: one('radius_max_pixels', 'uint32'),
  12: one('stroke_width_min_pixels', 'uint32'),
  13: one('stroke_width_max_pixels', 'uint32'),
  14: one('opacity', 'float'),
  15: one('stroked', 'bool'),
  16: one('filled', 'bool'),
  17: one('extruded', 'bool'),
  18: one('radius_pixels', 'uint32'),
  19: one('font_weight', 'uint32'),
  20: one('font_family', 'string'),
  21: one('point_color_mode', names('ELEVATION DISTANCE_TO_VEHICLE')),
  22: list('point_color_domain', 'float')
};

const OBJECT_ID: MessageType = {1: one('object_id', 'string')};
const base = one('base', {
  ...OBJECT_ID,
  2: list('classes', 'string'),
  3: one('style', OBJECT_STYLE)
});

export const PRIMITIVE_STATE: MessageType = {
  1: list('polygons', {1: base, 2: list('vertices', 'float')}),
  2: list('polylines', {1: base, 2: list('vertices', 'float'), 3: one('colors', 'bytes')}),
  3: list('texts', {1: base, 2: list('position', 'float'), 3: one('text', 'string', '')}),
  4: list('circles', {1: base, 2: list('center', 'float'), 3: one('radius', 'float')}),
  5: list('points', {1: base, 2: list('points', 'float'), 3: one('colors', 'bytes')}),
  6: list('stadiums', {
    1: base,
    2: list('start', 'float'),
    3: list('end', 'float'),
    4: one('radius', 'float')
  }),
  7: list('images', {
    1: base,
    2: list('position', 'float'),
    3: one('data', 'bytes'),
    4: one('width_px', 'uint32'),
    5: one('height_px', 'uint32')
  })
};

const VALUES: MessageType = {
  2: list('doubles', 'double'),
  3: list('int32s', 'int32'),
  4: list('bools', 'bool'),
  5: list('strings', 'string')
};

const POSE: MessageType = {
  1: one('timestamp', 'double'),
  2: one('map_origin', {
    1: one('longitude', 'double', 0),
    2: one('latitude', 'double', 0),
    3: one('altitude', 'double', 0)
  }),
  3: list('position', 'double'),
  4: list('orientation', 'double')
};

const TREE_TABLE: MessageType = {
  1: list('columns', {
    1: one('display_text', 'string', ''),
    2: one('type', names('INT32 DOUBLE STRING BOOLEAN')),
    3: one('unit', 'string')
  }),
  2: list('nodes', {
    1: one('id', 'int32', 0),
    2: one('parent', 'int32'),
    3: list('column_values', 'string')
  })
};

const STREAM_SET: MessageType = {
  1: one('timestamp', 'double', 0),
  2: map('poses', POSE),
  3: map('primitives', PRIMITIVE_STATE),
  4: list('time_series', {
    1: one('timestamp', 'double'),
    2: one('object_id', 'string'),
    3: list('streams', 'string'),
    4: one('values', VALUES)
  }),
  6: map('future_instances', {
    1: list('timestamps', 'double'),
    2: list('primitives', PRIMITIVE_STATE)
  }),
  7: map('variables', {
    1: list('variables', {1: one('base', OBJECT_ID), 2: one('values', VALUES)})
  }),
  8: map('annotations', {
    1: list('visuals', {
      1: one('base', OBJECT_ID),
      2: list('style_classes', 'string'),
      3: one('inline_style', OBJECT_STYLE)
    })
  }),
  9: map('ui_primitives', {1: one('treetable', TREE_TABLE)}),
  10: list('no_data_streams', 'string'),
  11: map('links', {1: one('target_pose', 'string')})
};

const STREAM_METADATA: MessageType = {
  1: one('source', 'string'),
  2: one('units', 'string'),
  3: one(
    'category',
    names('PRIMITIVE TIME_SERIES VARIABLE ANNOTATION FUTURE_INSTANCE POSE UI_PRIMITIVE')
  ),
  4: one('scalar_type', names('FLOAT INT32 STRING BOOL')),
  5: one('primitive_type', names('CIRCLE IMAGE POINT POLYGON POLYLINE STADIUM TEXT')),
  6: one('ui_primitive_type', names('TREETABLE')),
  7: one('annotation_type', names('VISUAL')),
  8: one('stream_style', STREAM_STYLE),
  9: list('style_classes', {1: one('name', 'string', ''), 2: one('style', OBJECT_STYLE)}),
  10: one('coordinate', names('GEOGRAPHIC IDENTITY DYNAMIC VEHICLE_RELATIVE')),
  11: list('transform', 'double'),
  12: one('transform_callback', 'string')
};

const METADATA: MessageType = {
  1: one('version', 'string'),
  2: map('streams', STREAM_METADATA),
  3: map('cameras', {
    1: one('human_name', 'string'),
    2: one('source', 'string'),
    3: list('vehicle_position', 'double'),
    4: list('vehicle_orientation', 'double'),
    5: one('pixel_width', 'double'),
    6: one('pixel_height', 'double'),
    7: list('rectification_projection', 'double'),
    8: list('gl_projection', 'double')
  }),
  4: map('stream_aliases', 'string'),
  5: map('ui_config', {
    1: one('name', 'string'),
    2: list('needed_streams', 'string'),
    3: one('config', 'struct')
  }),
  6: one('log_info', {1: one('start_time', 'double'), 2: one('end_time', 'double')})
};

const id = one('id', 'string', '');

/** The message inside an envelope, by the envelope's type. */
export const MESSAGE_TYPES: Readonly<Record<string, MessageType>> = {
  'xviz/metadata': METADATA,
  'xviz/state_update': {
    1: one('update_type', names('SNAPSHOT INCREMENTAL COMPLETE_STATE PERSISTENT')),
    2: list('updates', STREAM_SET)
  },
  'xviz/error': {1: one('message', 'string', '')},
  'xviz/start': {
    1: one('version', 'string'),
    2: one('profile', 'string'),
    3: one('session_type', names('LIVE LOG UNBUFFERED_LOG')),
    4: one('message_format', names('JSON BINARY')),
    5: one('log', 'string')
  },
  'xviz/transform_log': {
    1: id,
    2: one('start_timestamp', 'double'),
    3: one('end_timestamp', 'double'),
    4: list('desired_streams', 'string')
  },
  'xviz/transform_log_done': {1: id},
  'xviz/transform_point_in_time': {
    1: id,
    2: one('query_timestamp', 'double', 0),
    3: list('desired_streams', 'string')
  },
  'xviz/reconfigure': {
    1: one('update_type', names('DELTA FULL')),
    2: one('config_update', 'struct')
  }
};

/** What follows the `PBE1` magic. Its `data` is a `google.protobuf.Any`. */
export const ENVELOPE: MessageType = {
  1: one('type', 'string', ''),
  2: one('data', {1: one('type_url', 'string'), 2: one('value', 'bytes')})
};
