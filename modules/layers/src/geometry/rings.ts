import type {Columns, FloatArray} from '@xviz-loaders/xviz';
import {isFiniteVertex, isSameVertex} from './record-writer.js';

/** Ring `i` is the vertices listed from `starts[i]` up to `starts[i + 1]`. */
export type Rings = {vertices: Uint32Array; starts: Uint32Array};

/** The corners of each polygon, open or closed, without repeats and vertices that are not finite. */
export function findRings({length, positions, startIndices}: Columns): Rings {
  const vertices = new Uint32Array(startIndices[length]);
  const starts = new Uint32Array(length + 1);
  let end = 0;
  for (let index = 0; index < length; index++) {
    const start = end;
    for (let vertex = startIndices[index]; vertex < startIndices[index + 1]; vertex++) {
      const isRepeat = end > start && isSameVertex(positions, vertex, vertices[end - 1]);
      if (!isRepeat && isFiniteVertex(positions, vertex)) vertices[end++] = vertex;
    }
    if (end > start + 1 && isSameVertex(positions, vertices[start], vertices[end - 1])) end--;
    starts[index + 1] = end;
  }
  return {vertices, starts};
}

/** Twice the area of a ring seen from above: positive if it runs anticlockwise. */
export function getArea(
  p: FloatArray,
  vertices: Uint32Array,
  start: number,
  count: number
): number {
  let area = 0;
  for (let i = start + 2; i < start + count; i++) {
    area += getTurn(p, vertices[start], vertices[i - 1], vertices[i]);
  }
  return area;
}

/** Twice the signed area of a triangle, seen from above. */
export function getTurn(p: FloatArray, a: number, b: number, c: number): number {
  const x = p[3 * a];
  const y = p[3 * a + 1];
  return (p[3 * b] - x) * (p[3 * c + 1] - y) - (p[3 * b + 1] - y) * (p[3 * c] - x);
}
