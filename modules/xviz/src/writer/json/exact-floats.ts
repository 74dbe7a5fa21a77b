import {isList} from '../../lib/timeslice/fault.js';

const isExact = (value: unknown): boolean =>
  typeof value === 'number' && (Math.fround(value) === value || Number.isNaN(value));

const isExactVertex = (vertex: unknown): boolean =>
  isList(vertex) &&
  isExact(vertex[0]) &&
  isExact(vertex[1]) &&
  (vertex.length === 2 || (vertex.length === 3 && isExact(vertex[2])));

/**
 * Vertices as flat 32-bit floats, or null when that would change one of them. No tolerance is
 * safe: a millionth is nothing in metres and 11 cm in degrees, and a message does not say which.
 */
export function toExactFloats(vertices: unknown): Float32Array | null {
  if (!isList(vertices) || vertices.length === 0) return null;
  const isFlat = typeof vertices[0] === 'number';
  if (isFlat && vertices.length % 3 !== 0) return null;
  if (vertices instanceof Float32Array) return vertices;

  const fits = isFlat ? isExact : isExactVertex;
  for (let i = 0; i < vertices.length; i++) if (!fits(vertices[i])) return null;
  if (isFlat) return new Float32Array(vertices as ArrayLike<number>);

  const floats = new Float32Array(vertices.length * 3);
  for (let i = 0; i < vertices.length; i++) floats.set(vertices[i] as ArrayLike<number>, i * 3);
  return floats;
}
