/** `google.protobuf.Struct`, the free-form JSON inside panels and reconfigure messages. */
import {depthError} from '../limits.js';
import {setOwn, type UnknownRecord} from '../records.js';
import type {WireReader} from './wire-reader.js';

const FIRST_FIELD = 0x0a;
const SECOND_FIELD = 0x12;
const VALUE_TAGS = {number: 0x11, string: 0x1a, bool: 0x20, struct: 0x2a, list: 0x32};

/** @param earlier What an earlier part of the same struct gave, to add to. */
export function readStruct(
  reader: WireReader,
  end: number,
  maxDepth: number,
  earlier?: UnknownRecord
): UnknownRecord {
  function forEachField(stop: number, read: (tag: number) => unknown): void {
    while (reader.at < stop) {
      const tag = reader.varint(stop);
      const start = reader.at;
      read(tag);
      if (reader.at === start) reader.skip(tag & 7, stop);
    }
  }

  function readObject(stop: number, depth: number, object: UnknownRecord = {}): UnknownRecord {
    if (depth > maxDepth) throw depthError(maxDepth);
    forEachField(stop, tag => {
      if (tag !== FIRST_FIELD) return;
      const entryEnd = reader.sizedEnd(stop);
      let key = '';
      let value: unknown = null;
      forEachField(entryEnd, part => {
        if (part === FIRST_FIELD) key = reader.string(entryEnd);
        else if (part === SECOND_FIELD) value = readValue(reader.sizedEnd(entryEnd), depth);
      });
      setOwn(object, key, value);
    });
    return object;
  }

  function readList(stop: number, depth: number): unknown[] {
    if (depth > maxDepth) throw depthError(maxDepth);
    const list: unknown[] = [];
    forEachField(stop, tag => {
      if (tag === FIRST_FIELD) list.push(readValue(reader.sizedEnd(stop), depth));
    });
    return list;
  }

  function readValue(stop: number, depth: number): unknown {
    let value: unknown = null;
    forEachField(stop, tag => {
      if (tag === VALUE_TAGS.number) value = reader.double(stop);
      else if (tag === VALUE_TAGS.string) value = reader.string(stop);
      else if (tag === VALUE_TAGS.bool) value = reader.varint(stop) !== 0;
      else if (tag === VALUE_TAGS.struct) value = readObject(reader.sizedEnd(stop), depth + 1);
      else if (tag === VALUE_TAGS.list) value = readList(reader.sizedEnd(stop), depth + 1);
    });
    return value;
  }

  return readObject(end, 1, earlier);
}
