/** The pieces that the protocol's schemas are made of. Each message says what was expected. */
import {isRecord, type UnknownRecord} from '@xviz-loaders/xviz/internal';
import * as v from 'valibot';

export type Schema = v.GenericSchema;
type Fields = Record<string, Schema>;

export const rule = (expected: string, test: (value: unknown) => boolean): Schema =>
  v.custom(test, expected);

/** Binary messages hold typed arrays where JSON has lists. */
const isTyped = (value: unknown): value is Float32Array =>
  ArrayBuffer.isView(value) && 'length' in value;

export const isNumbers = (value: unknown): value is ArrayLike<number> =>
  isTyped(value) || (Array.isArray(value) && value.every(item => typeof item === 'number'));

export const text = v.string('text');
export const flag = v.boolean('true or false');
export const number = v.number('a number');
export const integer = rule('a whole number', Number.isInteger);
export const unsigned = v.pipe(number, v.minValue(0, 'a number from 0 up'));
export const anyObject = rule('an object', value => isRecord(value) && !(value instanceof Error));

export const oneOf = (names: string): Schema =>
  v.picklist(names.split(' '), names.replaceAll(' ', ', ').replace(/, (?=\w+$)/, ' or '));

export const listOf = (item: Schema): Schema => v.array(item, 'a list');
export const someOf = (item: Schema): Schema =>
  v.pipe(v.array(item, 'a list'), v.nonEmpty('a list that is not empty'));

/** Through a `Map`, because `v.record` passes over names such as `constructor`. */
export const mapOf = (item: Schema): Schema =>
  v.pipe(
    anyObject,
    v.transform(record => new Map<unknown, unknown>(Object.entries(record as UnknownRecord))),
    v.map(v.unknown(), item)
  );

/** A list of scalars, which may be a typed array. */
export const columnOf = (item: Schema): Schema => {
  const list = listOf(item);
  return v.lazy(value => (isTyped(value) ? v.unknown() : list));
};

export const numbers = (count: number): Schema =>
  rule(`${count} numbers`, value => isNumbers(value) && value.length === count);

export const matrix = (size: number): Schema =>
  rule(`${size * size} numbers, or ${size} rows of ${size}`, value =>
    isNumbers(value)
      ? value.length === size * size
      : Array.isArray(value) &&
        value.length === size &&
        value.every(row => isNumbers(row) && row.length === size)
  );

function fields(required: Fields, optional: Fields, rest: Schema): Schema {
  const entries = Object.entries(optional).map(([name, field]) => [name, v.optional(field)]);
  const object: Schema = v.objectWithRest({...required, ...Object.fromEntries(entries)}, rest);
  // By itself, valibot takes a list for an object.
  return v.pipe(anyObject, object);
}

/** An object with these fields and no others. */
export const closed = (required: Fields, optional: Fields = {}): Schema =>
  fields(required, optional, v.undefined() as Schema);

/** An object that may have fields of the application's own too. */
export const open = (required: Fields, optional: Fields = {}): Schema =>
  fields(required, optional, v.unknown());

/** Adds a rule between an object's fields. `find` says what is wrong, if anything is. */
export const where = (schema: Schema, find: (value: UnknownRecord) => string | false): Schema =>
  v.pipe(
    schema,
    v.rawCheck(({dataset: {value}, addIssue}) => {
      const message = isRecord(value) && find(value);
      if (message) addIssue({message});
    })
  );

/** An object that must have at least one of some fields. */
export const withAny = (schema: Schema, names: string[], what = names.join(' or ')): Schema =>
  where(schema, value => names.every(name => value[name] === undefined) && `${what} is missing`);

/** An object whose `type` chooses its schema. */
export function byType(schemas: Fields, otherwise: Schema): Schema {
  const choices = new Map<unknown, Schema>(Object.entries(schemas));
  return v.lazy(value => choices.get(isRecord(value) && value.type) ?? otherwise);
}
