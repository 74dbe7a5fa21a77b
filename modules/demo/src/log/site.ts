import type {MapOrigin} from '@xviz-loaders/xviz';
import {type Placement, type Point, place} from '../world/geometry.js';
import {moveEgo} from '../world/motion.js';

/** Puts the world on Earth: the drive starts at the origin, and x and y become east and north. */
export class Site {
  readonly origin: MapOrigin;
  readonly #frame: Placement;

  /** @param heading Degrees clockwise from north. */
  constructor(origin: MapOrigin, heading: number) {
    const yaw = ((90 - heading) * Math.PI) / 180;
    const start = moveEgo(0);
    const [[x, y]] = place({x: 0, y: 0, yaw}, [[start.x, start.y]]);
    this.origin = origin;
    this.#frame = {x: -x, y: -y, yaw};
  }

  toYaw(yaw: number): number {
    const turned = yaw + this.#frame.yaw;
    return Math.atan2(Math.sin(turned), Math.cos(turned));
  }

  /** To the millimetre, which keeps JSON short. */
  toPosition({x, y}: Placement, z: number): [number, number, number] {
    const [[east, north]] = place(this.#frame, [[x, y]]);
    return [round(east), round(north), round(z)];
  }

  toLine(points: Point[], z: number): Float32Array {
    return toVertices(place(this.#frame, points), z);
  }

  toRing(outline: Point[], z: number): Float32Array {
    return this.toLine([...outline, outline[0]], z);
  }
}

export function toVertices(points: Point[], z: number): Float32Array {
  const vertices = new Float32Array(points.length * 3).fill(z);
  for (const [index, point] of points.entries()) {
    vertices[index * 3] = point[0];
    vertices[index * 3 + 1] = point[1];
  }
  return vertices;
}

/** To three decimals, and never -0, which JSON would not bring back. */
export const round = (value: number): number => Math.round(value * 1000) / 1000 + 0;
