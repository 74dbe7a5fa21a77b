/** Primitives as objects, into columns. A bad one is skipped, with a diagnostic. */
import type {PrimitiveDatum, PrimitiveKind} from '../../types/columns.js';
import {decodeBase64, toBytes} from '../bytes.js';
import {DeferredState, ReadyColumns} from '../columns/shortcut.js';
import {getImageType} from '../image-type.js';
import type {UnknownRecord} from '../records.js';
import type {DecodeContext} from './decode-context.js';
import {
  expectList,
  expectNumber,
  expectRecord,
  expectText,
  Fault,
  isList,
  wrongValue
} from './fault.js';
import {readClasses, readStyle} from './read-base.js';
import {addVertex, addVertices, readColors} from './read-vertices.js';

const FIELDS: Record<PrimitiveKind, readonly string[]> = {
  points: ['base', 'points', 'colors'],
  polygons: ['base', 'vertices'],
  polylines: ['base', 'vertices', 'colors'],
  circles: ['base', 'center', 'radius'],
  stadiums: ['base', 'start', 'end', 'radius'],
  texts: ['base', 'position', 'text'],
  images: ['base', 'data', 'position', 'width_px', 'height_px', 'format']
};
const BASE_FIELDS = ['object_id', 'classes', 'style'];

export const PRIMITIVE_KINDS = Object.keys(FIELDS) as PrimitiveKind[];

/** @param place Where in the stream this state is, for diagnostics: empty, or "future 3 ". */
export function readPrimitives(
  value: unknown,
  time: number,
  context: DecodeContext,
  place = ''
): PrimitiveDatum {
  const resolved = value instanceof DeferredState ? value.read() : value;
  if (resolved instanceof ReadyColumns) {
    resolved.datum.time = time;
    return resolved.datum;
  }

  const state = expectRecord(`${place}primitives`, resolved);
  const datum: PrimitiveDatum = {time};
  context.checkKeys(state, PRIMITIVE_KINDS, place);
  for (const kind of PRIMITIVE_KINDS) {
    if (state[kind] == null) continue;
    context.attempt('bad-primitive', place, `${kind} skipped`, () => {
      readKind(kind, expectList(kind, state[kind]), context, place);
      context.builder.finish(datum);
    });
  }
  return datum;
}

function readKind(
  kind: PrimitiveKind,
  primitives: ArrayLike<unknown>,
  context: DecodeContext,
  place: string
): void {
  const {builder} = context;
  const name = kind.slice(0, -1);
  builder.begin(kind);
  for (let index = 0; index < primitives.length; index++) {
    const here = `${place}${name} ${index}`;
    const isGood = context.attempt('bad-primitive', here, `${name} skipped`, () => {
      const primitive = expectRecord('it', primitives[index]);
      readGeometry(kind, primitive, context, here);
      context.checkKeys(primitive, FIELDS[kind], here);
      if (primitive.base != null) readBase(primitive.base, context, here);
    });
    if (isGood) builder.commit();
    else builder.discard();
  }
}

function readGeometry(
  kind: PrimitiveKind,
  primitive: UnknownRecord,
  context: DecodeContext,
  place: string
): void {
  const {builder} = context;
  const {coordinates} = builder;
  switch (kind) {
    case 'polygons':
      addVertices(coordinates, 'vertices', primitive.vertices);
      break;
    case 'points':
    case 'polylines': {
      const field = kind === 'points' ? 'points' : 'vertices';
      addVertices(coordinates, field, primitive[field]);
      if (primitive.colors != null) addColors(primitive.colors, context, place);
      break;
    }
    case 'circles':
    case 'stadiums':
      for (const field of kind === 'circles' ? ['center'] : ['start', 'end']) {
        addVertex(coordinates, field, primitive[field]);
      }
      if (primitive.radius != null) builder.radius = expectNumber('radius', primitive.radius);
      break;
    case 'texts':
      addVertex(coordinates, 'position', primitive.position);
      builder.text = expectText('text', primitive.text);
      break;
    case 'images':
      readImage(primitive, context, place);
  }
}

function addColors(colors: unknown, context: DecodeContext, place: string): void {
  const {builder} = context;
  context.attempt('bad-colors', place, 'colours left out', () => {
    builder.colors = readColors(colors);
    if (builder.colorsFit) return;
    const {length} = builder.colors;
    builder.colors = null;
    throw new Fault(`${length} colour bytes do not fit ${builder.pendingCoordinates / 3} vertices`);
  });
}

function readImage(image: UnknownRecord, context: DecodeContext, place: string): void {
  const {position, width_px: width, height_px: height} = image;
  const data = typeof image.data === 'string' ? decodeBase64(image.data) : toBytes(image.data);
  if (!data) throw wrongValue('data', image.data, 'bytes or base64');
  const hasPosition = position != null && !(isList(position) && position.length === 0);
  if (hasPosition) addVertex(context.builder.coordinates, 'position', position);
  context.builder.image = {
    data,
    width: width == null ? null : expectNumber('width_px', width),
    height: height == null ? null : expectNumber('height_px', height)
  };
  if (!getImageType(data)) {
    const words = 'data is no PNG, JPEG, WebP, GIF, AVIF or BMP; kept with no MIME type';
    context.report('bad-image', place, words);
  }
}

function readBase(value: unknown, context: DecodeContext, place: string): void {
  const {builder} = context;
  const base = expectRecord('base', value);
  context.checkKeys(base, BASE_FIELDS, place);
  if (base.object_id != null) builder.id = expectText('object_id', base.object_id) || null;
  if (base.classes != null) builder.classes = readClasses(base.classes);
  if (base.style != null) builder.style = readStyle(base.style);
}
