/** JSON primitives straight into columns. See `columns/shortcut.ts`. */
import type {PrimitiveDatum, PrimitiveKind} from '../../types/columns.js';
import type {ObjectStyle} from '../../types/protocol.js';
import {SpanCache} from '../byte-spans.js';
import type {ColumnsBuilder} from '../columns/columns-builder.js';
import {UNUSUAL} from '../columns/shortcut.js';
import type {BinaryChunk} from '../glb/binary-chunk.js';
import {readClasses, readStyle} from '../timeslice/read-base.js';
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  type JSONScanner,
  key,
  type Literal,
  literal,
  OPEN_LIST,
  OPEN_OBJECT,
  QUOTE
} from './json-scanner.js';
import {scanColors, scanVertex, scanVertices} from './scan-vertices.js';

const [BASE, ID, CLASSES, STYLE] = ['base', 'object_id', 'classes', 'style'].map(key);
const [COLORS, RADIUS, TEXT, END] = ['colors', 'radius', 'text', 'end'].map(key);
const ACCESSOR = literal('"#/accessors/');

/** Each kind, its key, and the key of its coordinates. Images are few, and take the long way. */
const KINDS = Object.entries({
  polygons: 'vertices',
  polylines: 'vertices',
  circles: 'center',
  texts: 'position',
  points: 'points',
  stadiums: 'start'
}).map(([kind, field]) => ({kind: kind as PrimitiveKind, key: key(kind), geometry: key(field)}));

/** How many lists and objects a style can be inside, in the deepest place that the protocol has. */
export const STYLE_DEPTH = 14;

export class JSONPrimitives {
  readonly #scanner: JSONScanner;
  readonly #builder: ColumnsBuilder;
  readonly #binary: BinaryChunk | null;
  readonly #classes: SpanCache<readonly string[] | null>;
  readonly #styles: SpanCache<ObjectStyle>;

  /** @param parse Makes the value between two offsets. */
  constructor(
    scanner: JSONScanner,
    builder: ColumnsBuilder,
    binary: BinaryChunk | null,
    parse: (start: number, end: number) => unknown
  ) {
    this.#scanner = scanner;
    this.#builder = builder;
    this.#binary = binary;
    this.#classes = new SpanCache(scanner.view, (start, end) => readClasses(parse(start, end)));
    this.#styles = new SpanCache(scanner.view, (start, end) => readStyle(parse(start, end)));
  }

  /** Reads the primitive state at the scanner, or throws. */
  read(): PrimitiveDatum {
    const scanner = this.#scanner;
    const datum: PrimitiveDatum = {time: 0};
    for (let more = scanner.open(OPEN_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      const entry = KINDS.find(candidate => scanner.take(candidate.key));
      if (!entry || datum[entry.kind]) throw UNUSUAL;
      this.#builder.begin(entry.kind);
      for (let item = scanner.open(OPEN_LIST); item; item = scanner.next(CLOSE_LIST)) {
        this.#readPrimitive(entry.kind, entry.geometry);
      }
      this.#builder.finish(datum);
    }
    return datum;
  }

  #readPrimitive(kind: PrimitiveKind, geometry: Literal): void {
    const scanner = this.#scanner;
    const builder = this.#builder;
    const isList = kind === 'polygons' || kind === 'polylines' || kind === 'points';
    let hasGeometry = false;
    let hasBase = false;
    let isComplete = kind !== 'texts' && kind !== 'stadiums';
    for (let more = scanner.open(OPEN_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      if (!hasGeometry && scanner.take(geometry)) {
        hasGeometry = true;
        if (isList) this.#readVertices();
        else scanVertex(scanner, builder.coordinates);
      } else if (!hasBase && scanner.take(BASE)) {
        hasBase = true;
        this.#readBase();
      } else if (kind === 'texts' && scanner.take(TEXT)) {
        isComplete = true;
        builder.text = this.#readText();
      } else if ((kind === 'circles' || kind === 'stadiums') && scanner.take(RADIUS)) {
        builder.radius = scanner.number();
      } else if ((kind === 'points' || kind === 'polylines') && scanner.take(COLORS)) {
        builder.colors = this.#readColors();
      } else if (kind === 'stadiums' && hasGeometry && !isComplete && scanner.take(END)) {
        isComplete = true;
        scanVertex(scanner, builder.coordinates);
      } else {
        throw UNUSUAL;
      }
    }
    if (!hasGeometry || !isComplete || !builder.colorsFit) throw UNUSUAL;
    builder.commit();
  }

  #readBase(): void {
    const scanner = this.#scanner;
    const builder = this.#builder;
    for (let more = scanner.open(OPEN_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      if (scanner.take(ID)) {
        builder.id = this.#readText() || null;
      } else if (scanner.take(CLASSES)) {
        builder.classes = this.#classes.get(scanner.skip(STYLE_DEPTH), scanner.at);
      } else if (scanner.take(STYLE)) {
        builder.style = this.#styles.get(scanner.skip(STYLE_DEPTH), scanner.at);
      } else {
        throw UNUSUAL;
      }
    }
  }

  #readText(): string {
    const text = this.#scanner.string();
    // In a GLB this is a pointer, or text that was escaped so as not to be one.
    if (this.#binary && text[0] === '#' && /^#+\//.test(text)) throw UNUSUAL;
    return text;
  }

  #readVertices(): void {
    const {coordinates} = this.#builder;
    const accessor = this.#readPointer();
    if (accessor < 0) scanVertices(this.#scanner, coordinates);
    else if (!this.#binary?.addVertices(accessor, coordinates)) throw UNUSUAL;
  }

  #readColors(): Uint8Array {
    const accessor = this.#readPointer();
    const colors = accessor < 0 ? scanColors(this.#scanner) : this.#binary?.readAccessor(accessor);
    if (!(colors instanceof Uint8Array)) throw UNUSUAL;
    return colors;
  }

  /** The number in `"#/accessors/7"`, or -1 when something else is next. */
  #readPointer(): number {
    const scanner = this.#scanner;
    if (scanner.peek() !== QUOTE || !scanner.take(ACCESSOR)) return -1;
    if (scanner.bytes[scanner.at] <= 0x20) throw UNUSUAL;
    const index = scanner.count();
    if (scanner.bytes[scanner.at++] !== QUOTE) throw UNUSUAL;
    return index;
  }
}
