import type {
  ColoredColumns,
  Columns,
  FloatArray,
  PrimitiveDatum,
  PrimitiveKind
} from '../../types/columns.js';
import type {ObjectStyle} from '../../types/protocol.js';
import {getImageType} from '../image-type.js';
import {Arena} from './arena.js';
import {CoordinateList} from './coordinate-list.js';
import {getColorSize, joinColors} from './vertex-colors.js';

type Image = {data: Uint8Array; width: number | null; height: number | null};

/**
 * Builds the columns of one kind of primitive after another. All three encodings fill it alike:
 * `begin`, then for each primitive its coordinates and fields and `commit`, then `finish`.
 */
export class ColumnsBuilder {
  readonly coordinates = new CoordinateList();

  // The fields of the primitive in hand.
  id: string | null = null;
  classes: readonly string[] | null = null;
  style: ObjectStyle | null = null;
  colors: Uint8Array | null = null;
  radius = Number.NaN;
  text = '';
  image: Image | null = null;

  readonly #arena = new Arena();
  readonly #starts: number[] = [0];
  #kind: PrimitiveKind = 'points';
  #length = 0;
  #ids: Columns['ids'] = [];
  #classes: Columns['classes'] = [];
  #styles: Columns['styles'] = [];
  /** The column that only this kind has. */
  #own: unknown[] = [];

  /** How many numbers the primitive in hand has added. */
  get pendingCoordinates(): number {
    return this.coordinates.length - this.#starts[this.#length] * 3;
  }

  /** Whether the primitive in hand has one colour for each vertex, or none. */
  get colorsFit(): boolean {
    const length = this.colors?.length ?? 0;
    return length === 0 || getColorSize(length, this.pendingCoordinates / 3) > 0;
  }

  begin(kind: PrimitiveKind): void {
    this.#kind = kind;
    this.#length = 0;
    this.#ids = [];
    this.#classes = [];
    this.#styles = [];
    this.#own = [];
    this.coordinates.clear();
    this.#resetFields();
  }

  commit(): void {
    const index = this.#length++;
    const kind = this.#kind;
    this.#starts[index + 1] = this.coordinates.length / 3;
    this.#ids.push(this.id);
    this.#classes.push(this.classes);
    this.#styles.push(this.style);
    if (kind === 'circles' || kind === 'stadiums') this.#own.push(this.radius);
    else if (kind === 'texts') this.#own.push(this.text);
    else if (kind === 'images') this.#own.push(this.image);
    else if (this.colors?.length) this.#own[index] = this.colors;
    this.#resetFields();
  }

  /** Forgets the primitive in hand. */
  discard(): void {
    this.coordinates.length = this.#starts[this.#length] * 3;
    this.#resetFields();
  }

  /** Puts the columns on `datum`, unless there are no primitives. */
  finish(datum: PrimitiveDatum): void {
    const length = this.#length;
    if (length === 0) return;
    const startIndices = this.#arena.allocate(Uint32Array, length + 1);
    for (let i = 1; i <= length; i++) startIndices[i] = this.#starts[i];
    const columns: Columns = {
      length,
      positions: this.coordinates.finish(this.#arena),
      startIndices,
      ids: this.#ids,
      classes: this.#classes,
      styles: this.#styles
    };

    const kind = this.#kind;
    if (kind === 'polygons') {
      datum.polygons = columns;
    } else if (kind === 'points' || kind === 'polylines') {
      datum[kind] = this.#withColors(columns);
    } else if (kind === 'circles' || kind === 'stadiums') {
      datum[kind] = Object.assign(columns, {radii: this.#finishRadii(columns.positions)});
    } else if (kind === 'texts') {
      datum.texts = Object.assign(columns, {text: this.#own as string[]});
    } else {
      const images = this.#own as Image[];
      datum.images = Object.assign(columns, {
        data: images.map(image => image.data),
        mimeTypes: images.map(image => getImageType(image.data)),
        widths: images.map(image => image.width),
        heights: images.map(image => image.height)
      });
    }
  }

  #withColors(columns: Columns): ColoredColumns {
    const colored = Object.assign(columns, {colors: null, colorSize: 4 as const, uncolored: []});
    if (this.#own.length > 0) joinColors(colored, this.#own as Uint8Array[], this.#arena);
    return colored;
  }

  #finishRadii(positions: FloatArray): FloatArray {
    const radii = this.#own as number[];
    const isSingle =
      positions instanceof Float32Array && radii.every(r => Object.is(Math.fround(r), r));
    const column = isSingle
      ? this.#arena.allocate(Float32Array, radii.length)
      : this.#arena.allocate(Float64Array, radii.length);
    column.set(radii);
    return column;
  }

  #resetFields(): void {
    this.id = this.classes = this.style = this.colors = this.image = null;
    this.radius = Number.NaN;
    this.text = '';
  }
}
