import {
  type NumberList,
  type ObjectStyle,
  type PrimitiveBase,
  type PrimitiveKind,
  type PrimitiveState,
  StreamStyler,
  type VertexColors,
  type Vertices
} from '@xviz-loaders/xviz';
import {checkStyle} from '../check-style.js';
import {getArrayType, isNames} from '../reporter.js';
import {checkColors, checkPoint, checkVertices, readImageSize} from './check-geometry.js';
import type {ImageChain, PointsChain} from './primitive-chain.js';
import {checkId, type StreamContext} from './stream-context.js';

/** A primitive of any kind, while calls may still add to it. */
type Draft = {
  base?: PrimitiveBase;
  vertices?: Vertices;
  points?: Vertices;
  colors?: VertexColors;
  center?: NumberList;
  start?: NumberList;
  end?: NumberList;
  radius?: number;
  position?: NumberList;
  text?: string;
  data?: Uint8Array | string;
  width_px?: number;
  height_px?: number;
};

/** The primitives of one stream at one time, present or future. */
export class PrimitiveBuilder implements PointsChain, ImageChain {
  readonly #context: StreamContext;
  readonly #switchStream: (streamId: string) => PrimitiveBuilder;
  readonly #drafts: Partial<Record<PrimitiveKind, Draft[]>> = {};
  #latest: Draft | null = null;
  #kind: PrimitiveKind | null = null;
  #nextPosition: NumberList | undefined;
  #styler: StreamStyler | undefined;

  constructor(context: StreamContext, switchStream: (streamId: string) => PrimitiveBuilder) {
    this.#context = context;
    this.#switchStream = switchStream;
  }

  /** Starts a new chain, whose calls must not reach back to the primitive of the last. */
  restart(): this {
    this.#latest = null;
    this.#kind = null;
    return this;
  }

  stream(streamId: string): PrimitiveBuilder {
    return this.#switchStream(streamId);
  }

  polygon(vertices: Vertices): this {
    const checked = checkVertices(vertices, this.#context);
    return this.#add('polygons', checked?.length ? {vertices: checked} : null);
  }

  polyline(vertices: Vertices): this {
    const checked = checkVertices(vertices, this.#context);
    return this.#add('polylines', checked?.length ? {vertices: checked} : null);
  }

  points(vertices: Vertices): this {
    const points = checkVertices(vertices, this.#context);
    return this.#add('points', points?.length ? {points} : null);
  }

  circle(position: NumberList, radius?: number): this {
    const center = checkPoint(position, "a circle's center", this.#context);
    if (radius === undefined) return this.#add('circles', center && {center});
    return this.#add('circles', this.#checkRadius(radius) ? center && {center, radius} : null);
  }

  stadium(from: NumberList, to: NumberList, radius: number): this {
    const start = checkPoint(from, "a stadium's start", this.#context);
    const end = checkPoint(to, "a stadium's end", this.#context);
    const ok = start && end && this.#checkRadius(radius);
    return this.#add('stadiums', ok ? {start, end, radius} : null);
  }

  text(text: string): this {
    const position = this.#nextPosition;
    this.#nextPosition = undefined;
    const ok = this.#expect(typeof text === 'string', 'a text', 'a string', text);
    return this.#add('texts', ok ? {position, text} : null);
  }

  image(data: Uint8Array | string): this {
    const isData = typeof data === 'string' || getArrayType(data) === 'Uint8Array';
    const ok = this.#expect(isData, 'an image', 'a Uint8Array or base64', data);
    return this.#add('images', ok ? {data} : null);
  }

  position(point: NumberList): this {
    const position = checkPoint(point, 'a position', this.#context);
    if (!position) return this;
    const isPlaceable = this.#kind === 'texts' || this.#kind === 'images';
    if (isPlaceable && this.#latest && !this.#latest.position) this.#latest.position = position;
    else if (this.#nextPosition) this.#fail('position() was called twice for one text');
    else this.#nextPosition = position;
    return this;
  }

  dimensions(width: number, height: number): this {
    const image = this.#getLatest('dimensions', 'images');
    const size = [width, height];
    const isSize = size.every(pixels => Number.isInteger(pixels) && pixels >= 0);
    if (image && this.#expect(isSize, 'dimensions', 'whole pixels', size)) {
      image.width_px = width;
      image.height_px = height;
    }
    return this;
  }

  colors(colors: VertexColors): this {
    const cloud = this.#getLatest('colors', 'points');
    if (cloud?.points && colors?.length !== 0 && checkColors(colors, cloud.points, this.#context)) {
      cloud.colors = colors;
    }
    return this;
  }

  id(id: string | number): this {
    const checked = checkId(id, this.#context);
    const base = this.#getBase('id', this.#latest?.base?.object_id, checked);
    if (base) base.object_id = checked;
    return this;
  }

  classes(classes: readonly string[]): this {
    const ok = this.#expect(isNames(classes), 'classes', 'an array of names', classes);
    const checked = ok && classes.length > 0 ? classes : undefined;
    const base = this.#getBase('classes', this.#latest?.base?.classes, checked);
    if (base) base.classes = checked;
    return this;
  }

  style(style: ObjectStyle): this {
    const checked = checkStyle(style, 'object', this.#context.name, this.#context.reporter);
    const base = this.#getBase('style', this.#latest?.base?.style, checked);
    if (base) base.style = checked;
    return this;
  }

  /** Fills in what the schema requires and the calls left open. */
  finish(): PrimitiveState {
    if (this.#nextPosition) this.#fail('position() belongs to a text() or an image()');
    const state: Partial<Record<PrimitiveKind, Draft[]>> = {};
    for (const kind of Object.keys(this.#drafts) as PrimitiveKind[]) {
      const drafts = this.#drafts[kind] ?? [];
      state[kind] = drafts.filter(draft => this.#complete(kind, draft));
    }
    return state as PrimitiveState;
  }

  #complete(kind: PrimitiveKind, draft: Draft): boolean {
    if (kind === 'texts' && !draft.position) {
      return this.#fail(`the text ${JSON.stringify(draft.text)} has no position()`);
    }
    if (kind === 'circles' && draft.radius === undefined) {
      const radius = this.#findRadius(draft.base);
      if (radius !== undefined) draft.radius = radius;
    }
    if (kind === 'images' && draft.data !== undefined && draft.width_px === undefined) {
      const size = readImageSize(draft.data);
      if (!size) return this.#fail('the image does not state its size; call dimensions()');
      draft.width_px = size.width;
      draft.height_px = size.height;
    }
    return true;
  }

  /** Without the stream's metadata the radius stays open, since a guess would override it. */
  #findRadius(base: PrimitiveBase | undefined): number | undefined {
    const {declared} = this.#context;
    if (!declared) return base?.style?.radius;
    this.#styler ??= new StreamStyler(declared);
    return this.#styler.resolveOne(base).radius;
  }

  /** The rest of a left-out primitive's chain goes to a draft that nothing holds. */
  #add(kind: PrimitiveKind, draft: Draft | null): this {
    this.#kind = kind;
    this.#latest = draft ?? {};
    if (draft) {
      this.#drafts[kind] ??= [];
      this.#drafts[kind].push(draft);
    }
    return this;
  }

  /** Where a call is to put `value`, or null if it has nothing to put or comes out of turn. */
  #getBase(call: string, earlier: unknown, value: unknown): PrimitiveBase | null {
    const draft = this.#getLatest(call);
    if (!draft || value === undefined) return null;
    if (earlier !== undefined) {
      this.#fail(`${call}() was called twice for one primitive`);
      return null;
    }
    draft.base ??= {};
    return draft.base;
  }

  #getLatest(call: string, kind?: 'points' | 'images'): Draft | null {
    if (this.#latest && (!kind || kind === this.#kind)) return this.#latest;
    const before = kind ? {points: 'points()', images: 'image()'}[kind] : 'a shape, like polygon()';
    this.#fail(`${call}() must follow ${before}`);
    return null;
  }

  #checkRadius(radius: number): boolean {
    return this.#expect(Number.isFinite(radius) && radius >= 0, 'a radius', '0 or more', radius);
  }

  #expect(ok: boolean, what: string, expected: string, value: unknown): boolean {
    return this.#context.reporter.expect(ok, this.#context.name, what, expected, value);
  }

  #fail(problem: string): false {
    this.#context.reporter.error(this.#context.name, problem);
    return false;
  }
}
