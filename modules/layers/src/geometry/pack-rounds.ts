import type {ColumnStyles, RoundColumns} from '@xviz-loaders/xviz';
import {ROUND} from '../shapes/programs.js';
import type {Shape} from '../shapes/shape.js';
import {isFiniteVertex, type RecordWriter} from './record-writer.js';
import {getLimits, toColors, toNumbers} from './style-columns.js';

/** Circles, or stadiums. What is drawn has `scale` times their radius. */
export function packRounds(
  writer: RecordWriter,
  {length, positions, startIndices}: RoundColumns,
  style: ColumnStyles,
  scale: number
): Shape {
  const fills = toColors(style.fill_color, length);
  const strokes = toColors(style.stroke_color, length);
  const radii = toNumbers(style.radius, length);
  const widths = toNumbers(style.stroke_width, length);
  writer.begin(ROUND.words, length);
  for (let index = 0; index < length; index++) {
    const start = startIndices[index];
    const end = startIndices[index + 1] - 1;
    if (end < start || !isFiniteVertex(positions, start) || !isFiniteVertex(positions, end)) {
      continue;
    }
    const at = writer.add(positions, start, 0, index, fills[index]);
    writer.setPosition(at, positions, end, 0);
    writer.floats[at + 6] = radii[index];
    writer.floats[at + 7] = widths[index];
    writer.ints[at + 8] = strokes[index];
  }
  return {
    program: ROUND,
    length: writer.length,
    attributes: writer.getAttributes(),
    depth: 'overlay',
    opacity: style.opacity,
    limits: getLimits(style),
    settings: [Number(style.filled), Number(style.stroked), scale, 0]
  };
}
