import {reinterpret, toDataView} from '../bytes.js';
import type {CoordinateList} from '../columns/coordinate-list.js';
import {isRecord, setOwn, type UnknownRecord} from '../records.js';
import {XVIZError} from '../xviz-error.js';

// As they should be. Nothing in them is trusted until `#locate` has checked it.
export type BufferView = {
  buffer?: number;
  byteOffset?: number;
  byteLength: number;
  byteStride?: number;
};
export type Accessor = {
  bufferView: number;
  byteOffset?: number;
  type: string;
  componentType: number;
  count: number;
};

const FLOAT = 5126;
const COMPONENT_TYPES = new Map(
  Object.entries({
    5120: Int8Array,
    5121: Uint8Array,
    5122: Int16Array,
    5123: Uint16Array,
    5124: Int32Array,
    5125: Uint32Array,
    5126: Float32Array,
    5130: Float64Array
  }).map(([code, Type]) => [Number(code), Type as typeof Float32Array])
);
const COMPONENT_COUNTS = new Map(
  Object.entries({SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT3: 9, MAT4: 16})
);

const POINTER = /^#\/(accessors|images|bufferViews)\/(\d+)$/;

/** A repeated byte may be widened to a double, and then copied. */
const REPEAT_COST = 16;

const isCount = (value: unknown): value is number =>
  Number.isInteger(value) && (value as number) >= 0;

const damage = (words: string): XVIZError => new XVIZError('malformed', words);

/** The BIN chunk of a GLB, and the tables by which the message points into it. */
export class BinaryChunk {
  accessors: unknown;
  bufferViews: unknown;
  images: unknown;
  /** The pointers that led nowhere. Each is also left in its pointer's place. */
  readonly faults: XVIZError[] = [];

  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  /** Many pointers to one large array must not make a small message decode to a huge one. */
  readonly #allowance: number;
  #spent = 0;

  constructor(bytes: Uint8Array, maxBytes: number) {
    this.#bytes = bytes;
    this.#view = toDataView(bytes);
    this.#allowance = bytes.length + maxBytes / REPEAT_COST;
  }

  /** Forgets what was read, before the message is read again. */
  rewind(): void {
    this.#spent = 0;
    this.faults.length = 0;
  }

  /** Adds an accessor's vertices if they are plain 32-bit x, y, z. */
  addVertices(index: number, list: CoordinateList): boolean {
    const accessor = entryOf<Accessor>(this.accessors, 'accessor', index);
    const view = this.#locate(accessor.bufferView);
    const isPlain =
      accessor.componentType === FLOAT &&
      accessor.type === 'VEC3' &&
      isCount(accessor.count) &&
      accessor.count * 12 === view.byteLength &&
      !accessor.byteOffset &&
      !view.byteStride;
    if (!isPlain) return false;
    this.#spend(view.byteLength);
    list.addFloats(this.#view, view.byteOffset ?? 0, accessor.count * 3);
    return true;
  }

  readAccessor(index: number): Float32Array {
    const accessor = entryOf<Accessor>(this.accessors, 'accessor', index);
    const {count, byteOffset = 0} = accessor;
    const Type = COMPONENT_TYPES.get(accessor.componentType);
    const size = COMPONENT_COUNTS.get(accessor.type);
    if (!Type || !size || !Number.isFinite(count) || count < 0 || !isCount(byteOffset)) {
      throw damage(`accessor ${index} has no valid type, count or offset`);
    }
    const width = Type.BYTES_PER_ELEMENT;
    const itemBytes = size * width;
    const stride = this.#locate(accessor.bufferView).byteStride || itemBytes;
    const bytes = this.#readView(accessor.bufferView).subarray(byteOffset);

    let length = Math.round(count * size) * width;
    // Some writers declare any array as VEC3 with a rounded count, so trust the buffer view's length.
    if (size === 3 && Math.abs(length - bytes.length) === width) length = bytes.length;
    const needed = stride === itemBytes ? length : (count - 1) * stride + itemBytes;
    if (needed > bytes.length || !isCount(stride) || stride < itemBytes) {
      throw damage(
        `accessor ${index} does not fit in the ${bytes.length} bytes of its buffer view`
      );
    }
    this.#spend(length);
    if (stride === itemBytes) return reinterpret(bytes.subarray(0, length), Type);

    const packed = new Uint8Array(Math.floor(count) * itemBytes);
    for (let i = 0; i < packed.length; i++) {
      packed[i] = bytes[Math.floor(i / itemBytes) * stride + (i % itemBytes)];
    }
    return reinterpret(packed, Type);
  }

  /** Takes the tables from a parsed glTF document, and resolves the pointers of its message. */
  resolveDocument(document: unknown, text: string): unknown {
    this.rewind();
    if (!isRecord(document) || !this.mayHavePointers(text)) return document;
    this.accessors = document.accessors;
    this.bufferViews = document.bufferViews;
    this.images = document.images;
    return this.resolvePointers({xviz: document.xviz, extensions: document.extensions});
  }

  mayHavePointers(json: string): boolean {
    return json.includes('#/') || json.includes('#\\/');
  }

  /** Replaces the pointers inside freshly parsed JSON with what they point at. */
  resolvePointers(value: unknown, key = ''): unknown {
    if (typeof value === 'string') return value[0] === '#' ? this.#resolve(value, key) : value;
    if (Array.isArray(value)) {
      for (let i = 0; i < value.length; i++) {
        if (typeof value[i] !== 'number') value[i] = this.resolvePointers(value[i]);
      }
    } else if (isRecord(value)) {
      for (const name in value) {
        const resolved = this.resolvePointers(value[name], name);
        if (resolved !== value[name]) setOwn(value, name, resolved);
      }
    }
    return value;
  }

  #resolve(text: string, key: string): unknown {
    // Text that looks like a pointer is written with one more "#".
    if (/^##+\//.test(text)) return text.slice(1);
    const [, table, number] = POINTER.exec(text) ?? [];
    if (!table) return text;
    const index = Number(number);
    try {
      if (table !== 'accessors') {
        const image = table === 'images' && entryOf<UnknownRecord>(this.images, 'image', index);
        const bytes = this.#readView(image ? image.bufferView : index);
        this.#spend(bytes.length);
        return bytes;
      }
      const values = this.readAccessor(index);
      const isFlat = entryOf<Accessor>(this.accessors, 'accessor', index).type === 'VEC2';
      return isFlat && (key === 'vertices' || key === 'points') ? addZ(values) : values;
    } catch (error) {
      if (!(error instanceof XVIZError) || error.code === 'limit') throw error;
      this.faults.push(error);
      return error;
    }
  }

  #readView(index: unknown): Uint8Array {
    const {byteOffset = 0, byteLength} = this.#locate(index);
    return this.#bytes.subarray(byteOffset, byteOffset + byteLength);
  }

  #locate(index: unknown): BufferView {
    const view = entryOf<BufferView>(this.bufferViews, 'buffer view', index);
    const {buffer = 0, byteOffset = 0, byteLength} = view;
    const isValid = buffer === 0 && isCount(byteOffset) && isCount(byteLength);
    if (!isValid || byteOffset + byteLength > this.#bytes.length) {
      throw damage(
        `buffer view ${index} lies outside the ${this.#bytes.length} bytes of binary data`
      );
    }
    return view;
  }

  #spend(bytes: number): void {
    this.#spent += bytes;
    if (this.#spent <= this.#allowance) return;
    const words = `the arrays that the GLB repeats pass 1/${REPEAT_COST} of maxMessageBytes`;
    throw new XVIZError('limit', words);
  }
}

function entryOf<T>(table: unknown, name: string, index: unknown): T {
  const entry: unknown = Array.isArray(table) && isCount(index) ? table[index] : undefined;
  if (typeof entry !== 'object' || entry === null) {
    throw damage(`${name} ${isCount(index) ? `${index} ` : ''}does not exist`);
  }
  return entry as T;
}

function addZ(flat: Float32Array): Float32Array | Float64Array {
  const length = (flat.length >> 1) * 3;
  const result = flat instanceof Float32Array ? new Float32Array(length) : new Float64Array(length);
  for (let i = 0; i < flat.length; i++) result[i + (i >> 1)] = flat[i];
  return result;
}
