import type {Placement, Solid} from '../world/geometry.js';
import {isFacade, isWindow, MATERIAL, MATERIAL_COLORS} from '../world/materials.js';
import {hash} from '../world/random.js';
import type {View} from '../world/world.js';
import {RayCaster} from './ray-caster.js';

// Looked up once, since in a sandbox such as Jest's each use of a global is slow.
const {max, min, sqrt} = Math;

export const LIDAR_HEIGHT = 2;
const LIDAR_RANGE = 75;
export const LIDAR_VIEW: View = {range: LIDAR_RANGE, halfAngle: Math.PI, smallestAngle: 0.012};

const BEAMS = 48;
const COLUMNS = 1024;
const RANGE_NOISE = 0.03;

/** Colours by height: the kerb, a person, a tree, the upper floors. */
const RAMP: [height: number, color: number[]][] = [
  [0, [52, 84, 132]],
  [0.15, [72, 116, 168]],
  [0.5, [64, 196, 214]],
  [2.2, [96, 168, 232]],
  [6, [132, 124, 226]],
  [16, [96, 80, 160]]
];
const RAMP_STEPS_PER_METRE = 16;
const RAMP_STEPS = 16 * RAMP_STEPS_PER_METRE;

/** Surfaces that stand out from the ramp, as they do in a real sensor's reflectance. */
const ACCENTS = new Map([
  [MATERIAL.whitePaint, [226, 236, 250]],
  [MATERIAL.yellowPaint, [236, 214, 140]],
  [MATERIAL.leaves, [88, 200, 160]],
  [MATERIAL.darkLeaves, [60, 160, 140]]
]);

/** RGB for each step of the ramp, and then for each material. */
function makeColorTable(): Uint8Array {
  const ramp = Array.from({length: RAMP_STEPS}, (_, step) => {
    const height = step / RAMP_STEPS_PER_METRE;
    const index = RAMP.findIndex(([limit]) => limit > height);
    const [[low, from], [high, to]] = [RAMP[index - 1], RAMP[index]];
    return from.map(
      (value, channel) => value + ((to[channel] - value) * (height - low)) / (high - low)
    );
  });
  const accents = MATERIAL_COLORS.map((_, material) => ACCENTS.get(material) ?? [0, 0, 0]);
  return Uint8Array.from([...ramp, ...accents].flat());
}

/** A spinning lidar on the roof. Its points count from the sensor. */
export class Lidar {
  readonly #caster: RayCaster;
  readonly #colorTable = makeColorTable();
  readonly #points: Float32Array;
  readonly #colors: Uint8Array;

  /** @param density Scales the number of rays, in equal parts across and up. */
  constructor(density: number) {
    const [beams, columns] = [BEAMS, COLUMNS].map(count =>
      max(4, Math.round(count * sqrt(density)))
    );
    const angles = Float64Array.from(
      {length: columns},
      (_, index) => Math.PI * ((2 * index + 1) / columns - 1)
    );
    // Beams crowd just below the horizon, where the road ahead is.
    const slopes = Float64Array.from({length: beams}, (_, index) => {
      const spread = -1 + (1.86 * index) / (beams - 1);
      return -0.06 + 0.19 * spread + 0.27 * spread ** 3;
    });
    this.#caster = new RayCaster({height: LIDAR_HEIGHT, angles, slopes, isPlanar: false});
    this.#points = new Float32Array(beams * columns * 3);
    this.#colors = new Uint8Array(beams * columns * 3);
  }

  /** @param noiseSeed Makes each sweep's noise its own. */
  sweep(
    eye: Placement,
    solids: Solid[],
    noiseSeed: number
  ): {points: Float32Array; colors: Uint8Array} {
    this.#caster.cast(eye, solids);
    const {grid, depths, surfaces, stepsX, stepsY} = this.#caster;
    const {angles, slopes} = grid;
    const [points, colors, table] = [this.#points, this.#colors, this.#colorTable];
    let length = 0;
    for (let column = 0, ray = 0; column < angles.length; column++) {
      const cos = Math.cos(angles[column]);
      const sin = Math.sin(angles[column]);
      const diagonal = stepsX[column] + stepsY[column];
      for (let row = 0; row < slopes.length; row++, ray++) {
        if (depths[ray] > LIDAR_RANGE) continue;
        const material = surfaces[ray] >> 1;
        const height = LIDAR_HEIGHT + slopes[row] * depths[ray];
        const noise = hash(noiseSeed, column, row);
        // Most pulses pass through a window and never return.
        const isLost =
          noise < 0.8 &&
          isFacade(material) &&
          isWindow(material, eye.x + eye.y + diagonal * depths[ray], height);
        if (isLost) continue;
        const depth = depths[ray] + (noise - 0.5) * RANGE_NOISE;
        const accent = (RAMP_STEPS + material) * 3;
        const color =
          table[accent] > 0 ? accent : 3 * min(RAMP_STEPS - 1, (height * RAMP_STEPS_PER_METRE) | 0);
        points[length] = cos * depth;
        colors[length++] = table[color];
        points[length] = sin * depth;
        colors[length++] = table[color + 1];
        points[length] = slopes[row] * depth;
        colors[length++] = table[color + 2];
      }
    }
    return {points: points.slice(0, length), colors: colors.slice(0, length)};
  }
}
