/** The style properties of the protocol: their types, their defaults, and how each is read. */
import type {StreamStyle} from '../types/protocol.js';
import {parseColor, type RGBA} from './parse-color.js';

/** A style with every property present and checked. */
export type ResolvedStyle = Required<Omit<StreamStyle, 'fill_color' | 'stroke_color'>> & {
  fill_color: RGBA;
  stroke_color: RGBA;
};

export type Property = keyof ResolvedStyle;

/** The properties that may differ between the objects of a stream. */
export const OBJECT_PROPERTIES = [
  'fill_color',
  'stroke_color',
  'stroke_width',
  'radius',
  'height',
  'text_size',
  'text_rotation',
  'text_anchor',
  'text_baseline'
] as const;

export type ObjectProperty = (typeof OBJECT_PROPERTIES)[number];

/** The default of `point_color_domain` depends on the mode, so it is not among these. */
export function getDefaults(): Omit<ResolvedStyle, 'point_color_domain'> {
  return {
    fill_color: [255, 255, 255, 255],
    stroke_color: [0, 0, 0, 255],
    stroke_width: 1,
    radius: 1,
    height: 0,
    text_size: 12,
    text_rotation: 0,
    text_anchor: 'MIDDLE',
    text_baseline: 'CENTER',
    radius_pixels: 1,
    radius_min_pixels: 0,
    radius_max_pixels: Number.MAX_SAFE_INTEGER,
    stroke_width_min_pixels: 0,
    stroke_width_max_pixels: Number.MAX_SAFE_INTEGER,
    opacity: 1,
    stroked: true,
    filled: true,
    extruded: false,
    font_family: 'Arial',
    font_weight: 400,
    point_color_mode: 'DEFAULT'
  };
}

/** The clean value. Null when it is not valid, and undefined when the property is unknown. */
export function readProperty(name: string, value: unknown): unknown {
  switch (name) {
    case 'fill_color':
    case 'stroke_color':
      return parseColor(value);
    case 'height':
    case 'text_rotation':
      return readNumber(value, -Infinity);
    case 'stroke_width':
    case 'radius':
    case 'text_size':
    case 'radius_pixels':
    case 'radius_min_pixels':
    case 'radius_max_pixels':
    case 'stroke_width_min_pixels':
    case 'stroke_width_max_pixels':
    case 'opacity':
      return readNumber(value, 0);
    case 'font_weight':
      return value === 'normal' ? 400 : value === 'bold' ? 700 : readNumber(value, 1);
    case 'stroked':
    case 'filled':
    case 'extruded': {
      const word = typeof value === 'object' ? null : String(value);
      const choice = readChoice(word, ['TRUE', '1', 'FALSE', '0']);
      return choice && (choice === 'TRUE' || choice === '1');
    }
    case 'font_family':
      return typeof value === 'string' && value ? value : null;
    case 'text_anchor':
      return readChoice(value, ['START', 'MIDDLE', 'END']);
    case 'text_baseline':
      return readChoice(value, ['TOP', 'CENTER', 'BOTTOM']);
    case 'point_color_mode':
      return readChoice(value, ['DEFAULT', 'ELEVATION', 'DISTANCE_TO_VEHICLE']);
    case 'point_color_domain':
      return Array.isArray(value) && value.length === 2 && value.every(Number.isFinite)
        ? value
        : null;
    default:
      return undefined;
  }
}

function readNumber(value: unknown, min: number): number | null {
  const number = typeof value === 'string' && value.trim() ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) && number >= min ? number : null;
}

function readChoice(value: unknown, choices: string[]): string | null {
  const choice = typeof value === 'string' ? value.toUpperCase() : '';
  return choices.includes(choice) ? choice : null;
}
