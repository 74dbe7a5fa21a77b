import {isRecord, type UnknownRecord} from '@xviz-loaders/xviz/internal';
import {
  anyObject,
  byType,
  closed,
  listOf,
  mapOf,
  matrix,
  number,
  oneOf,
  open,
  rule,
  text,
  unsigned,
  where
} from './basics.js';
import {panel} from './panels.js';
import {vector} from './primitives.js';
import {streamStyle, styleClass} from './style.js';

/** The field that says what a stream of each category holds. */
const TYPE_FIELDS = new Map<unknown, string>(
  Object.entries({
    PRIMITIVE: 'primitive_type',
    FUTURE_INSTANCE: 'primitive_type',
    TIME_SERIES: 'scalar_type',
    VARIABLE: 'scalar_type',
    UI_PRIMITIVE: 'ui_primitive_type',
    ANNOTATION: 'annotation_type'
  })
);

/** The fields of a camera that mean nothing without others. */
const CAMERA_NEEDS = {
  pixel_width: ['pixel_height'],
  pixel_height: ['pixel_width'],
  rectification_projection: ['pixel_width'],
  gl_projection: ['rectification_projection', 'vehicle_position', 'vehicle_orientation']
};

function findStreamFault(stream: UnknownRecord): string | false {
  if (stream.coordinate === 'DYNAMIC' && stream.transform_callback === undefined) {
    return 'a DYNAMIC stream needs transform_callback';
  }
  const field = TYPE_FIELDS.get(stream.category);
  const isMissing = field !== undefined && stream[field] === undefined;
  return isMissing && `the category ${stream.category} needs ${field}`;
}

function findCameraFault(camera: UnknownRecord): string | false {
  for (const [field, needs] of Object.entries(CAMERA_NEEDS)) {
    const missing = needs.find(name => camera[name] === undefined);
    if (missing && camera[field] !== undefined) return `${field} needs ${missing}`;
  }
  return false;
}

export const streamMetadata = where(
  closed(
    {},
    {
      category: oneOf(['POSE', ...TYPE_FIELDS.keys()].join(' ')),
      primitive_type: oneOf('CIRCLE IMAGE POINT POLYGON POLYLINE STADIUM TEXT'),
      scalar_type: oneOf('FLOAT INT32 BOOL STRING'),
      ui_primitive_type: oneOf('TREETABLE'),
      annotation_type: oneOf('VISUAL'),
      source: text,
      units: text,
      coordinate: oneOf('IDENTITY GEOGRAPHIC VEHICLE_RELATIVE DYNAMIC'),
      transform: matrix(4),
      transform_callback: text,
      stream_style: streamStyle,
      style_classes: listOf(styleClass)
    }
  ),
  findStreamFault
);

const camera = where(
  closed(
    {human_name: text, source: text},
    {
      vehicle_position: vector,
      vehicle_orientation: matrix(3),
      pixel_width: unsigned,
      pixel_height: unsigned,
      rectification_projection: matrix(3),
      gl_projection: matrix(4)
    }
  ),
  findCameraFault
);

// An application may describe its interface in any way, so only a PANEL is held to being one.
const config = byType(
  {PANEL: panel},
  rule('an object or text', value => isRecord(value) || typeof value === 'string')
);

export const metadata = closed(
  {version: text},
  {
    streams: mapOf(streamMetadata),
    cameras: mapOf(camera),
    stream_aliases: mapOf(text),
    ui_config: mapOf(closed({name: text, config}, {needed_streams: listOf(text)})),
    log_info: open({}, {start_time: number, end_time: number}),
    map_info: anyObject,
    vehicle_info: anyObject
  }
);
