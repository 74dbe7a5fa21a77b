import type {RGBA} from './parse-color.js';
import type {ObjectProperty, ResolvedStyle} from './properties.js';

/** The style of every primitive in one `Columns`. A property that they all share is a constant. */
export type ColumnStyles = Omit<ResolvedStyle, ObjectProperty> & {
  [Name in ObjectProperty]: ResolvedStyle[Name] | ColumnOf<ResolvedStyle[Name]>;
};

/** Four bytes for each colour, one float for each number, or one string for each choice. */
type ColumnOf<Value> = [Value] extends [RGBA]
  ? Uint8Array
  : [Value] extends [number]
    ? Float32Array
    : Value[];

/** One value for each primitive, as a constant where possible. There is at least one. */
export function toColumn(values: unknown[]): unknown {
  const [first] = values;
  if (!Array.isArray(first)) {
    if (values.every(value => value === first)) return first;
    return typeof first === 'number' ? new Float32Array(values as number[]) : values;
  }
  const colors = values as RGBA[];
  if (colors.every(color => color === first || color.every((byte, i) => byte === first[i]))) {
    return first;
  }
  const bytes = new Uint8Array(4 * colors.length);
  for (let index = 0; index < colors.length; index++) {
    const color = colors[index];
    for (let channel = 0; channel < 4; channel++) bytes[4 * index + channel] = color[channel];
  }
  return bytes;
}
