/** The little algebra that poses need. math.gl's Matrix4 alone is larger than this package. */
import type {Pose} from '@xviz-loaders/xviz';

/** Sixteen numbers, column-major. */
export type Matrix = number[];

/** x, y and z, or longitude, latitude and altitude. */
export type Position = [number, number, number];

/** The length of the equator in deck.gl, which we must match to land where it draws. */
const EQUATOR_METERS = 40.03e6;
const RADIANS = Math.PI / 180;

export const identity = (): Matrix => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** Rolls about x, then pitches about y, then yaws about z, then moves. */
export function poseToMatrix(pose: Partial<Pose>): Matrix {
  const {x = 0, y = 0, z = 0, roll = 0, pitch = 0, yaw = 0} = pose;
  const [sinR, cosR] = [Math.sin(roll), Math.cos(roll)];
  const [sinP, cosP] = [Math.sin(pitch), Math.cos(pitch)];
  const [sinY, cosY] = [Math.sin(yaw), Math.cos(yaw)];
  // biome-ignore format: one column on each line
  return [
    cosY * cosP, sinY * cosP, 0 - sinP, 0,
    cosY * sinP * sinR - sinY * cosR, sinY * sinP * sinR + cosY * cosR, cosP * sinR, 0,
    cosY * sinP * cosR + sinY * sinR, sinY * sinP * cosR - cosY * sinR, cosP * cosR, 0,
    x, y, z, 1
  ];
}

/** The transform that applies `inner` first. */
export function multiply(outer: Matrix, inner: Matrix): Matrix {
  return outer.map((_, index) => {
    const row = index % 4;
    let sum = 0;
    for (let k = 0; k < 4; k++) sum += outer[4 * k + row] * inner[index - row + k];
    return sum;
  });
}

/** Longitude, latitude and altitude of a point that is metres east, north and up of `origin`. */
export function addMeters(origin: Position, [east, north, up]: Position): Position {
  const latitude = origin[1] * RADIANS;
  const scale = (2 * Math.PI) / EQUATOR_METERS / Math.cos(latitude);
  // Meridians draw together towards the pole, so the same metres east span more longitude there.
  const turn = east * scale * (1 + north * scale * Math.sin(latitude));
  const mercatorY = Math.asinh(Math.tan(latitude)) + north * scale;
  return [origin[0] + turn / RADIANS, Math.atan(Math.sinh(mercatorY)) / RADIANS, origin[2] + up];
}
