/** The solids that an actor is made of, all within its box. */
import type {Placement, Point, Solid} from './geometry.js';
import {box, ellipsoid, place, prism, rectangle, roundedBox} from './geometry.js';
import {MATERIAL, type Material} from './materials.js';
import type {Progress} from './motion.js';
import type {Actor} from './traffic.js';

type AddPart = (outline: Point[], bottom: number, top: number, material: Material) => void;

const GLASS_LAYERS = 3;

function addVehicle(add: AddPart, {kind, length, width, height, material}: Actor): void {
  const [end, side] = [length / 2, width / 2];
  const waist = kind === 'van' ? 1.25 : 0.92;
  add(roundedBox(length - 0.06, width - 0.04, 0.22, 1), 0.28, waist, material);
  if (kind === 'van') {
    add(rectangle(0.05 - end, 0.05 - side, end - 1.9, side - 0.05), waist, height, material);
    add(
      rectangle(end - 1.9, 0.1 - side, end - 0.9, side - 0.1),
      waist,
      height - 0.35,
      MATERIAL.glass
    );
    add(
      rectangle(end - 1.9, 0.08 - side, end - 1, side - 0.08),
      height - 0.35,
      height - 0.2,
      material
    );
  } else {
    // Layers that shrink towards the roof stand for the slope of the windows.
    for (let layer = 0; layer <= GLASS_LAYERS; layer++) {
      const rise = layer / GLASS_LAYERS;
      const step = (height - 0.06 - waist) / GLASS_LAYERS;
      const halfWidth = side - 0.1 - 0.16 * rise;
      const outline = rectangle(
        0.55 - end + 0.55 * rise,
        -halfWidth,
        end - 1.2 - 0.7 * rise,
        halfWidth
      );
      const bottom = waist + layer * step;
      add(
        outline,
        bottom,
        Math.min(height, bottom + step),
        layer < GLASS_LAYERS ? MATERIAL.glass : material
      );
    }
  }
  add(box(length, width), 0, 0.02, MATERIAL.shadow);
  for (const y of [-1, 1]) {
    for (const axle of [0.85 - end, end - 0.85]) {
      add(
        rectangle(axle - 0.33, y * side, axle + 0.33, y * (side - 0.25)),
        0.14,
        0.52,
        MATERIAL.rubber
      );
      add(rectangle(axle - 0.2, y * side, axle + 0.2, y * (side - 0.25)), 0, 0.65, MATERIAL.rubber);
    }
    const [outer, inner] = [y * (side - 0.2), y * (side - 0.55)];
    add(rectangle(-end, outer, 0.1 - end, inner), 0.68, 0.83, MATERIAL.redLight);
    add(rectangle(end - 0.1, outer, end, inner), 0.62, 0.77, MATERIAL.whitePaint);
  }
  add(box(length, width - 0.5), 0.28, 0.44, MATERIAL.metal);
}

export function getBody(actor: Actor, at: Placement & Progress): Solid[] {
  const solids: Solid[] = [];
  const add: AddPart = (outline, ...rest) => solids.push(prism(place(at, outline), ...rest));
  const {kind, height, material} = actor;
  if (kind === 'car' || kind === 'van') {
    addVehicle(add, actor);
    return solids;
  }
  const isRiding = kind === 'cyclist';
  const stride = 0.18 * Math.sin(at.distance * (isRiding ? 1.5 : 4.2));
  for (const side of [-1, 1]) {
    const x = side * stride;
    add(
      rectangle(x - 0.08, side * 0.03, x + 0.08, side * 0.19),
      isRiding ? 0.3 : 0,
      0.9,
      MATERIAL.charcoal
    );
    if (isRiding) add(rectangle(side * 0.2, -0.03, side * 0.82, 0.03), 0, 0.68, MATERIAL.rubber);
  }
  if (isRiding) add(rectangle(0.42, -0.28, 0.48, 0.28), 0.98, 1.04, MATERIAL.metal);
  add(roundedBox(0.3, 0.5, 0.08, 1), 0.88, height - 0.25, material);
  solids.push(
    ellipsoid(at, 0.115, height - 0.27, height, isRiding ? MATERIAL.white : MATERIAL.skin)
  );
  return solids;
}
