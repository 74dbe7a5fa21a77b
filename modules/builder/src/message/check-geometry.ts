import {getBinaryImageMetadata} from '@loaders.gl/images';
import type {NumberList, Vertices} from '@xviz-loaders/xviz';
import {getArrayType, isFloatArray} from '../reporter.js';
import type {StreamContext} from './stream-context.js';

const POINT = '[x, y, z]';

function isPoint(value: unknown, size: number): value is NumberList {
  const point = value as NumberList | null | undefined;
  return (
    point?.length === size &&
    Number.isFinite(point[0]) &&
    Number.isFinite(point[1]) &&
    (size === 2 || Number.isFinite(point[2]))
  );
}

/** A point with three coordinates, or null after a mistake. */
export function checkPoint(
  point: unknown,
  what: string,
  {name, reporter}: StreamContext
): NumberList | null {
  if (isPoint(point, 3)) return point;
  if (isPoint(point, 2)) return [point[0], point[1], 0];
  reporter.expect(false, name, what, POINT, point);
  return null;
}

/** The vertices themselves unless they lack z, or null after a mistake. Typed arrays are not read. */
export function checkVertices(vertices: unknown, context: StreamContext): Vertices | null {
  const {name, reporter} = context;
  const isTyped = isFloatArray(vertices);
  if (!isTyped && !Array.isArray(vertices)) {
    reporter.expect(false, name, 'vertices', 'an array, Float32Array or Float64Array', vertices);
    return null;
  }
  const list = vertices as unknown[];
  if (isTyped || typeof list[0] === 'number') {
    const {length} = list;
    const bad = isTyped ? -1 : list.findIndex(value => !Number.isFinite(value));
    const ok =
      reporter.expect(
        length % 3 === 0,
        name,
        'the count of coordinates',
        'a multiple of 3',
        length
      ) &&
      (bad < 0 || reporter.expect(false, name, `coordinate ${bad}`, 'a number', list[bad]));
    return ok ? (vertices as NumberList) : null;
  }
  let checked = list;
  for (let index = 0; index < list.length; index++) {
    // Spelled out, since this runs for every vertex and `isPoint` sees arrays of every kind.
    const vertex = list[index];
    const isPlain = Array.isArray(vertex) && vertex.length === 3;
    if (
      isPlain &&
      Number.isFinite(vertex[0]) &&
      Number.isFinite(vertex[1]) &&
      Number.isFinite(vertex[2])
    )
      continue;
    if (isPoint(vertex, 3)) continue;
    if (checked === list) checked = [...list];
    checked[index] = checkPoint(list[index], `vertex ${index}`, context);
    if (!checked[index]) return null;
  }
  return checked as NumberList[];
}

/** Whether there is one RGB or RGBA colour for each vertex. */
export function checkColors(
  colors: unknown,
  vertices: Vertices,
  {name, reporter}: StreamContext
): boolean {
  const count = typeof vertices[0] === 'number' ? vertices.length / 3 : vertices.length;
  const list = colors as unknown[];
  const isByte = (value: unknown): boolean =>
    typeof value === 'number' && value >= 0 && value <= 255;
  const isColor = (color: unknown): boolean =>
    Array.isArray(color) && (color.length === 3 || color.length === 4) && color.every(isByte);
  const isPlain = Array.isArray(colors);
  const ok =
    isPlain && Array.isArray(list[0])
      ? list.length === count && list.every(isColor)
      : (isPlain ? list.every(isByte) : getArrayType(colors)?.startsWith('Uint8') === true) &&
        (list.length === count * 3 || list.length === count * 4);
  return reporter.expect(ok, name, 'colors', `3 or 4 bytes for each of ${count} points`, colors);
}

/** The size that an encoded image states, or null. */
export function readImageSize(data: Uint8Array | string): {width: number; height: number} | null {
  try {
    const bytes =
      typeof data === 'string' ? Uint8Array.from(atob(data), char => char.charCodeAt(0)) : data;
    const size = getBinaryImageMetadata(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    return size?.width ? size : null;
  } catch {
    // Bad base64, or a header that is cut short.
    return null;
  }
}
