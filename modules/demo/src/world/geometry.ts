/** The world is in metres, with x along the street where the drive starts, y to its left and z up. */
import type {Material} from './materials.js';

export type Point = [x: number, y: number];

export type Placement = {x: number; y: number; yaw: number};

/** What rays can hit: an upright prism, or the ellipsoid inside one. */
export type Solid = {
  /** Convex and counterclockwise. */
  outline: Point[];
  bottom: number;
  top: number;
  material: Material;
  /** The middle of the outline, and the radius of a circle around it. */
  x: number;
  y: number;
  radius: number;
  isRound: boolean;
};

/** From a frame at `placement` to the world. */
export function place({x, y, yaw}: Placement, points: Point[]): Point[] {
  const cos = Math.cos(yaw);
  const sin = Math.sin(yaw);
  return points.map(point => [
    x + point[0] * cos - point[1] * sin,
    y + point[0] * sin + point[1] * cos
  ]);
}

/** Two opposite corners, in any order. */
export function rectangle(x0: number, y0: number, x1: number, y1: number): Point[] {
  const west = Math.min(x0, x1);
  const east = Math.max(x0, x1);
  const south = Math.min(y0, y1);
  const north = Math.max(y0, y1);
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north]
  ];
}

/** A rectangle around the origin. */
export const box = (length: number, width: number): Point[] =>
  rectangle(-length / 2, -width / 2, length / 2, width / 2);

/** A rectangle around the origin, whose corners are arcs of `steps` edges. */
export function roundedBox(length: number, width: number, radius: number, steps: number): Point[] {
  return box(length - 2 * radius, width - 2 * radius).flatMap(([x, y], corner) =>
    Array.from({length: steps + 1}, (_, step): Point => {
      const angle = ((corner + 2 + step / steps) * Math.PI) / 2;
      return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    })
  );
}

export function prism(outline: Point[], bottom: number, top: number, material: Material): Solid {
  let x = 0;
  let y = 0;
  let farthest = 0;
  for (const point of outline) {
    x += point[0] / outline.length;
    y += point[1] / outline.length;
  }
  for (const point of outline)
    farthest = Math.max(farthest, (point[0] - x) ** 2 + (point[1] - y) ** 2);
  return {outline, bottom, top, material, x, y, radius: Math.sqrt(farthest), isRound: false};
}

export function ellipsoid(
  at: Placement,
  radius: number,
  bottom: number,
  top: number,
  material: Material
): Solid {
  const solid = prism(place(at, box(2 * radius, 2 * radius)), bottom, top, material);
  solid.radius = radius;
  solid.isRound = true;
  return solid;
}
