import {isRecord, type UnknownRecord} from '../../lib/records.js';
import {Fault, isList} from '../../lib/timeslice/fault.js';
import {NAMED_SECTIONS} from '../../lib/timeslice/read-stream-set.js';
import {readColors} from '../../lib/timeslice/read-vertices.js';
import type {CustomEnvelope} from '../../types/protocol.js';
import {cleanPose, toImageBytes} from '../clean-forms.js';
import type {EncodeContext} from '../encode-context.js';
import {toExactFloats} from './exact-floats.js';
import type {GLBBuilder} from './glb-builder.js';
import {JSONWriter} from './json-writer.js';

const BASE64_CHUNK = 3 * 4096;

/** A message as JSON or, given a builder, as a GLB. */
export function writeJSON(
  {type, data}: CustomEnvelope,
  context: EncodeContext,
  glb: GLBBuilder | null
): Uint8Array {
  const json = new JSONWriter(context, glb);
  json.keepsArrayTypes = !type.startsWith('xviz/');
  json.object({type, data}, (value, key) => {
    if (key !== 'data' || type !== 'xviz/state_update') json.value(value);
    else new UpdateWriter(json, context, glb).write(value as UnknownRecord);
  });
  return glb ? json.finish(message => glb.finish(message)) : json.finish();
}

/**
 * Walks a state update down to its primitives, whose arrays go into the GLB if there is one.
 * The keys that let a reader skip the rest come first. A malformed part is written as it is.
 */
class UpdateWriter {
  readonly #json: JSONWriter;
  readonly #context: EncodeContext;
  readonly #glb: GLBBuilder | null;

  constructor(json: JSONWriter, context: EncodeContext, glb: GLBBuilder | null) {
    this.#json = json;
    this.#context = context;
    this.#glb = glb;
  }

  write(update: UnknownRecord): void {
    this.#json.object({update_type: undefined, ...update}, (value, key) => {
      if (key === 'updates') this.#list(value, set => this.#streamSet(set));
      else this.#json.value(value);
    });
  }

  #streamSet(set: unknown): void {
    const context = this.#context;
    context.timestamp =
      isRecord(set) && typeof set.timestamp === 'number' ? set.timestamp : undefined;
    this.#object(isRecord(set) ? {timestamp: undefined, ...set} : set, (streams, section) => {
      if (!NAMED_SECTIONS.includes(section)) return this.#json.value(streams);
      this.#object(streams, (value, name) => {
        context.stream = name;
        this.#stream(section, value);
        context.stream = undefined;
      });
    });
  }

  #stream(section: string, value: unknown): void {
    if (section === 'primitives') {
      this.#primitives(value);
    } else if (section === 'future_instances') {
      this.#object(value, (list, key) => {
        if (key === 'primitives') this.#list(list, state => this.#primitives(state));
        else this.#json.value(list);
      });
    } else {
      this.#json.value(section === 'poses' ? cleanPose(value) : value);
    }
  }

  #primitives(state: unknown): void {
    this.#object(state, (list, kind) => {
      this.#list(list, item => {
        const isBare = isRecord(item) && isList(item.colors) && item.colors.length === 0;
        this.#object(isBare ? {...item, colors: undefined} : item, (value, key) => {
          this.#field(value, key, kind, item as UnknownRecord);
        });
      });
    });
  }

  #field(value: unknown, key: string, kind: string, primitive: UnknownRecord): void {
    const glb = this.#glb;
    let plain = value;
    let pointer: string | undefined;
    if (key === 'vertices' || key === 'points') {
      const floats = glb && toExactFloats(value);
      if (floats) pointer = glb.addAccessor(floats, 3);
    } else if (key === 'colors' && (glb || typeof value === 'string')) {
      const bytes = tryColors(value);
      if (bytes?.length) pointer = glb?.addAccessor(bytes, getColorSize(bytes, primitive));
      plain = bytes ?? value;
    } else if (key === 'data' && kind === 'images') {
      const bytes = toImageBytes(value);
      if (bytes?.length) pointer = glb?.addImage(bytes);
      if (bytes && !pointer) plain = encodeBase64(bytes);
    }
    if (pointer) this.#json.text(pointer);
    else this.#json.value(plain);
  }

  #object(value: unknown, writeField: (value: unknown, key: string) => void): void {
    if (isRecord(value) && !(value instanceof Error)) this.#json.object(value, writeField);
    else this.#json.value(value);
  }

  #list(value: unknown, writeItem: (item: unknown) => void): void {
    if (Array.isArray(value)) this.#json.list(value, writeItem);
    else this.#json.value(value);
  }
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

function getColorSize(colors: Uint8Array, primitive: UnknownRecord): 1 | 3 | 4 {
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
