import {getBody} from './bodies.js';
import {type City, makeCity} from './city.js';
import type {Placement, Solid} from './geometry.js';
import {Random} from './random.js';
import {type Actor, makeTraffic} from './traffic.js';

export type World = {seed: number; city: City; actors: Actor[]};

export function makeWorld(seed: number, seconds: number): World {
  const random = new Random(seed);
  return {seed, city: makeCity(random), actors: makeTraffic(random, seconds)};
}

export const getRange = (from: Placement, to: {x: number; y: number}): number =>
  Math.sqrt((to.x - from.x) ** 2 + (to.y - from.y) ** 2);

/** What is within `range` of a place at a time. Vehicles and people matter at shorter range. */
export function getSolids(
  {city, actors}: World,
  time: number,
  from: Placement,
  range: number,
  actorRange: number
): Solid[] {
  const solids = city.solids.filter(solid => getRange(from, solid) - solid.radius < range);
  for (const actor of actors) {
    const at = actor.move(time);
    const distance = getRange(from, at);
    if (distance < actorRange) solids.push(...getBody(actor, at, distance));
  }
  return solids;
}
