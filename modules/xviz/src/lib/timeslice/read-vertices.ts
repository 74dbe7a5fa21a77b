/** Vertices and their colours, in every form that writers use. */
import {decodeBase64, toBytes, toDataView} from '../bytes.js';
import type {CoordinateList} from '../columns/coordinate-list.js';
import {expectList, Fault, isList, wrongValue} from './fault.js';

/** Adds flat or nested vertices. A nested vertex may leave out z. */
export function addVertices(list: CoordinateList, name: string, value: unknown): void {
  const vertices = expectList(name, value);
  if (vertices.length === 0) return;
  if (typeof vertices[0] !== 'number') {
    for (let i = 0; i < vertices.length; i++) addVertex(list, i, vertices[i]);
  } else if (vertices.length % 3 === 0) {
    addNumbers(list, vertices, null);
  } else {
    throw new Fault(`${name} has ${vertices.length} numbers, which is no multiple of 3`);
  }
}

/** @param name The vertex's field, or its place in a list. */
export function addVertex(list: CoordinateList, name: string | number, vertex: unknown): void {
  if (!isList(vertex) || vertex.length < 2 || vertex.length > 3) {
    throw wrongValue(vertexName(name), vertex, 'x, y and z');
  }
  addNumbers(list, vertex, name);
  if (vertex.length === 2) list.reserve(1)[list.length++] = 0;
}

function addNumbers(
  list: CoordinateList,
  numbers: ArrayLike<unknown>,
  name: string | number | null
): void {
  const {length} = numbers;
  if (numbers instanceof Float32Array) {
    list.addFloats(toDataView(numbers), 0, length);
    return;
  }
  const values = list.reserve(length);
  for (let i = 0; i < length; i++) {
    const number = numbers[i];
    if (typeof number !== 'number') {
      const place = `${'xyz'[i % 3]} of ${vertexName(name ?? Math.floor(i / 3))}`;
      throw wrongValue(place, number, 'a number');
    }
    values[list.length + i] = number;
  }
  list.length += length;
}

const vertexName = (name: string | number): string =>
  typeof name === 'number' ? `vertex ${name}` : name;

/** Bytes, flat numbers, nested numbers, or the base64 that protobuf's JSON mapping makes. */
export function readColors(value: unknown): Uint8Array {
  const isBytes = value instanceof Uint8Array || value instanceof Uint8ClampedArray;
  const bytes = typeof value === 'string' ? decodeBase64(value) : isBytes ? toBytes(value) : null;
  if (bytes) return bytes;

  const colors = Array.from(expectList('colors', value));
  const flat = colors.length > 0 && colors.every(isList) ? flattenColors(colors) : colors;
  const bad = flat.findIndex(byte => typeof byte !== 'number' || !(byte >= 0 && byte <= 255));
  if (bad >= 0) throw wrongValue(`colour byte ${bad}`, flat[bad], 'a number from 0 to 255');
  return new Uint8Array(Uint8ClampedArray.from(flat as number[]).buffer);
}

function flattenColors(colors: ArrayLike<unknown>[]): unknown[] {
  const hasAlpha = colors.some(color => color.length === 4);
  const flat: unknown[] = [];
  colors.forEach((color, index) => {
    if (color.length < 3 || color.length > 4) {
      throw wrongValue(`colour ${index}`, color, 'RGB or RGBA');
    }
    flat.push(color[0], color[1], color[2]);
    if (hasAlpha) flat.push(color.length === 4 ? color[3] : 255);
  });
  return flat;
}
