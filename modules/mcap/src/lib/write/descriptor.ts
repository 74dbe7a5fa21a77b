/** Turns the tables that drive our protobuf codec into the `FileDescriptorSet` that MCAP wants. */
import type {EnumType, Field, MessageType} from '@xviz-loaders/xviz/internal';

/** Not `xviz.v2`: the fields are the protocol's, but the types are named after them. */
export const PACKAGE = 'xviz_mcap.v1';
const STRUCT_FILE = 'google/protobuf/struct.proto';

/** The numbers of `FieldDescriptorProto.Type`. */
const TYPES = {double: 1, float: 2, int32: 5, bool: 8, string: 9, bytes: 12, color: 12, uint32: 13};
const [MESSAGE, ENUM] = [11, 14];
const [OPTIONAL, REPEATED] = [1, 3];

type Wire = number[];
/** A scalar's number, or the number and full name of a message or enum. */
type TypeReference = [type: number, name?: string];

const varint = (value: number): Wire =>
  value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)];
const integer = (field: number, value: number): Wire => [field << 3, ...varint(value)];
const text = (field: number, value: string): Wire =>
  nested(field, [...new TextEncoder().encode(value)]);

function nested(field: number, ...parts: Wire[]): Wire {
  const body = parts.flat();
  return [(field << 3) | 2, ...varint(body.length), ...body];
}

export const toTypeName = (name: string): string =>
  name.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());

/** Describes `root` as the message `${PACKAGE}.${name}`, with all that it uses nested in it. */
export function describeProtobuf(name: string, root: MessageType): Uint8Array {
  const names = new Map<object, string>();
  let usesStruct = false;

  /** The body of a `DescriptorProto`. A shared type is declared where it is first met. */
  function describeMessage(scope: string, own: string, fields: MessageType): Wire {
    const path = `${scope}.${own}`;
    const parts = [text(1, own)];
    const refer = ({name: field, type}: Field): TypeReference => {
      usesStruct ||= type === 'struct';
      if (type === 'struct') return [MESSAGE, '.google.protobuf.Struct'];
      if (typeof type === 'string') return [TYPES[type]];
      if (!names.has(type)) {
        names.set(type, `${path}.${toTypeName(field)}`);
        if (isEnum(type)) parts.push(nested(4, describeEnum(field, type)));
        else parts.push(nested(3, describeMessage(path, toTypeName(field), type)));
      }
      return [isEnum(type) ? ENUM : MESSAGE, names.get(type)];
    };
    for (const [number, field] of Object.entries(fields) as [string, Field][]) {
      const type = refer(field);
      const label = field.rule === 'list' ? REPEATED : OPTIONAL;
      if (field.rule === 'map') parts.push(describeMap(path, field.name, Number(number), type));
      else parts.push(describeField(field.name, Number(number), label, type));
    }
    return parts.flat();
  }

  const message = nested(4, describeMessage(`.${PACKAGE}`, name, root));
  const imports = usesStruct ? text(3, STRUCT_FILE) : [];
  const file = describeFile(`xviz_mcap/v1/${name}.proto`, PACKAGE, imports, message);
  return Uint8Array.from(usesStruct ? [...describeStruct(), ...file] : file);
}

const isEnum = (type: EnumType | MessageType): type is EnumType => Array.isArray(type);

const describeFile = (name: string, scope: string, ...parts: Wire[]): Wire =>
  nested(1, text(1, name), text(2, scope), ...parts, text(12, 'proto3'));

function describeField(
  name: string,
  number: number,
  label: number,
  [type, typeName]: TypeReference,
  more: Wire = []
): Wire {
  const reference = typeName ? text(6, typeName) : [];
  return nested(
    2,
    text(1, name),
    integer(3, number),
    integer(4, label),
    integer(5, type),
    reference,
    more
  );
}

/** A map is a list of entries, whose type has the `map_entry` option. */
function describeMap(scope: string, name: string, number: number, value: TypeReference): Wire {
  const entry = `${toTypeName(name)}Entry`;
  const fields = [
    describeField('key', 1, OPTIONAL, [TYPES.string]),
    describeField('value', 2, OPTIONAL, value)
  ];
  return [
    ...nested(3, text(1, entry), ...fields, nested(7, integer(7, 1))),
    ...describeField(name, number, REPEATED, [MESSAGE, `${scope}.${entry}`])
  ];
}

function describeEnum(field: string, values: EnumType): Wire {
  const describeValue = (value: string, number: number): Wire =>
    nested(2, text(1, value || `${field.toUpperCase()}_INVALID`), integer(2, number));
  return [text(1, toTypeName(field)), ...values.map(describeValue)].flat();
}

/** Protobuf's own type for free-form JSON. A descriptor set must hold all that it imports. */
function describeStruct(): Wire {
  const scope = '.google.protobuf';
  const value: TypeReference = [MESSAGE, `${scope}.Value`];
  const kinds: [string, TypeReference][] = [
    ['null', [ENUM, `${scope}.NullValue`]],
    ['number', [TYPES.double]],
    ['string', [TYPES.string]],
    ['bool', [TYPES.bool]],
    ['struct', [MESSAGE, `${scope}.Struct`]],
    ['list', [MESSAGE, `${scope}.ListValue`]]
  ];
  const inOneOf = integer(9, 0);
  const choices = kinds.map(([kind, type], at) =>
    describeField(`${kind}_value`, at + 1, OPTIONAL, type, inOneOf)
  );
  return describeFile(
    STRUCT_FILE,
    'google.protobuf',
    nested(4, text(1, 'Struct'), describeMap(`${scope}.Struct`, 'fields', 1, value)),
    nested(4, text(1, 'Value'), ...choices, nested(8, text(1, 'kind'))),
    nested(4, text(1, 'ListValue'), describeField('values', 1, REPEATED, value)),
    nested(5, describeEnum('null_value', ['NULL_VALUE']))
  );
}
