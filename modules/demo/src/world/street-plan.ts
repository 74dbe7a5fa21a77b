/** The grid of streets. The avenues have a green light throughout, and the cross streets a red. */
import type {Placement} from './geometry.js';

/** The x of each cross street, and the y of each avenue. */
export const CROSS_STREETS = [-48, 24, 96, 168];
export const AVENUES = [0, 96];
export const CITY = {west: -120, east: 240, south: -72, north: 168};

/** Distances from the middle of a street. */
export const LANE = 1.7;
export const LANE_EDGE = 3.4;
export const CYCLE_LANE = 4.2;
export const CYCLE_LANE_EDGE = 5;
export const PARKING = 6.1;
export const KERB = 7.2;
export const FURNITURE = 7.9;
export const FOOTPATHS = [9.1, 10.2];
export const FRONTAGE = 11.2;
export const STOP_LINE = 12.4;

export const KERB_HEIGHT = 0.15;

/**
 * One direction of a street, from one junction's middle to the next. In its frame, traffic drives
 * along x and keeps to negative y.
 */
export type Stretch = Placement & {length: number; isAvenue: boolean; endsAtJunction: boolean};

export const X_EDGES = [CITY.west, ...CROSS_STREETS, CITY.east];
export const Y_EDGES = [CITY.south, ...AVENUES, CITY.north];

export function listStretches(): Stretch[] {
  const along = (edges: number[], offset: number, isAvenue: boolean): Stretch[] =>
    edges.slice(1).flatMap((end, index) => {
      const start = edges[index];
      const from = (at: number, turn: number, endsAtJunction: boolean): Stretch => ({
        x: isAvenue ? at : offset,
        y: isAvenue ? offset : at,
        yaw: turn + (isAvenue ? 0 : Math.PI / 2),
        length: end - start,
        isAvenue,
        endsAtJunction
      });
      return [from(start, 0, index < edges.length - 2), from(end, Math.PI, index > 0)];
    });
  return [
    ...AVENUES.flatMap(y => along(X_EDGES, y, true)),
    ...CROSS_STREETS.flatMap(x => along(Y_EDGES, x, false))
  ];
}

/** A place `distance` along a stretch and `offset` to the right of its middle, facing as it does. */
export function alongside({x, y, yaw}: Placement, distance: number, offset: number): Placement {
  const cos = Math.cos(yaw);
  const sin = Math.sin(yaw);
  return {x: x + distance * cos + offset * sin, y: y + distance * sin - offset * cos, yaw};
}
