/** Protobuf into plain objects, by the tables in `schema.ts`. */
import {reinterpret} from '../bytes.js';
import {DeferredState} from '../columns/shortcut.js';
import {setOwn, type UnknownRecord} from '../records.js';
import {readStruct} from './read-struct.js';
import {type EnumType, type Field, type MessageType, PRIMITIVE_STATE} from './schema.js';
import {WIRE, type WireReader} from './wire-reader.js';

export type FieldContext = {
  reader: WireReader;
  maxDepth: number;
  /** Set to leave primitive states unread. It reads the one between two offsets. */
  readPrimitives?: (start: number, end: number) => unknown;
};

const isEnum = (type: Field['type']): type is EnumType => Array.isArray(type);

/** @param message What an earlier part of the same message gave, to add to. */
export function readFields(
  context: FieldContext,
  type: MessageType,
  end: number,
  message: UnknownRecord = {}
): UnknownRecord {
  const {reader} = context;
  while (reader.at < end) {
    const tag = reader.varint(end);
    if (tag < 8) throw reader.error('a field has the number 0');
    const field = type[tag >>> 3];
    if (field) readField(context, message, field, tag, end);
    else reader.skip(tag & 7, end);
  }
  for (const {name, zero} of fieldsWithZero(type)) message[name] ??= zero;
  return message;
}

const zeroFields = new Map<MessageType, Field[]>();

function fieldsWithZero(type: MessageType): Field[] {
  let fields = zeroFields.get(type);
  if (!fields) {
    fields = (Object.values(type) as Field[]).filter(field => field.zero !== undefined);
    zeroFields.set(type, fields);
  }
  return fields;
}

function readField(
  context: FieldContext,
  message: UnknownRecord,
  {name, type, rule}: Field,
  tag: number,
  end: number
): void {
  const {reader} = context;
  const wireType = tag & 7;
  const expected = rule === 'map' ? WIRE.sized : wireTypeOf(type);
  if (rule === 'list' && wireType === WIRE.sized && expected !== WIRE.sized) {
    message[name] = readPacked(context, type, message[name], end);
  } else if (wireType !== expected) {
    throw reader.error(`${name} has the wrong wire type`);
  } else if (rule === 'map') {
    message[name] ??= {};
    readMapEntry(context, message[name] as UnknownRecord, type, reader.sizedEnd(end));
  } else if (rule === 'list') {
    const list = toArray(message[name]);
    message[name] = list;
    list.push(readValue(context, type, end));
    // The items of a list nearly always follow one another.
    while (reader.take(tag, end)) {
      list.push(type === 'string' ? reader.string(end) : readValue(context, type, end));
    }
  } else {
    const value = readValue(context, type, end, message[name] as UnknownRecord | undefined);
    if (value !== undefined) message[name] = value;
  }
}

/** What a list has so far, as an array to add to. */
function toArray(list: unknown): unknown[] {
  if (list === undefined) return [];
  return Array.isArray(list) ? list : Array.from(list as Float32Array);
}

function wireTypeOf(type: Field['type']): number {
  if (type === 'double') return WIRE.fixed64;
  if (type === 'float') return WIRE.fixed32;
  const isVarint = type === 'bool' || type === 'int32' || type === 'uint32' || isEnum(type);
  return isVarint ? WIRE.varint : WIRE.sized;
}

function readPacked(
  context: FieldContext,
  type: Field['type'],
  earlier: unknown,
  end: number
): unknown {
  const {reader} = context;
  const stop = reader.sizedEnd(end);
  if (type === 'float' && !earlier && (stop - reader.at) % 4 === 0) {
    const bytes = reader.bytes.subarray(reader.at, stop);
    reader.at = stop;
    return reinterpret(bytes, Float32Array);
  }
  const values = toArray(earlier);
  while (reader.at < stop) {
    values.push(type === 'double' ? reader.double(stop) : readValue(context, type, stop));
  }
  return values;
}

function readMapEntry(context: FieldContext, map: UnknownRecord, type: Field['type'], end: number) {
  const {reader} = context;
  let key = '';
  let value: unknown;
  while (reader.at < end) {
    const tag = reader.varint(end);
    if (tag === 0x0a) key = reader.string(end);
    else if (tag === 0x12) value = readValue(context, type, end);
    else reader.skip(tag & 7, end);
  }
  setOwn(map, key, value ?? (type === 'string' ? '' : {}));
}

/** @param earlier The field's value so far. Protobuf merges a message that is given twice. */
function readValue(
  context: FieldContext,
  type: Field['type'],
  end: number,
  earlier?: UnknownRecord
): unknown {
  const {reader, readPrimitives} = context;
  switch (type) {
    case 'string':
      return reader.string(end);
    case 'double':
      return reader.double(end);
    case 'float':
      return reader.float(end);
    case 'uint32':
      return reader.varint(end);
    case 'int32':
      return reader.varint(end) | 0;
    case 'bool':
      return reader.varint(end) !== 0;
    case 'bytes':
      return reader.sizedBytes(end);
    case 'color': {
      const bytes = reader.sizedBytes(end);
      return bytes.length > 0 ? [...bytes] : undefined;
    }
    case 'struct':
      return readStruct(reader, reader.sizedEnd(end), context.maxDepth, earlier);
  }
  if (isEnum(type)) {
    const number = reader.varint(end);
    return number === 0 ? undefined : (type[number] ?? number);
  }
  const stop = reader.sizedEnd(end);
  if (type !== PRIMITIVE_STATE || !readPrimitives) return readFields(context, type, stop, earlier);
  const start = reader.at;
  reader.at = stop;
  return new DeferredState(() => readPrimitives(start, stop));
}
