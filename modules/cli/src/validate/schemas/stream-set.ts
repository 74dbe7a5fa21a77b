import {
  closed,
  columnOf,
  flag,
  integer,
  listOf,
  mapOf,
  number,
  oneOf,
  open,
  rule,
  someOf,
  text,
  unsigned,
  withAny
} from './basics.js';
import {primitiveState, vector} from './primitives.js';
import {objectStyle} from './style.js';

export const pose = open(
  {position: vector, orientation: vector},
  {timestamp: unsigned, map_origin: closed({longitude: number, latitude: number, altitude: number})}
);

export const scalar = rule('a number, text, true or false', value =>
  ['number', 'string', 'boolean'].includes(typeof value)
);

const VALUE_LISTS = {
  doubles: columnOf(number),
  int32s: columnOf(integer),
  bools: listOf(flag),
  strings: listOf(text)
};
export const values = withAny(closed({}, VALUE_LISTS), Object.keys(VALUE_LISTS));

export const timeSeries = closed(
  {timestamp: unsigned, streams: listOf(text), values},
  {object_id: text}
);

export const variable = closed({values}, {base: closed({}, {object_id: text})});
export const variableState = closed({variables: listOf(variable)});

export const visual = withAny(
  closed({base: open({object_id: text})}, {style_classes: listOf(text), inline_style: objectStyle}),
  ['style_classes', 'inline_style']
);
export const annotationState = closed({}, {visuals: listOf(visual)});

export const futures = closed({timestamps: columnOf(unsigned), primitives: someOf(primitiveState)});

const column = closed(
  {display_text: text, type: oneOf('INT32 DOUBLE STRING BOOLEAN')},
  {unit: text}
);
const node = closed({id: integer}, {parent: integer, column_values: listOf(text)});
export const treeTable = closed({}, {columns: listOf(column), nodes: listOf(node)});
export const uiPrimitiveState = closed({}, {treetable: treeTable});

const SECTIONS = {
  poses: mapOf(pose),
  links: mapOf(open({target_pose: text})),
  primitives: mapOf(primitiveState),
  future_instances: mapOf(futures),
  time_series: listOf(timeSeries),
  variables: mapOf(variableState),
  annotations: mapOf(annotationState),
  ui_primitives: mapOf(uiPrimitiveState),
  no_data_streams: listOf(text)
};

export const streamSet = withAny(
  closed({timestamp: number}, SECTIONS),
  Object.keys(SECTIONS),
  'a section with data, such as poses or primitives,'
);
