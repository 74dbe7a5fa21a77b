/**
 * Lines. Each run of vertices has one more record at either end, which tells the shader how the
 * line goes on: a copy of the end where it stops, or the next corner where it is closed.
 */
import type {ColoredColumns, ColumnStyles, Columns} from '@xviz-loaders/xviz';
import {PATH} from '../shapes/programs.js';
import type {Shape} from '../shapes/shape.js';
import {isFiniteVertex, isSameVertex, type RecordWriter} from './record-writer.js';
import {getArea, type Rings} from './rings.js';
import {getLimits, readColor, toColors, toNumbers} from './style-columns.js';

/** In place of the primitive's index, on a record that starts no segment. */
const GAP = -1;

/** Polylines. A vertex that is not finite leaves a gap. */
export function packPolylines(
  writer: RecordWriter,
  columns: ColoredColumns,
  style: ColumnStyles
): Shape {
  const {length, positions, startIndices, colors, colorSize} = columns;
  const strokes = toColors(style.stroke_color, length);
  const widths = toNumbers(style.stroke_width, length);
  const uncolored = new Set(columns.uncolored);
  const run = new Uint32Array(startIndices[length]);
  // A run has two vertices or more, and two records beside them.
  writer.begin(PATH.words, 2 * run.length);
  const {floats} = writer;

  for (let index = 0; index < length; index++) {
    const own = colors && !uncolored.has(index) ? colors : null;
    const end = startIndices[index + 1];
    for (let vertex = startIndices[index]; vertex < end; vertex++) {
      let count = 0;
      for (; vertex < end && isFiniteVertex(positions, vertex); vertex++) {
        if (count === 0 || !isSameVertex(positions, vertex, run[count - 1])) run[count++] = vertex;
      }
      if (count < 2) continue;
      const last = count - 1;
      const isClosed = count > 3 && isSameVertex(positions, run[0], run[last]);
      writer.add(positions, run[isClosed ? last - 1 : 0], 0, GAP, 0);
      for (let i = 0; i < count; i++) {
        const color = own ? readColor(own, run[i], colorSize) : strokes[index];
        floats[writer.add(positions, run[i], 0, i < last ? index : GAP, color)] = widths[index];
      }
      writer.add(positions, run[isClosed ? 1 : last], 0, GAP, 0);
    }
  }
  return toShape(writer, style);
}

/** The outlines of flat polygons. An opaque fill covers the inner half of its own. */
export function packOutlines(
  writer: RecordWriter,
  {length, positions}: Columns,
  {vertices, starts}: Rings,
  style: ColumnStyles
): Shape {
  const strokes = toColors(style.stroke_color, length);
  const widths = toNumbers(style.stroke_width, length);
  const fills = style.filled && style.opacity >= 1 ? toColors(style.fill_color, length) : null;
  writer.begin(PATH.words, starts[length] + 3 * length);
  const {floats} = writer;
  for (let index = 0; index < length; index++) {
    const start = starts[index];
    const count = starts[index + 1] - start;
    if (count < 2) continue;
    const area =
      fills && fills[index] >>> 24 === 255 ? getArea(positions, vertices, start, count) : 0;
    // Always anticlockwise, so that the outer half is on the right.
    const step = area < 0 ? -1 : 1;
    const width = area === 0 ? widths[index] : -widths[index];
    for (let i = -1; i <= count + 1; i++) {
      const vertex = vertices[start + ((step * i + 2 * count) % count)];
      const segment = i >= 0 && i < count ? index : GAP;
      floats[writer.add(positions, vertex, 0, segment, strokes[index])] = width;
    }
  }
  return toShape(writer, style);
}

/** The edges of extruded polygons. They face the camera and have no joints, so need no neighbours. */
export function packEdges(
  writer: RecordWriter,
  {length, positions}: Columns,
  {vertices, starts}: Rings,
  style: ColumnStyles
): Shape {
  const strokes = toColors(style.stroke_color, length);
  const heights = toNumbers(style.height, length);
  writer.begin(PATH.words, 4 * starts[length] + 2 * length + 2);
  if (starts[length] > 0) writer.add(positions, vertices[0], 0, GAP, 0);
  for (let index = 0; index < length; index++) {
    const start = starts[index];
    const end = starts[index + 1];
    if (end - start < 2) continue;
    const color = strokes[index];
    const height = heights[index];
    // Round the base, up the first corner and round the top, then up each other corner.
    for (let i = start; i < end; i++) writer.add(positions, vertices[i], 0, index, color);
    writer.add(positions, vertices[start], 0, height === 0 ? GAP : index, color);
    if (height === 0) continue;
    for (let i = start; i < end; i++) writer.add(positions, vertices[i], height, index, color);
    writer.add(positions, vertices[start], height, GAP, color);
    for (let i = start + 1; i < end; i++) {
      writer.add(positions, vertices[i], 0, index, color);
      writer.add(positions, vertices[i], height, GAP, color);
    }
  }
  if (starts[length] > 0) writer.add(positions, vertices[0], 0, GAP, 0);
  const pixels = Math.min(
    Math.max(1, style.stroke_width_min_pixels),
    style.stroke_width_max_pixels
  );
  return {...toShape(writer, style), limits: [0, 0, pixels, pixels], settings: [1, 0, 0, 0]};
}

function toShape(writer: RecordWriter, style: ColumnStyles): Shape {
  return {
    program: PATH,
    // Each quad reads three records beyond its own.
    length: Math.max(0, writer.length - 3),
    attributes: writer.getAttributes(),
    depth: 'overlay',
    opacity: style.opacity,
    limits: getLimits(style)
  };
}
