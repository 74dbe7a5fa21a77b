/** `google.protobuf.Struct`, the free-form JSON inside panels and reconfigure messages. */
import {WIRE} from '../../lib/protobuf/wire-reader.js';
import {isRecord, type UnknownRecord} from '../../lib/records.js';
import {isList} from '../../lib/timeslice/fault.js';
import {checkNesting} from '../encode-context.js';
import type {WireWriter} from './wire-writer.js';

const VALUE = {null: 1, number: 2, string: 3, bool: 4, struct: 5, list: 6};

export function writeStruct(wire: WireWriter, number: number, struct: UnknownRecord, depth = 1) {
  wire.begin(number);
  for (const [key, value] of Object.entries(struct)) {
    if (value === undefined) continue;
    wire.begin(1);
    wire.string(1, key);
    writeValue(wire, 2, value, depth);
    wire.end();
  }
  wire.end();
}

function writeValue(wire: WireWriter, number: number, value: unknown, depth: number): void {
  checkNesting(depth);
  wire.begin(number);
  if (typeof value === 'string') {
    wire.string(VALUE.string, value);
  } else if (typeof value === 'number') {
    wire.tag(VALUE.number, WIRE.fixed64);
    wire.double(value);
  } else if (isList(value)) {
    wire.begin(VALUE.list);
    for (let i = 0; i < value.length; i++) writeValue(wire, 1, value[i], depth + 1);
    wire.end();
  } else if (isRecord(value)) {
    writeStruct(wire, VALUE.struct, value, depth + 1);
  } else {
    wire.tag(typeof value === 'boolean' ? VALUE.bool : VALUE.null, WIRE.varint);
    wire.varint(value === true ? 1 : 0);
  }
  wire.end();
}
