/** What the viewer adds to a log: a grid on the ground, and an arrow for each vehicle. */
import {COORDINATE_SYSTEM, type Layer} from '@deck.gl/core';
import {LineLayer} from '@deck.gl/layers';
import {StreamPlacer, toWorldPosition, type XVIZFrame} from '@xviz-loaders/stream-buffer';
import type {Anchor} from './camera.js';

type Position = [number, number, number];
type Line = {sourcePosition: Position; targetPosition: Position; alpha?: number};

const CELLS = 16;
const METERS_PER_DEGREE = 40.03e6 / 360;
const ARROW: Position[] = [
  [1.3, 0, 0.4],
  [-0.9, 0.7, 0.4],
  [-0.35, 0, 0.4],
  [-0.9, -0.7, 0.4]
];

/** Cells of one unit, as short lines that fade towards the rim. */
const GRID: readonly Line[] = Array.from({length: (2 * CELLS) ** 2}).flatMap((_, index): Line[] => {
  const [x, y] = [(index % (2 * CELLS)) - CELLS, Math.floor(index / (2 * CELLS)) - CELLS];
  const alpha = 44 * (1 - Math.hypot(x + 0.5, y) / CELLS);
  if (alpha <= 0) return [];
  return [
    {sourcePosition: [x, y, 0], targetPosition: [x + 1, y, 0], alpha},
    {sourcePosition: [y, x, 0], targetPosition: [y, x + 1, 0], alpha}
  ];
});

/** A grid that is fixed to the ground, and follows the anchor by whole cells. */
export function createGrid({position: [x, y, z], isOnMap, reach}: Anchor): Layer {
  const cell = 10 ** Math.round(Math.log10(reach / 5));
  const snap = (value: number, step: number): number => Math.round(value / step) * step;
  const north = cell / METERS_PER_DEGREE;
  // By a rounded latitude, or the grid would slide sideways as the vehicle goes north.
  const east = north / Math.cos((snap(y, 0.1) * Math.PI) / 180);
  const [width, depth] = isOnMap ? [east, north] : [cell, cell];
  const corner: Position = [snap(x, width), snap(y, depth), z];
  const shift: Position = isOnMap ? [0, 0, 0] : corner;
  return new LineLayer<Line>({
    id: 'grid',
    data: GRID,
    getColor: ({alpha}) => [130, 155, 195, alpha ?? 0],
    coordinateSystem: isOnMap ? COORDINATE_SYSTEM.METER_OFFSETS : COORDINATE_SYSTEM.CARTESIAN,
    coordinateOrigin: isOnMap ? corner : [0, 0, 0],
    modelMatrix: [cell, 0, 0, 0, 0, cell, 0, 0, 0, 0, 1, 0, ...shift, 1],
    // A pose is seldom at the height of the road, so the grid lies behind everything.
    parameters: {depthWriteEnabled: false}
  });
}

/** An arrow at each pose that is not a part of another. */
export function createArrows(frame: XVIZFrame, {reach}: Anchor, origin: Position | null): Layer {
  const placer = new StreamPlacer({origin});
  const size = Math.min(1, reach / 25);
  const data = Object.keys(frame.poses)
    .filter(name => name === frame.vehiclePoseStream || !frame.links[name])
    .flatMap(name => {
      const placement = placer.getPlacement(frame, name);
      const corners = ARROW.map(corner =>
        toWorldPosition(
          placement,
          corner.map(value => value * size)
        )
      );
      return corners.map((sourcePosition, at) => ({
        sourcePosition,
        targetPosition: corners[(at + 1) % corners.length]
      }));
    });
  return new LineLayer<Line>({id: 'vehicles', data, getColor: [235, 242, 252], getWidth: 2});
}
