import {type Placement, toWorldPosition} from '@xviz-loaders/stream-buffer';
import type {FloatArray} from '@xviz-loaders/xviz';
import {isFiniteVertex} from '../geometry/record-writer.js';

/** As deck.gl has it. */
const METERS_PER_DEGREE = 40.03e6 / 360;

/** Takes a vertex less `reference` to metres in the vehicle's axes. Floats can do that exactly. */
export type VehicleTransform = {matrix: number[]; reference: number[]};

/**
 * Where the points of a stream are for a vehicle. The two may have different map origins, or one may
 * be in degrees, so the transform is measured at the first point and not multiplied out.
 */
export function getVehicleTransform(
  positions: FloatArray,
  placement: Placement,
  vehicle: Placement
): VehicleTransform {
  let first = 0;
  while (3 * first < positions.length && !isFiniteVertex(positions, first)) first++;
  const reference = [0, 1, 2].map(axis => Math.fround(positions[3 * first + axis] ?? 0));

  const center = toWorldPosition(vehicle, [0, 0, 0]);
  const east = METERS_PER_DEGREE * Math.cos((center[1] * Math.PI) / 180);
  const isFlat = vehicle.coordinateSystem === 'cartesian';
  const scales = isFlat ? [1, 1, 1] : [east, METERS_PER_DEGREE, 1];
  const axes = vehicle.modelMatrix;
  const locate = (vertex: number[]): number[] => {
    const [x, y, z] = toWorldPosition(placement, vertex).map((v, i) => (v - center[i]) * scales[i]);
    return [0, 4, 8].map(axis => axes[axis] * x + axes[axis + 1] * y + axes[axis + 2] * z);
  };

  const origin = locate(reference);
  const columns = [0, 1, 2].flatMap(axis => {
    const step = placement.coordinateSystem === 'lnglat' && axis < 2 ? 1e-4 : 10;
    const moved = locate(reference.with(axis, reference[axis] + step));
    return [...moved.map((value, i) => (value - origin[i]) / step), 0];
  });
  return {matrix: [...columns, ...origin, 1], reference: [...reference, 0]};
}
