import type {ObjectStyle, StreamStyle} from '@xviz-loaders/xviz';
import {isRecord, type UnknownRecord} from '@xviz-loaders/xviz/internal';
import type {Reporter} from './reporter.js';

type Rule = {accepts: (value: unknown) => boolean; expected: string};

const HEX_COLOR = /^#(?:[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i;
const isBetween = (value: unknown, min: number, max: number): boolean =>
  typeof value === 'number' && value >= min && value <= max;

const COLOR: Rule = {
  accepts: value =>
    typeof value === 'string'
      ? HEX_COLOR.test(value)
      : Array.isArray(value) &&
        isBetween(value.length, 3, 4) &&
        value.every(channel => isBetween(channel, 0, 255)),
  expected: 'a hex colour, or 3 or 4 numbers from 0 to 255'
};
const NUMBER: Rule = {accepts: Number.isFinite, expected: 'a number'};
const PIXELS: Rule = {
  accepts: value => isBetween(value, 0, Number.MAX_VALUE),
  expected: 'a number, 0 or more'
};
const FLAG: Rule = {accepts: value => typeof value === 'boolean', expected: 'true or false'};
const oneOf = (...names: unknown[]): Rule => ({
  accepts: value => names.includes(value),
  expected: `one of ${names.join(', ')}`
});

const OBJECT_RULES = new Map<string, Rule>(
  Object.entries({
    fill_color: COLOR,
    stroke_color: COLOR,
    stroke_width: NUMBER,
    radius: NUMBER,
    height: NUMBER,
    text_size: NUMBER,
    text_rotation: NUMBER,
    text_anchor: oneOf('START', 'MIDDLE', 'END'),
    text_baseline: oneOf('TOP', 'CENTER', 'BOTTOM')
  } satisfies Record<keyof ObjectStyle, Rule>)
);

const STREAM_RULES = new Map<string, Rule>([
  ...OBJECT_RULES,
  ...Object.entries({
    radius_pixels: PIXELS,
    radius_min_pixels: PIXELS,
    radius_max_pixels: PIXELS,
    stroke_width_min_pixels: PIXELS,
    stroke_width_max_pixels: PIXELS,
    opacity: {accepts: value => isBetween(value, 0, 1), expected: 'a number from 0 to 1'},
    stroked: FLAG,
    filled: FLAG,
    extruded: FLAG,
    font_weight: NUMBER,
    font_family: {accepts: value => typeof value === 'string', expected: 'a string'},
    point_color_mode: oneOf('DEFAULT', 'ELEVATION', 'DISTANCE_TO_VEHICLE'),
    point_color_domain: {
      accepts: value => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite),
      expected: 'two numbers'
    }
  } satisfies Record<Exclude<keyof StreamStyle, keyof ObjectStyle>, Rule>)
]);

/** Whether a style can go into the output as it is, which spares most objects a copy. */
function isClean(style: UnknownRecord): boolean {
  let hasMoreThanHeight = false;
  for (const name in style) {
    if (!OBJECT_RULES.get(name)?.accepts(style[name])) return false;
    hasMoreThanHeight ||= name !== 'height';
  }
  return hasMoreThanHeight;
}

/** The style as the schema wants it, or undefined when it says nothing. */
export function checkStyle(
  style: unknown,
  scope: 'object' | 'stream',
  stream: string,
  reporter: Reporter
): StreamStyle | undefined {
  if (isRecord(style) && isClean(style)) return style;
  if (!reporter.expect(isRecord(style), stream, 'a style', 'an object', style)) return undefined;
  const rules = scope === 'object' ? OBJECT_RULES : STREAM_RULES;
  const given = style as UnknownRecord;
  const checked: UnknownRecord = {};
  let count = 0;
  for (const name in given) {
    let value = given[name];
    if (value === undefined) continue;
    const rule = rules.get(name);
    if (!rule) {
      if (STREAM_RULES.has(name)) {
        reporter.warn(stream, `${name} was left out; it belongs in the metadata's streamStyle()`);
      } else {
        reporter.error(stream, `${name} is no style property`);
      }
      continue;
    }
    if (!rule.accepts(value)) {
      const upper = typeof value === 'string' ? value.toUpperCase() : value;
      if (!reporter.expect(rule.accepts(upper), stream, name, rule.expected, value)) continue;
      value = upper;
    }
    // The schema has no name for the default mode.
    if (name === 'point_color_mode' && value === 'DEFAULT') continue;
    checked[name] = value;
    count++;
  }
  // The schema refuses a style with only a height, so add what changes nothing on a polygon.
  if (count === 1 && checked.height !== undefined) checked.text_rotation = 0;
  return count > 0 ? checked : undefined;
}
