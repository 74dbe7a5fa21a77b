import {mapValues} from '@xviz-loaders/xviz/internal';
import * as v from 'valibot';
import {
  closed,
  integer,
  isNumbers,
  listOf,
  number,
  numbers,
  oneOf,
  open,
  rule,
  type Schema,
  someOf,
  text
} from './basics.js';
import {color, isByte, objectStyle} from './style.js';

const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;

export const vector = numbers(3);

/** A list of items, or all their numbers in one row. */
function flatOrNested(item: Schema, flat: Schema): Schema {
  const nested = someOf(item);
  return v.lazy(value => (Array.isArray(value) && typeof value[0] !== 'number' ? nested : flat));
}

const vertices = flatOrNested(
  vector,
  rule(
    'x, y and z for each of one or more vertices',
    value => isNumbers(value) && value.length > 0 && value.length % 3 === 0
  )
);

const flatColors = rule(
  '3 or 4 numbers up to 255 for each vertex',
  value =>
    value instanceof Uint8Array ||
    (isNumbers(value) && value.length >= 3 && Array.from(value).every(isByte))
);
const someColors = flatOrNested(color, flatColors);
const colors = v.lazy(value => (Array.isArray(value) && value.length === 0 ? v.any() : someColors));

const imageData = rule('bytes or base64', value =>
  typeof value === 'string'
    ? value.length % 4 === 0 && BASE64.test(value)
    : ArrayBuffer.isView(value)
);

const base = open({}, {object_id: text, classes: listOf(text), style: objectStyle});

export const PRIMITIVES = {
  circle: closed({center: vector, radius: number}, {base, type: oneOf('CIRCLE')}),
  image: closed(
    {data: imageData, width_px: integer, height_px: integer},
    {base, position: vector, type: oneOf('IMAGE')}
  ),
  point: closed({points: vertices}, {base, colors, type: oneOf('POINT')}),
  polygon: closed({vertices}, {base}),
  polyline: closed({vertices}, {base, colors}),
  stadium: closed({start: vector, end: vector, radius: number}, {base}),
  text: closed({position: vector, text}, {base, type: oneOf('TEXT')})
};

const lists = Object.entries(mapValues(PRIMITIVES, listOf));

export const primitiveState = closed(
  {},
  Object.fromEntries(lists.map(([kind, list]) => [`${kind}s`, list]))
);
