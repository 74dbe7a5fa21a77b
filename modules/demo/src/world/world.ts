import {getBody} from './bodies.js';
import {type City, makeCity} from './city.js';
import type {Placement, Solid} from './geometry.js';
import {Random} from './random.js';
import {type Actor, makeTraffic} from './traffic.js';

export type World = {
  city: City;
  actors: Actor[];
  /** The bodies of parked vehicles, once they have been seen. */
  parked: Map<Actor, Solid[]>;
};

/** What a sensor can see. */
export type View = {
  range: number;
  /** Radians to each side of straight ahead. */
  halfAngle: number;
  /** What spans fewer radians is left out, since hardly a ray would hit it. */
  smallestAngle: number;
};

const ACTOR_RANGE = 110;

export function makeWorld(seed: number, seconds: number): World {
  const random = new Random(seed);
  return {city: makeCity(random), actors: makeTraffic(random, seconds), parked: new Map()};
}

export const getRange = (from: Placement, to: {x: number; y: number}): number =>
  Math.sqrt((to.x - from.x) ** 2 + (to.y - from.y) ** 2);

/** What a sensor at `eye` may see at a time. */
export function getSolids(world: World, time: number, eye: Placement, view: View): Solid[] {
  const [cos, sin] = [Math.cos(eye.yaw), Math.sin(eye.yaw)];
  const [edgeCos, edgeSin] = [Math.cos(view.halfAngle), Math.sin(view.halfAngle)];
  const isInView = (at: {x: number; y: number}, radius: number, height: number): boolean => {
    const range = getRange(eye, at);
    if (range - radius > view.range || Math.max(2 * radius, height) < range * view.smallestAngle)
      return false;
    const ahead = (at.x - eye.x) * cos + (at.y - eye.y) * sin;
    const aside = Math.abs((at.y - eye.y) * cos - (at.x - eye.x) * sin);
    return view.halfAngle >= Math.PI || aside * edgeCos - ahead * edgeSin < radius;
  };
  const isVisible = (solid: Solid): boolean =>
    isInView(solid, solid.radius, solid.top - solid.bottom);

  const solids = world.city.solids.filter(isVisible);
  for (const actor of world.actors) {
    const at = actor.move(time);
    if (getRange(eye, at) > ACTOR_RANGE || !isInView(at, actor.length, actor.height)) continue;
    const body = world.parked.get(actor) ?? getBody(actor, at);
    if (actor.isParked) world.parked.set(actor, body);
    for (const solid of body) if (isVisible(solid)) solids.push(solid);
  }
  return solids;
}
