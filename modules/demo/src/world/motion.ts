/** Movement in closed form, so that any time can be asked for without stepping up to it. */
import type {Placement} from './geometry.js';
import {alongside, CROSS_STREETS, LANE} from './street-plan.js';

export type Progress = {distance: number; speed: number; acceleration: number};
export type Motion = (time: number) => Placement & Progress;

/** Speeds at times, from time 0. The speed eases from each to the next, and keeps the last. */
export type SpeedProfile = [time: number, speed: number][];

function getProgress(profile: SpeedProfile, time: number): Progress {
  let distance = 0;
  for (let index = 1; index < profile.length; index++) {
    const [[start, from], [end, to]] = [profile[index - 1], profile[index]];
    const [span, change] = [end - start, to - from];
    const part = Math.min(1, (time - start) / span);
    distance += span * (from * part + change * (part ** 3 - part ** 4 / 2));
    if (time < end) {
      const speed = from + change * part ** 2 * (3 - 2 * part);
      return {distance, speed, acceleration: (6 * change * part * (1 - part)) / span};
    }
  }
  const [end, speed] = profile[profile.length - 1];
  return {distance: distance + speed * (time - end), speed, acceleration: 0};
}

export function goStraight(start: Placement, profile: SpeedProfile): Motion {
  return time => {
    const {distance, speed, acceleration} = getProgress(profile, time);
    const {x, y, yaw} = alongside(start, distance, 0);
    return {x, y, yaw, distance, speed, acceleration};
  };
}

export const TURN_STREET = CROSS_STREETS[2];
const TURN_RADIUS = 10;
export const TURN_START = TURN_STREET + LANE - TURN_RADIUS;
export const TURN_END = TURN_START + (TURN_RADIUS * Math.PI) / 2;

/** It cruises, slows to let oncoming traffic pass, and pulls away through the turn. */
const EGO_SPEEDS: SpeedProfile = [
  [0, 8.5],
  [2.5, 10],
  [6.55, 10],
  [11.3, 0.6],
  [11.7, 0.6],
  [14.5, 5.2],
  [15.5, 5.2],
  [19, 9]
];

/** The vehicle's lane: along the avenue, then left into a cross street. */
export function getRoutePlace(distance: number): Placement {
  const yaw = Math.min(Math.PI / 2, Math.max(0, (distance - TURN_START) / TURN_RADIUS));
  return {
    x: Math.min(distance, TURN_START) + TURN_RADIUS * Math.sin(yaw),
    y: -LANE + TURN_RADIUS * (1 - Math.cos(yaw)) + Math.max(0, distance - TURN_END),
    yaw
  };
}

export const moveEgo: Motion = time => {
  const progress = getProgress(EGO_SPEEDS, time);
  return {...getRoutePlace(progress.distance), ...progress};
};
