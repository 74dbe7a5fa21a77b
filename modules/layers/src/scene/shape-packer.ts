import type {ColumnStyles, Columns, PrimitiveDatum, PrimitiveKind} from '@xviz-loaders/xviz';
import {GlyphAtlas} from '../geometry/glyph-atlas.js';
import {packFaces} from '../geometry/pack-faces.js';
import {packEdges, packOutlines, packPolylines} from '../geometry/pack-paths.js';
import {packPoints} from '../geometry/pack-points.js';
import {packRounds} from '../geometry/pack-rounds.js';
import {packTexts} from '../geometry/pack-sprites.js';
import {RecordWriter} from '../geometry/record-writer.js';
import {findRings} from '../geometry/rings.js';
import {toNumbers} from '../geometry/style-columns.js';
import type {Shape} from '../shapes/shape.js';

/** The parts of a scene from first drawn to last: what hides others goes before what blends. */
export const ORDER = {
  solids: 0,
  points: 1,
  floors: 2,
  fills: 3,
  stadiums: 4,
  outlines: 5,
  polylines: 6,
  circles: 7,
  custom: 8,
  glass: 9,
  edges: 10,
  images: 11,
  texts: 12
};

/** In metres. Small circles mark places, and go over lines. Larger ones are areas, and go under. */
const MAX_MARKER_RADIUS = 2;

/** A shape of a stream. Its name ends the id of its sublayer. */
export type Part = {name: string; kind: PrimitiveKind; order: number; shape: Shape};

/** Turns the primitives of one stream into shapes, in memory that it uses again for the next. */
export class ShapePacker {
  readonly #writers = new Map<string, RecordWriter>();
  readonly #onProblem: (problem: string) => void;
  #atlas: GlyphAtlas | null = null;

  constructor(onProblem: (problem: string) => void) {
    this.#onProblem = onProblem;
  }

  pack(
    datum: PrimitiveDatum,
    resolve: (columns: Columns) => ColumnStyles,
    stadiumScale: number
  ): Part[] {
    const {points, polygons, polylines, circles, stadiums, texts} = datum;
    const parts: Part[] = [];
    const add = (kind: Exclude<PrimitiveKind, 'polygons'>, shape: Shape): void => {
      parts.push({name: kind, kind, order: ORDER[kind], shape});
    };
    if (points) add('points', packPoints(points, resolve(points)));
    if (polygons) parts.push(...this.#packPolygons(polygons, resolve(polygons)));
    if (polylines) {
      add('polylines', packPolylines(this.#getWriter('polylines'), polylines, resolve(polylines)));
    }
    if (circles) {
      const style = resolve(circles);
      const shape = packRounds(this.#getWriter('circles'), circles, style, 1);
      const isArea = toNumbers(style.radius, 1).some(radius => radius > MAX_MARKER_RADIUS);
      parts.push({
        name: 'circles',
        kind: 'circles',
        order: isArea ? ORDER.fills : ORDER.circles,
        shape
      });
    }
    if (stadiums) {
      const style = {...resolve(stadiums), filled: true, stroked: false};
      add('stadiums', packRounds(this.#getWriter('stadiums'), stadiums, style, stadiumScale / 2));
    }
    if (texts) {
      const style = resolve(texts);
      add(
        'texts',
        this.#withAtlas(atlas => packTexts(this.#getWriter('texts'), atlas, texts, style))
      );
    }
    return parts;
  }

  #packPolygons(polygons: Columns, style: ColumnStyles): Part[] {
    const rings = findRings(polygons);
    const parts: Part[] = [];
    if (style.filled) {
      const shape = packFaces(this.#getWriter('polygons'), polygons, rings, style);
      const blended = style.extruded ? ORDER.glass : ORDER.fills;
      const order = {solid: ORDER.solids, floor: ORDER.floors, overlay: blended}[shape.depth];
      parts.push({name: 'polygons', kind: 'polygons', order, shape});
    }
    if (style.stroked) {
      const name = style.extruded ? 'edges' : 'outlines';
      const pack = style.extruded ? packEdges : packOutlines;
      const shape = pack(this.#getWriter(name), polygons, rings, style);
      parts.push({name, kind: 'polygons', order: ORDER[name], shape});
    }
    return parts;
  }

  /** An atlas fills up with glyphs that are no longer shown, and is then started again. */
  #withAtlas(pack: (atlas: GlyphAtlas) => Shape): Shape {
    if (this.#atlas) {
      const shape = pack(this.#atlas);
      if (!this.#atlas.isFull) return shape;
    }
    this.#atlas = new GlyphAtlas();
    const shape = pack(this.#atlas);
    if (this.#atlas.isFull)
      this.#onProblem('it has more distinct text than fits; some is not drawn');
    return shape;
  }

  #getWriter(name: string): RecordWriter {
    const writer = this.#writers.get(name) ?? new RecordWriter();
    this.#writers.set(name, writer);
    return writer;
  }
}
