import type {ColoredColumns, ColumnStyles} from '@xviz-loaders/xviz';
import {getPointProgram} from '../shapes/programs.js';
import type {Shape, Vector4} from '../shapes/shape.js';
import {readColor, toColors} from './style-columns.js';

const MODES = {DEFAULT: 0, ELEVATION: 1, DISTANCE_TO_VEHICLE: 2};

/** Point clouds. Float32 positions and given colours go to the GPU as they are, with no copy. */
export function packPoints(columns: ColoredColumns, style: ColumnStyles): Shape {
  const {positions} = columns;
  const length = positions.length / 3;
  const mode = MODES[style.point_color_mode];
  const attributes: Shape['attributes'] = {};
  if (positions.BYTES_PER_ELEMENT === 4) {
    attributes.high = positions as Float32Array;
  } else {
    const high = new Float32Array(positions);
    const low = new Float32Array(high.length);
    for (let i = 0; i < low.length; i++) low[i] = positions[i] - high[i];
    Object.assign(attributes, {high, low});
  }

  const colors = mode === MODES.DEFAULT ? getColors(columns, style) : null;
  if (colors) attributes.color = colors;
  const colorSize = colors ? (colors === columns.colors ? columns.colorSize : 4) : 0;
  const [min, max] = style.point_color_domain;
  return {
    program: getPointProgram('low' in attributes, colorSize),
    length,
    attributes,
    depth: 'solid',
    opacity: style.opacity,
    settings: [style.radius_pixels, mode, min, max],
    color: Array.from(style.fill_color.slice(0, 4), byte => byte / 255) as Vector4
  };
}

/** Null when one colour serves all points. */
function getColors(columns: ColoredColumns, {fill_color}: ColumnStyles): Uint8Array | null {
  const {colors, colorSize, startIndices, length} = columns;
  if (colors ? columns.uncolored.length === 0 : !ArrayBuffer.isView(fill_color)) return colors;

  const words = new Int32Array(startIndices[length]);
  if (colors) for (let i = 0; i < words.length; i++) words[i] = readColor(colors, i, colorSize);
  const fills = toColors(fill_color, length);
  for (const cloud of colors ? columns.uncolored : fills.keys()) {
    words.fill(fills[cloud], startIndices[cloud], startIndices[cloud + 1]);
  }
  return new Uint8Array(words.buffer);
}
