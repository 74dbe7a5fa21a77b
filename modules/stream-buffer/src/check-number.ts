import {XVIZError} from '@xviz-loaders/xviz';

/** Throws unless `value` is a number from `min` to `max`. By default, any finite number will do. */
export function checkNumber(
  name: string,
  value: unknown,
  min = -Number.MAX_VALUE,
  max = Number.MAX_VALUE
): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  let wanted = 'a finite number';
  if (max === Infinity) wanted = `a number of at least ${min}`;
  else if (min === -Infinity) wanted = `a number of at most ${max}`;
  const given = typeof value === 'string' ? `"${value}"` : String(value);
  throw new XVIZError('bad-argument', `${name} is ${given}, but must be ${wanted}`);
}
