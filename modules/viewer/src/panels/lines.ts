import {formatValue} from '../format.js';
import type {Line} from './chart.js';

/** The finite pairs of two lists, in order of x, which is how a chart needs them. */
export function toPoints(
  xs: readonly unknown[],
  ys: readonly unknown[]
): {x: number[]; y: number[]} {
  const toNumber = (value: unknown): number =>
    typeof value === 'boolean' || typeof value === 'number' ? Number(value) : Number.NaN;
  const pairs = Array.from(xs, (x, index) => [toNumber(x), toNumber(ys[index])])
    .filter(pair => pair.every(Number.isFinite))
    .sort((a, b) => a[0] - b[0]);
  return {x: pairs.map(([x]) => x), y: pairs.map(([, y]) => y)};
}

/** The value of the sample nearest to `at`, with its unit. */
export function readLine({x, y, unit}: Line, at: number): string {
  const after = x.findIndex(value => value >= at);
  const isBeforeNearer = after > 0 && at - x[after - 1] < x[after] - at;
  return withUnit(y.at(isBeforeNearer ? after - 1 : after), unit);
}

export function withUnit(value: unknown, unit: string): string {
  return value === undefined ? formatValue(value) : `${formatValue(value)} ${unit}`.trimEnd();
}
