import type {Link, Pose} from '@xviz-loaders/xviz';
import {followLinks, getOrigin} from '../placement/follow-links.js';
import {addMeters, type Matrix, type Position} from '../placement/matrix.js';

export const PRIMARY_POSE = '/vehicle_pose';

/** Where the primary vehicle is. Without a pose, it counts as standing at the origin. */
export type VehicleState = {
  /** The name of the primary vehicle's pose stream. */
  vehiclePoseStream: string;
  vehiclePose: Pose | null;
  /** The vehicle's map origin as longitude, latitude and altitude, or else that of another pose. */
  origin: Position | null;
  /** From the vehicle's axes to metres from `origin`, through any links. Column-major. */
  vehicleRelativeTransform: Matrix;
  /** The vehicle's longitude, latitude and altitude. A missing origin counts as 0, 0, 0. */
  trackPosition: Position;
  /** Degrees anticlockwise from east. */
  heading: number;
};

export function locateVehicle(
  poses: Record<string, Pose>,
  links: Record<string, Link>,
  name: string
): VehicleState {
  const vehiclePose = poses[name] ?? null;
  const chain = followLinks({poses, links}, name);
  const {matrix} = chain;
  // By name, so that the choice does not depend on the order in which poses arrived.
  const findOrigin = (): Position | null =>
    Object.keys(poses)
      .sort()
      .map(other => getOrigin(poses[other]))
      .find(Boolean) ?? null;
  const origin = chain.origin ?? findOrigin();
  const yaw = links[name] ? Math.atan2(matrix[1], matrix[0]) : (vehiclePose?.yaw ?? 0);
  return {
    vehiclePoseStream: name,
    vehiclePose,
    origin,
    vehicleRelativeTransform: matrix,
    trackPosition: addMeters(origin ?? [0, 0, 0], [matrix[12], matrix[13], matrix[14]]),
    heading: (yaw / Math.PI) * 180
  };
}
