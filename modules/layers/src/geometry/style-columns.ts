/** A style property is a constant or a column. These make it a column always, for tight loops. */
import type {ColumnStyles} from '@xviz-loaders/xviz';
import type {Vector4} from '../shapes/shape.js';

/** One number for each primitive. */
export function toNumbers(value: number | Float32Array, length: number): Float32Array {
  return typeof value === 'number' ? new Float32Array(length).fill(value) : value;
}

/** One colour for each primitive, its four bytes as one word. */
export function toColors(value: ArrayLike<number>, length: number): Int32Array {
  if (ArrayBuffer.isView(value)) return new Int32Array(value.buffer, value.byteOffset, length);
  return new Int32Array(length).fill(readColor(value, 0, 4));
}

/** The RGB or RGBA colour of a vertex, as one word. */
export function readColor(bytes: ArrayLike<number>, vertex: number, size: number): number {
  const at = vertex * size;
  const alpha = size === 4 ? bytes[at + 3] : 255;
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (alpha << 24);
}

/** Whether nothing shows through any of the colours. */
export function isOpaque(colors: Int32Array): boolean {
  return colors.every(color => color >>> 24 === 255);
}

/** The `limits` of a shape. */
export function getLimits(style: ColumnStyles): Vector4 {
  return [
    style.radius_min_pixels,
    style.radius_max_pixels,
    style.stroke_width_min_pixels,
    style.stroke_width_max_pixels
  ];
}
