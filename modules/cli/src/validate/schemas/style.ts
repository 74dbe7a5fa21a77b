import {closed, flag, isNumbers, number, numbers, oneOf, rule, text, unsigned} from './basics.js';

const HEX_COLOR = /^#(?:[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i;

export const isByte = (value: number): boolean => value >= 0 && value <= 255;

export const color = rule('#rgb, #rgba, #rrggbb, #rrggbbaa, or 3 or 4 numbers up to 255', value =>
  typeof value === 'string'
    ? HEX_COLOR.test(value)
    : isNumbers(value) && [3, 4].includes(value.length) && Array.from(value).every(isByte)
);

const OBJECT_FIELDS = {
  fill_color: color,
  stroke_color: color,
  stroke_width: number,
  radius: number,
  height: number,
  text_size: number,
  text_rotation: number,
  text_anchor: oneOf('START MIDDLE END'),
  text_baseline: oneOf('TOP CENTER BOTTOM')
};

export const objectStyle = closed({}, OBJECT_FIELDS);

export const streamStyle = closed(
  {},
  {
    ...OBJECT_FIELDS,
    radius_pixels: unsigned,
    radius_min_pixels: unsigned,
    radius_max_pixels: unsigned,
    stroke_width_min_pixels: unsigned,
    stroke_width_max_pixels: unsigned,
    opacity: rule(
      'a number from 0 to 1',
      value => typeof value === 'number' && value >= 0 && value <= 1
    ),
    stroked: flag,
    filled: flag,
    extruded: flag,
    font_family: text,
    font_weight: number,
    point_color_mode: oneOf('DEFAULT ELEVATION DISTANCE_TO_VEHICLE'),
    point_color_domain: numbers(2)
  }
);

export const styleClass = closed({name: text, style: objectStyle});
