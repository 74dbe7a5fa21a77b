import {toBytes} from '../../lib/bytes.js';
import {isRecord, mapValues, setOwn, type UnknownRecord} from '../../lib/records.js';
import {Fault, isList} from '../../lib/timeslice/fault.js';
import {NAMED_SECTIONS} from '../../lib/timeslice/read-stream-set.js';
import {readColors} from '../../lib/timeslice/read-vertices.js';
import {XVIZError} from '../../lib/xviz-error.js';
import type {CustomEnvelope} from '../../types/protocol.js';
import {cleanPose, toImageBytes} from '../clean-forms.js';
import {checkNesting, type EncodeContext} from '../encode-context.js';
import {toExactFloats} from './exact-floats.js';
import type {GLBBuilder} from './glb-builder.js';

/** Text that a GLB reader would take for a pointer, or for an escaped one. */
const POINTER_LIKE = /^(##+\/|#\/(accessors|images|bufferViews)\/\d+$)/;
const BASE64_CHUNK = 3 * 4096;
/** How many objects and lists a stream's data, and a primitive's field, are inside. */
const DEPTH = {stream: 6, field: 9};

/**
 * Makes a message ready for `JSON.stringify`: its arrays go into the GLB, if there is one, or else
 * become numbers and base64. What needs no change is shared with the input, which is never changed.
 */
export class JSONPreparer {
  readonly #context: EncodeContext;
  readonly #glb: GLBBuilder | null;
  /** Set for an application's own message, whose arrays have no field to tell their type by. */
  #keepsArrayTypes = false;

  constructor(context: EncodeContext, glb: GLBBuilder | null) {
    this.#context = context;
    this.#glb = glb;
  }

  /** The keys that a reader needs in order to skip the rest are put first. */
  prepare({type, data}: CustomEnvelope): CustomEnvelope {
    this.#keepsArrayTypes = !type.startsWith('xviz/');
    if (type !== 'xviz/state_update') return {type, data: this.#value(data, 2)};
    const update = {update_type: undefined, ...(data as UnknownRecord)};
    const prepared = mapValues<unknown, unknown>(update, (value, key) =>
      key === 'updates' && Array.isArray(value)
        ? value.map(set => this.#streamSet(set))
        : this.#value(value, 3)
    );
    return {type, data: prepared};
  }

  #streamSet(set: unknown): unknown {
    if (!isRecord(set)) return this.#value(set, 4);
    const context = this.#context;
    context.timestamp = typeof set.timestamp === 'number' ? set.timestamp : undefined;
    return mapValues<unknown, unknown>({timestamp: undefined, ...set}, (streams, section) => {
      if (!NAMED_SECTIONS.includes(section) || !isRecord(streams)) return this.#value(streams, 5);
      return mapValues(streams, (value, name) => {
        context.stream = name;
        const prepared = this.#stream(section, value);
        context.stream = undefined;
        return prepared;
      });
    });
  }

  #stream(section: string, value: unknown): unknown {
    if (section === 'primitives') return this.#primitives(value);
    if (section !== 'future_instances' || !isRecord(value)) {
      return this.#value(section === 'poses' ? cleanPose(value) : value, DEPTH.stream);
    }
    return mapValues(value, (list, key) =>
      key === 'primitives' && Array.isArray(list)
        ? list.map(state => this.#primitives(state))
        : this.#value(list, DEPTH.stream + 1)
    );
  }

  #primitives(state: unknown): unknown {
    if (!isRecord(state)) return this.#value(state, DEPTH.stream);
    return mapValues(state, (list, kind) =>
      Array.isArray(list)
        ? list.map(primitive => this.#primitive(primitive, kind))
        : this.#value(list, DEPTH.stream + 1)
    );
  }

  #primitive(primitive: unknown, kind: string): unknown {
    if (!isRecord(primitive)) return this.#value(primitive, DEPTH.field - 1);
    let result = primitive;
    for (const key of Object.keys(primitive)) {
      const prepared = this.#field(primitive, key, kind) ?? undefined;
      if (prepared === primitive[key]) continue;
      if (result === primitive) result = {...primitive};
      setOwn(result, key, prepared);
    }
    return result;
  }

  #field(primitive: UnknownRecord, key: string, kind: string): unknown {
    const glb = this.#glb;
    const value = primitive[key];
    if (key === 'vertices' || key === 'points') {
      const floats = glb && toExactFloats(value);
      if (floats) return glb.addAccessor(floats, 3);
    } else if (key === 'colors' && value != null) {
      if (isList(value) && value.length === 0) return undefined;
      const bytes = glb || !Array.isArray(value) ? tryColors(value) : null;
      if (bytes && !(glb && bytes.length > 0)) return toNumbers(bytes);
      if (bytes) return glb?.addAccessor(bytes, colorSize(bytes, primitive));
    } else if (key === 'data' && kind === 'images') {
      const bytes = toImageBytes(value);
      if (bytes) return glb && bytes.length > 0 ? glb.addImage(bytes) : encodeBase64(bytes);
    }
    return this.#value(value, DEPTH.field);
  }

  #value(value: unknown, depth: number): unknown {
    if (typeof value === 'string') {
      return this.#glb && value[0] === '#' && POINTER_LIKE.test(value) ? `#${value}` : value;
    }
    if (typeof value === 'number' && !Number.isFinite(value)) {
      this.#context.report('lossy-value', `JSON cannot hold ${value}; written as null`);
    } else if (typeof value === 'bigint') {
      this.#context.report('lossy-value', 'JSON has no BigInt; written as a number');
      return Number(value);
    }
    if (typeof value !== 'object' || value === null) return value;
    checkNesting(depth);
    return Array.isArray(value) ? this.#list(value, depth) : this.#object(value, depth);
  }

  #list(list: unknown[], depth: number): unknown[] {
    let result = list;
    for (let i = 0; i < list.length; i++) {
      const item = list[i];
      if (Number.isFinite(item)) continue;
      const prepared = this.#value(item, depth + 1);
      if (prepared === item) continue;
      if (result === list) result = Array.from(list);
      result[i] = prepared;
    }
    return result;
  }

  #object(object: object, depth: number): unknown {
    if (object.constructor !== Object) {
      if (object instanceof XVIZError) {
        this.#context.report('bad-value', `${object.message}; written as null`);
        return null;
      }
      const array = isList(object) ? object : toBytes(object);
      if (array) return this.#typedArray(array, depth);
    }
    const record = object as UnknownRecord;
    let result = record;
    for (const key of Object.keys(record)) {
      const prepared = this.#value(record[key], depth + 1);
      if (prepared === record[key]) continue;
      if (result === record) result = {...record};
      setOwn(result, key, prepared);
    }
    return result;
  }

  #typedArray(array: ArrayLike<unknown>, depth: number): unknown {
    const isStorable = array instanceof Uint8Array || array instanceof Float32Array;
    return this.#glb && this.#keepsArrayTypes && isStorable && array.length > 0
      ? this.#glb.addAccessor(array, 1)
      : this.#list(toNumbers(array), depth);
  }
}

/** Several times as fast as `Array.from`. */
function toNumbers(array: ArrayLike<unknown>): unknown[] {
  const numbers = new Array<unknown>(array.length);
  for (let i = 0; i < array.length; i++) numbers[i] = array[i];
  return numbers;
}

/** Null for bad colours, which stay as they are for the reader to name. */
function tryColors(colors: unknown): Uint8Array | null {
  try {
    return readColors(colors);
  } catch (error) {
    if (error instanceof Fault) return null;
    throw error;
  }
}

function colorSize(colors: Uint8Array, primitive: UnknownRecord): 1 | 3 | 4 {
  const vertices = primitive.points ?? primitive.vertices;
  if (!isList(vertices)) return 1;
  const count = typeof vertices[0] === 'number' ? vertices.length / 3 : vertices.length;
  const size = Number.isInteger(count) ? colors.length / count : 0;
  return size === 3 || size === 4 ? size : 1;
}

function encodeBase64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += BASE64_CHUNK) {
    const chunk = bytes.subarray(at, at + BASE64_CHUNK);
    text += btoa(Reflect.apply(String.fromCharCode, null, chunk));
  }
  return text;
}
