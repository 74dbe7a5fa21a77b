/** Who is on the streets. Each newcomer is turned away if it would ever come close to another. */
import {type Claim, clashes, getClaim} from './claims.js';
import type {Placement} from './geometry.js';
import {MATERIAL, type Material} from './materials.js';
import {goStraight, type Motion, moveEgo, type SpeedProfile, TURN_STREET} from './motion.js';
import type {Random} from './random.js';
import * as plan from './street-plan.js';

export type ActorKind = 'car' | 'van' | 'cyclist' | 'pedestrian';
export type Size = {length: number; width: number; height: number};

export type Actor = Size & {
  kind: ActorKind;
  /** Counts from 1 across all kinds. */
  number: number;
  material: Material;
  isParked: boolean;
  move: Motion;
};

export const SIZES: Record<ActorKind, Size> = {
  car: {length: 4.5, width: 1.8, height: 1.5},
  van: {length: 5.4, width: 1.95, height: 2.3},
  cyclist: {length: 1.8, width: 0.6, height: 1.75},
  pedestrian: {length: 0.6, width: 0.6, height: 1.72}
};

const {white, silver, charcoal, blue, red, yellow, teal} = MATERIAL;
const COLORS = [white, white, silver, silver, charcoal, blue, red, yellow, teal];
const STILL: SpeedProfile = [[0, 0]];

class Traffic {
  readonly actors: Actor[] = [];
  readonly #random: Random;
  readonly #seconds: number;
  readonly #claims: Claim[];

  constructor(random: Random, seconds: number) {
    this.#random = random;
    this.#seconds = seconds;
    this.#claims = [getClaim(SIZES.car, moveEgo, seconds)];
  }

  add(kind: ActorKind, start: Placement, profile: SpeedProfile): void {
    const move = goStraight(start, profile);
    const claim = getClaim(SIZES[kind], move, this.#seconds);
    if (this.#claims.some(other => clashes(other, claim))) return;
    this.#claims.push(claim);
    this.#admit(kind, move, false);
  }

  /** Nothing moves in a parking lane, so there is nothing to check. */
  park(kind: ActorKind, at: Placement): void {
    this.#admit(kind, goStraight(at, STILL), true);
  }

  #admit(kind: ActorKind, move: Motion, isParked: boolean): void {
    const {length, width, height} = SIZES[kind];
    const scale = this.#random.between(0.93, 1);
    const material = this.#random.pick(COLORS);
    const number = this.actors.length + 1;
    this.actors.push({
      kind,
      number,
      material,
      isParked,
      move,
      length: length * scale,
      width,
      height: height * scale
    });
  }
}

/** @param seconds How long everyone must keep clear of each other. */
export function makeTraffic(random: Random, seconds: number): Actor[] {
  const traffic = new Traffic(random, seconds);
  const pickVehicle = (): ActorKind => (random.chance(0.15) ? 'van' : 'car');
  addCast(traffic);

  for (const y of plan.AVENUES) {
    const eastward = {x: plan.CITY.west, y, yaw: 0};
    const westward = {x: plan.CITY.east, y, yaw: Math.PI};
    for (const street of [eastward, westward]) {
      for (let distance = 0; distance < 300; distance += random.between(18, y === 0 ? 42 : 80)) {
        traffic.add(pickVehicle(), plan.alongside(street, distance, plan.LANE), [[0, 9]]);
      }
      for (let distance = 30; distance < 260; distance += random.between(40, 80)) {
        traffic.add('cyclist', plan.alongside(street, distance, plan.CYCLE_LANE), [
          [0, random.between(4, 5.5)]
        ]);
      }
    }
  }

  for (const stretch of plan.listStretches()) {
    for (let distance = 19; distance < stretch.length - 18; distance += random.between(6.1, 6.8)) {
      if (random.chance(0.5))
        traffic.park(pickVehicle(), plan.alongside(stretch, distance, plan.PARKING));
    }
    const isOnRoute = stretch.isAvenue ? stretch.y === 0 : stretch.x === TURN_STREET;
    if (isOnRoute) addWalkers(traffic, stretch, random, seconds);
    if (stretch.isAvenue || !stretch.endsAtJunction) continue;
    for (let queued = random.pick([1, 1, 2]), back = 3.4; queued > 0; queued--, back += 6.8) {
      traffic.add(
        pickVehicle(),
        plan.alongside(stretch, stretch.length - plan.STOP_LINE - back, plan.LANE),
        STILL
      );
    }
    const waiting = plan.alongside(
      stretch,
      stretch.length - plan.KERB - 1,
      plan.FOOTPATHS[0] + 0.5
    );
    if (random.chance(0.6)) traffic.add('pedestrian', waiting, STILL);
  }
  return traffic.actors;
}

/** Those whom the drive is about, whatever the seed. */
function addCast(traffic: Traffic): void {
  const {LANE, CYCLE_LANE, FOOTPATHS, CROSS_STREETS} = plan;
  const [east, north, west, south] = [0, Math.PI / 2, Math.PI, -Math.PI / 2];
  // A car to follow, a cyclist to pass, and two vehicles to wait for before the turn.
  traffic.add('car', {x: 19, y: -LANE, yaw: east}, [[0, 9.6]]);
  traffic.add('cyclist', {x: 14, y: -CYCLE_LANE, yaw: east}, [[0, 4.6]]);
  traffic.add('van', {x: 172, y: LANE, yaw: west}, [[0, 9]]);
  traffic.add('car', {x: 189, y: LANE, yaw: west}, [[0, 9]]);
  // People on the crossings, who have left the second by the time of the turn.
  traffic.add('pedestrian', {x: CROSS_STREETS[1] - 5, y: -FOOTPATHS[1], yaw: east}, [[0, 1.3]]);
  traffic.add('pedestrian', {x: TURN_STREET + 11, y: FOOTPATHS[1], yaw: west}, [[0, 1.4]]);
  // After the turn, a cyclist sets off, and a car comes down to the queue at the red light.
  traffic.add('cyclist', {x: TURN_STREET + CYCLE_LANE, y: 20, yaw: north}, [
    [0, 0],
    [10, 0],
    [13, 4.5]
  ]);
  traffic.add('car', {x: TURN_STREET - LANE, y: 76, yaw: south}, [
    [0, 0],
    [10, 0],
    [14, 7],
    [16.5, 7],
    [20.5, 0]
  ]);
}

/** Along an avenue people have a green light too. Along a cross street they stay on their block. */
function addWalkers(
  traffic: Traffic,
  stretch: plan.Stretch,
  random: Random,
  seconds: number
): void {
  for (let count = 0; count < 4; count++) {
    const speed = random.between(1.1, 1.5);
    const margin = stretch.isAvenue ? 0 : plan.FRONTAGE;
    const last = stretch.length - (stretch.isAvenue ? 0 : margin + speed * seconds);
    const distance = random.between(margin, last);
    // Half of them are on the far side, and so walk against the traffic beside them.
    const offset = count % 2 === 0 ? plan.FOOTPATHS[0] : -plan.FOOTPATHS[1];
    traffic.add('pedestrian', plan.alongside(stretch, distance, offset), [[0, speed]]);
  }
}
