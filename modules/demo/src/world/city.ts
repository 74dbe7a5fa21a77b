/** All that stands still. The map and the sensors are both made from this, so they agree. */
import {
  box,
  ellipsoid,
  type Placement,
  type Point,
  place,
  prism,
  rectangle,
  roundedBox,
  type Solid
} from './geometry.js';
import {MATERIAL, type Material} from './materials.js';
import type {Random} from './random.js';
import * as plan from './street-plan.js';

export type LaneLine = {ends: Point[]; kind: 'center' | 'edge' | 'stop'};

export type City = {
  solids: Solid[];
  blocks: Point[][];
  buildings: Point[][];
  lawns: Point[][];
  cycleLanes: Point[][];
  stripes: Point[][];
  laneLines: LaneLine[];
  lights: (Placement & {isGreen: boolean})[];
};

export const LINE_WIDTHS = {center: 0.14, edge: 0.12, stop: 0.45};

const FACADES = [
  MATERIAL.brick,
  MATERIAL.sandstone,
  MATERIAL.concrete,
  MATERIAL.brownstone,
  MATERIAL.limestone
];
const PAINT_HEIGHT = 0.01;

export function makeCity(random: Random): City {
  const city: City = {
    solids: [],
    blocks: [],
    buildings: [],
    lawns: [],
    cycleLanes: [],
    stripes: [],
    laneLines: [],
    lights: []
  };
  for (const [column, east] of plan.X_EDGES.slice(1).entries()) {
    for (const [row, north] of plan.Y_EDGES.slice(1).entries()) {
      addBlock(city, [plan.X_EDGES[column], plan.Y_EDGES[row]], [east, north], random);
    }
  }
  for (const stretch of plan.listStretches()) {
    addMarkings(city, stretch);
    addFurniture(city, stretch, random);
  }
  return city;
}

/** Cuts a frontage into lots of uneven width. */
function divide(start: number, end: number, random: Random): Point[] {
  const count = Math.round((end - start) / 14);
  const cuts = Array.from({length: count + 1}, (_, index) => {
    const shift = index % count === 0 ? 0 : random.between(-0.22, 0.22);
    return start + ((end - start) * (index + shift)) / count;
  });
  return cuts.slice(1).map((cut, index) => [cuts[index], cut]);
}

function addBlock(city: City, [west, south]: Point, [east, north]: Point, random: Random): void {
  const middle = {x: (west + east) / 2, y: (south + north) / 2, yaw: 0};
  const kerb = place(
    middle,
    roundedBox(east - west - 2 * plan.KERB, north - south - 2 * plan.KERB, 2.5, 4)
  );
  city.blocks.push(kerb);
  city.solids.push(prism(kerb, 0, plan.KERB_HEIGHT, MATERIAL.pavement));

  const columns = divide(west + plan.FRONTAGE, east - plan.FRONTAGE, random);
  const rows = divide(south + plan.FRONTAGE, north - plan.FRONTAGE, random);
  for (const [column, [x0, x1]] of columns.entries()) {
    for (const [row, [y0, y1]] of rows.entries()) {
      if (column % (columns.length - 1) !== 0 && row % (rows.length - 1) !== 0) continue;
      const inset = random.pick([0, 0, 0.3, 0.6, 1.2]);
      const lot = rectangle(x0 + inset, y0 + inset, x1 - inset, y1 - inset);
      if (random.chance(0.1)) {
        city.lawns.push(lot);
        city.solids.push(prism(lot, 0, plan.KERB_HEIGHT + 0.05, MATERIAL.grass));
        for (const side of [-1, 1]) {
          addTree(
            city,
            {x: (x0 + x1) / 2 + side * 2.6, y: (y0 + y1) / 2 + random.between(-3, 3), yaw: 0},
            random
          );
        }
      } else {
        city.buildings.push(lot);
        const storeys = random.pick([2, 3, 3, 4, 5, 6, 9]);
        city.solids.push(prism(lot, 0, 4.4 + 3.3 * storeys, random.pick(FACADES)));
      }
    }
  }
}

function addMarkings(city: City, stretch: plan.Stretch): void {
  const [start, end] = [plan.STOP_LINE, stretch.length - plan.STOP_LINE];
  const paint = (outline: Point[], material: Material, height = PAINT_HEIGHT): Point[] => {
    const placed = place(stretch, outline);
    city.solids.push(prism(placed, 0, height, material));
    return placed;
  };
  const addLine = (kind: LaneLine['kind'], [x0, y0]: Point, [x1, y1]: Point): void => {
    const [dx, dy] = x0 === x1 ? [LINE_WIDTHS[kind] / 2, 0] : [0, LINE_WIDTHS[kind] / 2];
    paint(
      rectangle(x0 - dx, y0 - dy, x1 + dx, y1 + dy),
      kind === 'center' ? MATERIAL.yellowPaint : MATERIAL.whitePaint
    );
    city.laneLines.push({
      kind,
      ends: place(stretch, [
        [x0, y0],
        [x1, y1]
      ])
    });
  };

  addLine('center', [start, -0.15], [end, -0.15]);
  addLine('edge', [start, -plan.CYCLE_LANE_EDGE], [end, -plan.CYCLE_LANE_EDGE]);
  for (let x = start; x + 3 < end; x += 6)
    addLine('edge', [x, -plan.LANE_EDGE], [x + 3, -plan.LANE_EDGE]);
  const cycleLane = rectangle(start, -plan.LANE_EDGE - 0.15, end, -plan.CYCLE_LANE_EDGE + 0.15);
  city.cycleLanes.push(paint(cycleLane, MATERIAL.cycleLane, PAINT_HEIGHT / 2));
  if (!stretch.endsAtJunction) return;

  addLine('stop', [end, -0.1], [end, -plan.CYCLE_LANE_EDGE]);
  for (let stripe = -5.5; stripe <= 5.5; stripe++) {
    const y = stripe * 1.15;
    city.stripes.push(
      paint(rectangle(end + 1.2, y - 0.28, end + 4.2, y + 0.28), MATERIAL.whitePaint)
    );
  }
}

function addTree(city: City, at: Placement, random: Random): void {
  const radius = random.between(1.6, 2.3);
  const bottom = random.between(2.7, 3.2);
  city.solids.push(
    prism(place(at, box(0.28, 0.28)), 0, bottom + 1, MATERIAL.bark),
    ellipsoid(at, radius, bottom, bottom + radius * random.between(1.8, 2.3), MATERIAL.leaves)
  );
}

function addFurniture(city: City, stretch: plan.Stretch, random: Random): void {
  const add = (
    at: Placement,
    outline: Point[],
    bottom: number,
    top: number,
    material = MATERIAL.metal
  ): void => {
    city.solids.push(prism(place(at, outline), bottom, top, material));
  };
  const addMast = (at: Placement, height: number, reach: number): void => {
    add(at, box(0.18, 0.18), 0, height);
    add(at, rectangle(-0.06, 0, 0.06, reach), height - 0.12, height);
  };
  for (let distance = 18, index = 0; distance < stretch.length - 16; distance += 9, index++) {
    const at = plan.alongside(stretch, distance, plan.FURNITURE);
    if (index % 3 === 1) {
      addMast(at, 7.5, 2);
      add(at, rectangle(-0.15, 1.5, 0.15, 2.2), 7.25, 7.4, MATERIAL.silver);
    } else if (random.chance(0.75)) {
      addTree(city, at, random);
    }
  }
  if (!stretch.endsAtJunction) return;

  const isGreen = stretch.isAvenue;
  const mast = plan.alongside(stretch, stretch.length - plan.FRONTAGE - 0.5, plan.FURNITURE);
  const head = plan.alongside(mast, 0, plan.LANE + 1 - plan.FURNITURE);
  addMast(mast, 5.9, plan.FURNITURE - plan.LANE - 1);
  add(head, box(0.3, 0.42), 4.8, 5.95, MATERIAL.rubber);
  const lamp = isGreen ? 4.88 : 5.57;
  add(
    head,
    rectangle(-0.2, -0.15, -0.15, 0.15),
    lamp,
    lamp + 0.3,
    isGreen ? MATERIAL.greenLight : MATERIAL.redLight
  );
  city.lights.push({...head, isGreen});
}
