/** The ground that a road user needs through time: its own, and what it is about to cover. */
import type {Motion} from './motion.js';

// Looked up once, since in a sandbox such as Jest's each use of a global is slow.
const {abs, max, min} = Math;

export type Claim = {
  /** For each step, a rectangle: the x and y of its middle, its direction, and half its length. */
  steps: Float64Array;
  halfWidth: number;
  /** Around all the steps. */
  bounds: {west: number; east: number; south: number; north: number};
};

const STEP_SECONDS = 0.25;
const HEADWAY_SECONDS = 0.8;
const STRIDE = 5;

export function getClaim(
  size: {length: number; width: number},
  move: Motion,
  seconds: number
): Claim {
  const steps = new Float64Array((seconds / STEP_SECONDS + 1) * STRIDE);
  const halfWidth = size.width / 2 + 0.1;
  const bounds = {west: Infinity, east: -Infinity, south: Infinity, north: -Infinity};
  for (let at = 0; at < steps.length; at += STRIDE) {
    const {x, y, yaw, speed} = move((at / STRIDE) * STEP_SECONDS);
    const cos = Math.cos(yaw);
    const sin = Math.sin(yaw);
    const lead = (speed * HEADWAY_SECONDS) / 2;
    const halfLength = size.length / 2 + 0.2 + lead;
    steps[at] = x + cos * lead;
    steps[at + 1] = y + sin * lead;
    steps[at + 2] = cos;
    steps[at + 3] = sin;
    steps[at + 4] = halfLength;
    const reachX = abs(cos) * halfLength + abs(sin) * halfWidth;
    const reachY = abs(sin) * halfLength + abs(cos) * halfWidth;
    bounds.west = min(bounds.west, steps[at] - reachX);
    bounds.east = max(bounds.east, steps[at] + reachX);
    bounds.south = min(bounds.south, steps[at + 1] - reachY);
    bounds.north = max(bounds.north, steps[at + 1] + reachY);
  }
  return {steps, halfWidth, bounds};
}

/** Whether, at one step, the second rectangle lies wholly past a side of the first. */
function isClear(
  {steps: a, halfWidth}: Claim,
  {steps: b, halfWidth: other}: Claim,
  at: number
): boolean {
  const x = b[at] - a[at];
  const y = b[at + 1] - a[at + 1];
  const cos = abs(a[at + 2] * b[at + 2] + a[at + 3] * b[at + 3]);
  const sin = abs(a[at + 2] * b[at + 3] - a[at + 3] * b[at + 2]);
  return (
    abs(x * a[at + 2] + y * a[at + 3]) > a[at + 4] + b[at + 4] * cos + other * sin ||
    abs(y * a[at + 2] - x * a[at + 3]) > halfWidth + b[at + 4] * sin + other * cos
  );
}

/** Whether two claims ever overlap. */
export function clashes(first: Claim, second: Claim): boolean {
  const {bounds: a} = first;
  const {bounds: b} = second;
  if (a.west > b.east || b.west > a.east || a.south > b.north || b.south > a.north) return false;
  for (let at = 0; at < first.steps.length; at += STRIDE) {
    if (!isClear(first, second, at) && !isClear(second, first, at)) return true;
  }
  return false;
}
