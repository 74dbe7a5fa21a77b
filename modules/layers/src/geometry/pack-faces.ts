import type {ColumnStyles, Columns, FloatArray} from '@xviz-loaders/xviz';
import earcut from 'earcut';
import {MESH} from '../shapes/programs.js';
import type {Shape} from '../shapes/shape.js';
import type {RecordWriter} from './record-writer.js';
import {getTurn, type Rings} from './rings.js';
import {isOpaque, toColors, toNumbers} from './style-columns.js';

const TRIANGLE = [0, 1, 2];
const CONVEX_QUAD = [0, 1, 2, 0, 2, 3];

/** The insides of polygons, and the walls of extruded ones. */
export function packFaces(
  writer: RecordWriter,
  {length, positions}: Columns,
  {vertices, starts}: Rings,
  style: ColumnStyles
): Shape {
  const fills = toColors(style.fill_color, length);
  const heights = toNumbers(style.extruded ? style.height : 0, length);
  writer.begin(MESH.words, starts[length] * (style.extruded ? 9 : 3));
  let isFlat = true;

  for (let index = 0; index < length; index++) {
    const start = starts[index];
    const end = starts[index + 1];
    const height = heights[index];
    const color = fills[index];
    if (end - start < 2) continue;
    if (height !== 0) {
      isFlat = false;
      for (let i = start; i < end; i++) {
        const a = vertices[i];
        const b = vertices[i + 1 < end ? i + 1 : start];
        const shaded = shade(color, positions, a, b);
        writer.add(positions, a, 0, index, shaded);
        writer.add(positions, b, 0, index, shaded);
        writer.add(positions, b, height, index, shaded);
        writer.add(positions, a, 0, index, shaded);
        writer.add(positions, b, height, index, shaded);
        writer.add(positions, a, height, index, shaded);
      }
    }
    for (const corner of triangulate(positions, vertices, start, end)) {
      writer.add(positions, vertices[start + corner], height, index, color);
    }
  }
  const hides = style.opacity >= 1 && isOpaque(fills);
  return {
    program: MESH,
    length: writer.length,
    attributes: writer.getAttributes(),
    depth: hides ? (isFlat ? 'floor' : 'solid') : 'overlay',
    opacity: style.opacity
  };
}

/** Darkens a wall by the way it runs, so that the sides of a box can be told apart. */
function shade(color: number, positions: FloatArray, a: number, b: number): number {
  const dx = positions[3 * b] - positions[3 * a];
  const dy = positions[3 * b + 1] - positions[3 * a + 1];
  const across = (0.94 * dx + 0.34 * dy) ** 2 / (dx * dx + dy * dy || 1);
  const light = (256 * (0.65 + 0.2 * across)) | 0;
  const redBlue = (Math.imul(color & 0xff00ff, light) >>> 8) & 0xff00ff;
  return (color & 0xff000000) | redBlue | ((((color & 0xff00) * light) >>> 8) & 0xff00);
}

/** Triangles, as places in the ring. */
function triangulate(p: FloatArray, vertices: Uint32Array, start: number, end: number): number[] {
  const count = end - start;
  if (count === 3) return TRIANGLE;
  if (count === 4 && isConvexQuad(p, vertices, start)) return CONVEX_QUAD;

  // Seen from above, unless the polygon stands upright and so has no area from there.
  const first = 3 * vertices[start];
  let [level, spanX, spanY] = [0, 0, 0];
  for (let i = start + 1; i < end; i++) {
    spanX = Math.max(spanX, Math.abs(p[3 * vertices[i]] - p[first]));
    spanY = Math.max(spanY, Math.abs(p[3 * vertices[i] + 1] - p[first + 1]));
    level += Math.abs(getTurn(p, vertices[start], vertices[i - 1], vertices[i]));
  }
  const isUpright = level <= 1e-4 * (spanX * spanX + spanY * spanY);
  const isLevel =
    !isUpright || vertices.subarray(start, end).every(v => p[3 * v + 2] === p[first + 2]);
  const u = isLevel || spanX >= spanY ? 0 : 1;
  const v = isLevel ? 1 : 2;
  const flat = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    flat[2 * i] = p[3 * vertices[start + i] + u] - p[first + u];
    flat[2 * i + 1] = p[3 * vertices[start + i] + v] - p[first + v];
  }
  return earcut(flat);
}

/** Nearly every polygon of a log is a box, which needs no search for its triangles. */
function isConvexQuad(p: FloatArray, vertices: Uint32Array, start: number): boolean {
  const a = vertices[start];
  const c = vertices[start + 2];
  // The diagonal from a to c is inside when the other corners lie on either side of it.
  return getTurn(p, a, c, vertices[start + 1]) * getTurn(p, a, c, vertices[start + 3]) < 0;
}
