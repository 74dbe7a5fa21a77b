import type {StreamMetadata} from '@xviz-loaders/xviz';
import type {Reporter} from '../reporter.js';

/** A stream's metadata so far. Where `type` goes depends on the category, which may come later. */
export type Declaration = StreamMetadata & {type?: string};

type TypeRule = {field: string; types: string[]};

const SHAPES: TypeRule = {
  field: 'primitive_type',
  types: ['CIRCLE', 'IMAGE', 'POINT', 'POLYGON', 'POLYLINE', 'STADIUM', 'TEXT']
};
const SCALARS: TypeRule = {field: 'scalar_type', types: ['FLOAT', 'INT32', 'STRING', 'BOOL']};
const TYPE_RULES: Record<NonNullable<StreamMetadata['category']>, TypeRule | null> = {
  PRIMITIVE: SHAPES,
  FUTURE_INSTANCE: SHAPES,
  TIME_SERIES: SCALARS,
  VARIABLE: SCALARS,
  UI_PRIMITIVE: {field: 'ui_primitive_type', types: ['TREETABLE']},
  ANNOTATION: {field: 'annotation_type', types: ['VISUAL']},
  POSE: null
};
const SYNONYMS = new Map([
  ['INTEGER', 'INT32'],
  ['BOOLEAN', 'BOOL'],
  ['DOUBLE', 'FLOAT']
]);

export const CATEGORIES = Object.keys(TYPE_RULES);
export const COORDINATES = ['IDENTITY', 'GEOGRAPHIC', 'VEHICLE_RELATIVE', 'DYNAMIC'];

/** The stream's metadata as the schema wants it, or null after a mistake. */
export function finishDeclaration(
  name: string,
  {type: given, ...stream}: Declaration,
  reporter: Reporter
): StreamMetadata | null {
  const {category} = stream;
  if (stream.coordinate === 'DYNAMIC' && !stream.transform_callback) {
    reporter.error(name, 'DYNAMIC coordinates need a transformCallback()');
    return null;
  }
  if (given !== undefined && !category) {
    reporter.error(name, 'type() needs a category()');
    return null;
  }
  const rule = category && TYPE_RULES[category];
  if (rule) {
    const upper = given?.toUpperCase() ?? (rule.types.length === 1 ? rule.types[0] : '');
    const type = SYNONYMS.get(upper) ?? upper;
    const what = `the type() of a ${category} stream`;
    const expected = `one of ${rule.types.join(', ')}`;
    if (!reporter.expect(rule.types.includes(type), name, what, expected, given)) return null;
    stream[rule.field] = type;
  }
  return structuredClone(stream);
}
