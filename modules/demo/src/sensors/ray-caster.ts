/**
 * Casts a grid of rays, for the lidar and the camera alike. The rays of a column lie in one upright
 * plane, so a solid is cut once for the column, in 2D, and each ray needs only its height checked.
 */
import type {Placement, Solid} from '../world/geometry.js';
import {isFacade, MATERIAL} from '../world/materials.js';
import {hash} from '../world/random.js';
import {getRange} from '../world/world.js';

// Looked up once, since in a sandbox such as Jest's each use of a global is slow.
const {abs, atan2, max, min, sqrt, PI} = Math;

/** The depth of the sky. */
export const NO_HIT = Infinity;

/** Which way a sensor's rays go, relative to the vehicle. */
export type RayGrid = {
  /** The sensor's height. */
  height: number;
  /** For each column, its angle to the left of straight ahead, ascending within ±π. */
  angles: Float64Array;
  /** For each row, the rise per unit of depth, ascending. */
  slopes: Float64Array;
  /** Whether depth is measured straight ahead, as a camera does, or along the ground under the ray. */
  isPlanar: boolean;
};

/** Sunlight comes from behind and to the right of the start. */
const SUN = {x: -0.62, y: -0.45, z: 0.64};

/** The first index whose value is at least `value`. */
function search(sorted: Float64Array, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Holds the hits of the latest cast, column after column, until the next. */
export class RayCaster {
  readonly grid: RayGrid;
  /** `NO_HIT` where a ray meets only sky. */
  readonly depths: Float32Array;
  /** Twice the material, plus 1 where the surface faces away from the sun. */
  readonly surfaces: Uint8Array;
  /** For each column, the step in the world for one unit of depth. */
  readonly stepsX: Float64Array;
  readonly stepsY: Float64Array;
  readonly #ground: Float32Array;
  /** For each column, the range and height of the nearest building, which hides most things. */
  readonly #wallRanges: Float64Array;
  readonly #wallTops: Float64Array;

  constructor(grid: RayGrid) {
    const {angles, slopes, height} = grid;
    this.grid = grid;
    this.depths = new Float32Array(angles.length * slopes.length);
    this.surfaces = new Uint8Array(this.depths.length);
    this.stepsX = new Float64Array(angles.length);
    this.stepsY = new Float64Array(angles.length);
    this.#wallRanges = new Float64Array(angles.length);
    this.#wallTops = new Float64Array(angles.length);
    this.#ground = Float32Array.from(slopes, slope => (slope < 0 ? -height / slope : NO_HIT));
  }

  cast(eye: Placement, solids: Solid[]): void {
    const {angles, slopes, isPlanar} = this.grid;
    this.#wallRanges.fill(NO_HIT);
    this.surfaces.fill(MATERIAL.asphalt * 2);
    for (let column = 0; column < angles.length; column++) {
      const length = isPlanar ? 1 / Math.cos(angles[column]) : 1;
      this.stepsX[column] = length * Math.cos(eye.yaw + angles[column]);
      this.stepsY[column] = length * Math.sin(eye.yaw + angles[column]);
      this.depths.set(this.#ground, column * slopes.length);
    }
    // Near solids go first, so that most rays can pass over the far ones with one comparison.
    // Each key is a range in whole metres above an index, which sorts without a callback.
    const keys = new Uint32Array(solids.length);
    for (let index = 0; index < keys.length; index++)
      keys[index] = (getRange(eye, solids[index]) << 16) | index;
    for (const key of keys.sort()) this.#castSolid(eye, solids[key & 0xffff]);
  }

  #castSolid(eye: Placement, solid: Solid): void {
    const {angles} = this.grid;
    const {outline} = solid;
    const x = solid.x - eye.x;
    const y = solid.y - eye.y;
    let right = 0;
    let left = 0;
    for (let index = 0; index < outline.length; index++) {
      const cornerX = outline[index][0] - eye.x;
      const cornerY = outline[index][1] - eye.y;
      const aside = x * cornerY - y * cornerX;
      const ahead = x * cornerX + y * cornerY;
      // A tangent is a little more than its angle, so it bounds a narrow solid at less cost.
      const angle = abs(aside) * 4 < ahead ? aside / ahead : atan2(aside, ahead);
      right = min(right, angle);
      left = max(left, angle);
    }
    // Only the paint under the vehicle surrounds the sensor, and may be seen in any direction.
    if (left - right >= PI) {
      right = -PI;
      left = PI;
    }
    const nearest = sqrt(x * x + y * y) - solid.radius;
    const bearing = atan2(y, x) - eye.yaw;
    for (let turn = -1; turn <= 1; turn++) {
      const middle = bearing + turn * 2 * PI;
      if (middle + left < -PI || middle + right > PI) continue;
      const end = search(angles, middle + left);
      for (let column = search(angles, middle + right); column < end; column++) {
        if (nearest > this.#wallRanges[column] && solid.top <= this.#wallTops[column]) continue;
        if (solid.isRound) this.#castEllipsoid(eye, solid, column);
        else this.#castPrism(eye, solid, column);
      }
    }
  }

  #castPrism(eye: Placement, solid: Solid, column: number): void {
    const {depths, surfaces, grid} = this;
    const {outline} = solid;
    const stepX = this.stepsX[column];
    const stepY = this.stepsY[column];
    let near = 0.01;
    let far = NO_HIT;
    let sunlight = 1;
    for (let index = 0, from = outline[outline.length - 1]; index < outline.length; index++) {
      const to = outline[index];
      const normalX = to[1] - from[1];
      const normalY = from[0] - to[0];
      const approach = normalX * stepX + normalY * stepY;
      const depth = (normalX * (to[0] - eye.x) + normalY * (to[1] - eye.y)) / approach;
      if (approach >= 0) far = min(far, approach === 0 && depth >= 0 ? far : depth);
      else if (depth > near) {
        near = depth;
        sunlight = normalX * SUN.x + normalY * SUN.y;
      }
      from = to;
    }
    if (!(near < far)) return;
    if (isFacade(solid.material) && this.#wallRanges[column] === NO_HIT) {
      this.#wallRanges[column] = near * sqrt(stepX * stepX + stepY * stepY);
      this.#wallTops[column] = solid.top;
    }

    const {slopes} = grid;
    const bottom = solid.bottom - grid.height;
    const top = solid.top - grid.height;
    const highest = top / (top > 0 ? near : far);
    const lit = solid.material * 2;
    const wall = sunlight > 0 ? lit : lit + 1;
    const first = column * slopes.length;
    let row = search(slopes, bottom / (bottom < 0 ? near : far));
    for (; row < slopes.length && slopes[row] <= highest; row++) {
      if (depths[first + row] <= near) continue;
      const z = slopes[row] * near;
      const depth = z > top ? top / slopes[row] : z < bottom ? bottom / slopes[row] : near;
      if (depth >= depths[first + row]) continue;
      depths[first + row] = depth;
      surfaces[first + row] = z > top ? lit : z < bottom ? lit + 1 : wall;
    }
  }

  /** Works in a space where the ellipsoid is the unit sphere. */
  #castEllipsoid(eye: Placement, solid: Solid, column: number): void {
    const {depths, surfaces, grid} = this;
    const {slopes} = grid;
    const halfHeight = (solid.top - solid.bottom) / 2;
    const x = (eye.x - solid.x) / solid.radius;
    const y = (eye.y - solid.y) / solid.radius;
    const z = (grid.height - solid.bottom) / halfHeight - 1;
    const stepX = this.stepsX[column] / solid.radius;
    const stepY = this.stepsY[column] / solid.radius;
    const flatA = stepX * stepX + stepY * stepY;
    const flatB = x * stepX + y * stepY;
    const chord = sqrt(flatB * flatB - flatA * (x * x + y * y - 1));
    const near = (-flatB - chord) / flatA;
    const far = (-flatB + chord) / flatA;
    if (!(near > 0)) return;

    const bottom = solid.bottom - grid.height;
    const top = solid.top - grid.height;
    const highest = top / (top > 0 ? near : far);
    const first = column * slopes.length;
    let row = search(slopes, bottom / (bottom < 0 ? near : far));
    for (; row < slopes.length && slopes[row] <= highest; row++) {
      if (depths[first + row] <= near) continue;
      const stepZ = slopes[row] / halfHeight;
      const a = flatA + stepZ * stepZ;
      const b = flatB + z * stepZ;
      const square = b * b - a * (x * x + y * y + z * z - 1);
      if (square < 0) continue;
      let depth = (-b - sqrt(square)) / a;
      const hitX = x + stepX * depth;
      const hitY = y + stepY * depth;
      const hitZ = z + stepZ * depth;
      let sunlight = hitX * SUN.x + hitY * SUN.y + hitZ * SUN.z;
      let {material} = solid;
      if (material === MATERIAL.leaves) {
        // Leaves lie in clumps, some deep in the crown. A ray that grazes it may miss them all.
        const clump = hash(hitX * 9 + 16 + solid.x, hitY * 9 + 16, hitZ * 9 + 16);
        if (clump * 0.3 > square / a) continue;
        depth += clump * 0.6;
        sunlight += 0.5 - clump * 0.9;
        if (sunlight < 0.45) material = MATERIAL.darkLeaves;
      }
      if (depth >= depths[first + row]) continue;
      depths[first + row] = depth;
      surfaces[first + row] = material * 2 + (sunlight > 0 ? 0 : 1);
    }
  }
}
