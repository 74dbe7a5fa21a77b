import {Matrix4} from '@math.gl/core';
import type {Fix} from './read-oxts.js';
import {LIDAR_POSITION} from './streams.js';

/** On the sphere that web maps use, so that a trajectory lies where later poses are drawn. */
const METRES_PER_DEGREE = (6_371_008.8 * Math.PI) / 180;

/** Applies a position, and then roll, pitch and yaw, to a matrix. */
export const applyPose = (
  matrix: Matrix4,
  position: number[],
  [roll, pitch, yaw]: number[]
): Matrix4 => matrix.translate(position).rotateZ(yaw).rotateY(pitch).rotateX(roll);

/** From the vehicle's frame at `then` to its frame at `now`. */
export function getVehicleMotion(now: Fix, then: Fix): Matrix4 {
  const narrowing = Math.cos((now.latitude * Math.PI) / 180);
  const offset = [
    (then.longitude - now.longitude) * METRES_PER_DEGREE * narrowing,
    (then.latitude - now.latitude) * METRES_PER_DEGREE,
    then.altitude - now.altitude
  ];
  const fromWorld = new Matrix4().rotateX(-now.roll).rotateY(-now.pitch).rotateZ(-now.yaw);
  return applyPose(fromWorld, offset, [then.roll, then.pitch, then.yaw]);
}

/** From the lidar's frame at `then` to its frame at `now`. */
export function getLidarMotion(now: Fix, then: Fix): Matrix4 {
  const {x, y, z} = LIDAR_POSITION;
  const fromVehicle = new Matrix4().translate([-x, -y, -z]);
  return fromVehicle.multiplyRight(getVehicleMotion(now, then)).translate([x, y, z]);
}
