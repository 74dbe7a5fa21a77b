import type {EnumType, ScalarName} from '../../lib/protobuf/schema.js';
import {WIRE} from '../../lib/protobuf/wire-reader.js';
import {expectList, expectText, Fault, wrongValue} from '../../lib/timeslice/fault.js';
import {readColors} from '../../lib/timeslice/read-vertices.js';
import {toImageBytes} from '../clean-forms.js';
import type {EncodeContext} from '../encode-context.js';
import {isInt32, toColorBytes, toFlatList} from './fit-values.js';
import type {WireWriter} from './wire-writer.js';

export type ValueType = ScalarName | 'color' | EnumType;

const MAX_UINT32 = 2 ** 32 - 1;
/** Real tables give their columns the types of variables. */
const SYNONYMS = new Map(Object.entries({FLOAT: 'DOUBLE', BOOL: 'BOOLEAN'}));

/** Writes the fields that are no messages. Throws a `Fault` for a value of the wrong kind. */
export class ValueWriter {
  readonly #wire: WireWriter;
  readonly #context: EncodeContext;
  /** A message has many objects and few colours. */
  readonly #colors = new Map<unknown, Uint8Array>();

  constructor(wire: WireWriter, context: EncodeContext) {
    this.#wire = wire;
    this.#context = context;
  }

  writeOne(number: number, name: string, type: ValueType, value: unknown): void {
    const wire = this.#wire;
    if (type === 'string') {
      wire.string(number, expectText(name, value));
    } else if (type === 'bytes' && name === 'data') {
      const bytes = toImageBytes(value);
      if (!bytes) throw wrongValue(name, value, 'bytes or base64');
      wire.bytes(number, bytes);
    } else if (type === 'bytes' || type === 'color') {
      this.#writeColors(number, name, type, value);
    } else if (typeof type !== 'string') {
      this.#writeEnum(number, name, type, value);
    } else {
      wire.tag(number, type === 'double' ? WIRE.fixed64 : type === 'float' ? WIRE.fixed32 : 0);
      this.#writeNumber(name, type, value);
    }
  }

  writeList(number: number, name: string, type: ScalarName, value: unknown): void {
    const wire = this.#wire;
    if (type === 'string') {
      const list =
        name === 'classes' && typeof value === 'string' ? [value] : expectList(name, value);
      for (let i = 0; i < list.length; i++) wire.string(number, expectText(name, list[i]));
      return;
    }
    const list = toFlatList(name, value);
    wire.begin(number);
    for (let i = 0; i < list.length; i++) this.#writeNumber(name, type, list[i]);
    wire.end();
  }

  #writeNumber(name: string, type: ScalarName, value: unknown): void {
    const wire = this.#wire;
    if (type === 'bool') {
      if (typeof value !== 'boolean') throw wrongValue(name, value, 'true or false');
      wire.varint(Number(value));
    } else if (typeof value !== 'number') {
      throw wrongValue(name, value, 'a number');
    } else if (type === 'double') {
      wire.double(value);
    } else if (type === 'float') {
      wire.float(value);
    } else if (type === 'int32') {
      if (!isInt32(value)) throw wrongValue(name, value, 'a 32-bit whole number');
      wire.varint(value);
    } else {
      const whole = Math.min(Math.max(Math.round(value) || 0, 0), MAX_UINT32);
      if (whole !== value) {
        const words = `protobuf has only whole numbers for ${name}; ${value} written as ${whole}`;
        this.#context.report('lossy-value', words);
      }
      wire.varint(whole);
    }
  }

  #writeEnum(number: number, name: string, names: EnumType, value: unknown): void {
    const text = String(value).toUpperCase();
    const known = names.includes(text) ? text : SYNONYMS.get(text);
    const index = isInt32(value) ? value : names.indexOf(known ?? '');
    if (index > 0) {
      this.#wire.tag(number, WIRE.varint);
      this.#wire.varint(index);
    } else if (text !== 'DEFAULT') {
      this.#context.report(
        'lossy-value',
        `protobuf has no ${name} ${JSON.stringify(text)}; left out`
      );
    }
  }

  /** A bad colour costs the colour, and not what it was to paint. */
  #writeColors(number: number, name: string, type: 'bytes' | 'color', value: unknown): void {
    let bytes = this.#colors.get(value);
    try {
      bytes ??= type === 'color' ? toColorBytes(name, value) : readColors(value);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.#context.report('bad-value', `${error.message}; ${name} left out`);
      return;
    }
    if (type === 'color') this.#colors.set(value, bytes);
    if (bytes.length > 0) this.#wire.bytes(number, bytes);
  }
}
