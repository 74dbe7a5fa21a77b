/** Protobuf primitives straight into columns. See `columns/shortcut.ts`. */
import type {PrimitiveDatum, PrimitiveKind} from '../../types/columns.js';
import type {ObjectStyle} from '../../types/protocol.js';
import {SpanCache} from '../byte-spans.js';
import type {ColumnsBuilder} from '../columns/columns-builder.js';
import {UNUSUAL} from '../columns/shortcut.js';
import {readFields} from './read-fields.js';
import {OBJECT_STYLE} from './schema.js';
import type {WireReader} from './wire-reader.js';

/** The tags of sized fields 1 to 3, and of float fields 3 and 4. */
const [SIZED_1, SIZED_2, SIZED_3, FLOAT_3, FLOAT_4] = [0x0a, 0x12, 0x1a, 0x1d, 0x25];

/** By field number. Images are few, and take the long way. */
const KINDS = [null, 'polygons', 'polylines', 'texts', 'circles', 'points', 'stadiums'] as const;

type Look = {classes: string[] | null; style: ObjectStyle | null};

export class ProtobufPrimitives {
  readonly #reader: WireReader;
  readonly #builder: ColumnsBuilder;
  readonly #looks: SpanCache<Look>;

  constructor(reader: WireReader, builder: ColumnsBuilder) {
    this.#reader = reader;
    this.#builder = builder;
    this.#looks = new SpanCache(reader.view, (_, end) => this.#readLook(end));
  }

  /** Reads the primitive state at the reader, or throws. */
  read(end: number): PrimitiveDatum {
    const reader = this.#reader;
    const datum: PrimitiveDatum = {time: 0};
    while (reader.at < end) {
      const tag = reader.bytes[reader.at];
      const kind = (tag & 7) === 2 ? KINDS[tag >>> 3] : null;
      if (!kind || datum[kind]) throw UNUSUAL;
      this.#builder.begin(kind);
      while (reader.take(tag, end)) this.#readPrimitive(kind, reader.sizedEnd(end));
      this.#builder.finish(datum);
    }
    return datum;
  }

  #readPrimitive(kind: PrimitiveKind, end: number): void {
    const reader = this.#reader;
    const builder = this.#builder;
    const isList = kind === 'polygons' || kind === 'polylines' || kind === 'points';
    let previous = 0;
    while (reader.at < end) {
      const tag = reader.bytes[reader.at++];
      if (tag <= previous) throw UNUSUAL;
      previous = tag;
      if (tag === SIZED_1) {
        this.#readBase(reader.sizedEnd(end));
      } else if (tag === SIZED_2 || (tag === SIZED_3 && kind === 'stadiums')) {
        const stop = reader.sizedEnd(end);
        const size = stop - reader.at;
        if (isList ? size % 12 !== 0 : size !== 12) throw UNUSUAL;
        builder.coordinates.addFloats(reader.view, reader.at, size / 4);
        reader.at = stop;
      } else if (tag === SIZED_3 && kind === 'texts') {
        builder.text = reader.string(end);
      } else if (tag === SIZED_3 && (kind === 'points' || kind === 'polylines')) {
        builder.colors = reader.sizedBytes(end);
        if (!builder.colorsFit) throw UNUSUAL;
      } else if (kind === 'circles' ? tag === FLOAT_3 : kind === 'stadiums' && tag === FLOAT_4) {
        builder.radius = reader.float(end);
        if (!Number.isFinite(builder.radius)) throw UNUSUAL;
      } else {
        throw UNUSUAL;
      }
    }
    if (!isList && builder.pendingCoordinates !== (kind === 'stadiums' ? 6 : 3)) throw UNUSUAL;
    builder.commit();
  }

  #readBase(end: number): void {
    const reader = this.#reader;
    const builder = this.#builder;
    if (reader.take(SIZED_1, end)) builder.id = reader.string(end) || null;
    if (reader.at === end) return;
    const {classes, style} = this.#looks.get(reader.at, end);
    builder.classes = classes;
    builder.style = style;
    reader.at = end;
  }

  /** The classes and the style that follow the id. */
  #readLook(end: number): Look {
    const reader = this.#reader;
    const look: Look = {classes: null, style: null};
    while (reader.at < end) {
      const tag = reader.varint(end);
      if (tag === SIZED_2) {
        look.classes ??= [];
        look.classes.push(reader.string(end));
      } else if (tag === SIZED_3 && !look.style) {
        look.style = readFields({reader, maxDepth: 0}, OBJECT_STYLE, reader.sizedEnd(end));
      } else {
        throw UNUSUAL;
      }
    }
    return look;
  }
}
