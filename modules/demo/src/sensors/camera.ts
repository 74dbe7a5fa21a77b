import type {Placement, Solid} from '../world/geometry.js';
import {isFacade, isWindow, MATERIAL, MATERIAL_COLORS} from '../world/materials.js';
import type {View} from '../world/world.js';
import {encodePNG} from './encode-png.js';
import {NO_HIT, RayCaster} from './ray-caster.js';

// Looked up once, since in a sandbox such as Jest's each use of a global is slow.
const {min} = Math;

export const CAMERA = {width: 480, height: 240};

const MOUNT_HEIGHT = 1.6;
const FOCAL_LENGTH = 330;
const HORIZON_ROW = 142;

export const CAMERA_VIEW: View = {
  range: 170,
  smallestAngle: 1.5 / FOCAL_LENGTH,
  halfAngle: Math.atan(CAMERA.width / 2 / FOCAL_LENGTH)
};

/** A palette entry for each of 4 levels of haze on each surface, and the last 16 for the sky. */
const HAZE = [0, 0.12, 0.28, 0.5];
const SKY_STEPS = 16;
const FIRST_SKY = 256 - SKY_STEPS;
const HORIZON_COLOR = [214, 226, 238];
const ZENITH_COLOR = [116, 166, 224];
const SHADE = [0.66, 0.68, 0.76];

const mix = (from: number[], to: number[], part: number): number[] =>
  from.map((value, channel) => value + (to[channel] - value) * part);

function makePalette(): Uint8Array {
  const palette = new Uint8Array(256 * 3);
  const surfaces = MATERIAL_COLORS.flatMap((color, material) => {
    const lit = [color >> 16, (color >> 8) & 255, color & 255];
    const glows = material === MATERIAL.redLight || material === MATERIAL.greenLight;
    return [lit, glows ? lit : lit.map((value, channel) => value * SHADE[channel])];
  });
  palette.set(surfaces.flatMap(color => HAZE.flatMap(haze => mix(color, HORIZON_COLOR, haze))));
  for (let step = 0; step < SKY_STEPS; step++) {
    palette.set(mix(HORIZON_COLOR, ZENITH_COLOR, step / SKY_STEPS), (FIRST_SKY + step) * 3);
  }
  return palette;
}

/** A pinhole camera that looks straight ahead. */
export class Camera {
  readonly #palette = makePalette();
  readonly #rows = new Uint8Array((CAMERA.width + 1) * CAMERA.height);
  readonly #caster = new RayCaster({
    height: MOUNT_HEIGHT,
    angles: Float64Array.from({length: CAMERA.width}, (_, index) =>
      Math.atan((index + 0.5 - CAMERA.width / 2) / FOCAL_LENGTH)
    ),
    slopes: Float64Array.from(
      {length: CAMERA.height},
      (_, index) => (index + 0.5 - CAMERA.height + HORIZON_ROW) / FOCAL_LENGTH
    ),
    isPlanar: true
  });

  /** The picture, as a PNG file. */
  capture(eye: Placement, solids: Solid[]): Uint8Array {
    this.#caster.cast(eye, solids);
    const {grid, depths, surfaces, stepsX, stepsY} = this.#caster;
    const {slopes} = grid;
    const {width, height} = CAMERA;
    const rows = this.#rows;
    for (let column = 0, ray = 0; column < width; column++) {
      const diagonal = stepsX[column] + stepsY[column];
      // Rays count from the right and from below, and pixels the other way.
      let pixel = rows.length - 1 - column;
      for (let row = 0; row < height; row++, ray++, pixel -= width + 1) {
        const depth = depths[ray];
        if (depth === NO_HIT) {
          rows[pixel] = FIRST_SKY + min(SKY_STEPS - 1, slopes[row] * 38);
          continue;
        }
        let surface = surfaces[ray];
        const material = surface >> 1;
        if (
          isFacade(material) &&
          isWindow(material, eye.x + eye.y + diagonal * depth, MOUNT_HEIGHT + slopes[row] * depth)
        ) {
          surface = MATERIAL.window * 2 + (surface & 1);
        }
        rows[pixel] =
          surface * HAZE.length + (depth < 45 ? 0 : depth < 75 ? 1 : depth < 115 ? 2 : 3);
      }
    }
    return encodePNG(rows, width, this.#palette);
  }
}
