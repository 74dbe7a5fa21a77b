import {COORDINATE_SYSTEM, type LayerProps} from '@deck.gl/core';
import {Buffer, type Device} from '@luma.gl/core';
import type {VehicleTransform} from '../scene/vehicle-transform.js';
import type {Shape} from './shape.js';

/** The uniforms of a shape. `anchor` is the coarse translation, the opacity and the grid. */
export const SHAPE_BLOCK = /* glsl */ `\
layout(std140) uniform shapeUniforms {
  mat4 transform;
  mat4 toVehicle;
  vec4 anchor;
  vec4 reference;
  vec4 limits;
  vec4 settings;
  vec4 color;
} shape;
`;

/** Where each starts, in floats. */
const AT = {
  transform: 0,
  toVehicle: 16,
  anchor: 32,
  reference: 36,
  limits: 40,
  settings: 44,
  color: 48
};
const FLOATS = 52;

/** Steps at which a float holds any longitude, and any distance on Earth, exactly. */
const DEGREE_GRID = 2 ** -15;
const METER_GRID = 4;
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** The buffer behind `SHAPE_BLOCK`. It is written only when a value changes. */
export class ShapeBlock {
  readonly buffer: Buffer;
  #written = new Float32Array(FLOATS);
  #next = new Float32Array(FLOATS);

  constructor(device: Device) {
    const usage = Buffer.UNIFORM | Buffer.COPY_DST;
    this.buffer = device.createBuffer({byteLength: 4 * FLOATS, usage});
  }

  update(
    shape: Shape,
    transform: readonly number[],
    vehicle: VehicleTransform | null,
    coordinateSystem: LayerProps['coordinateSystem']
  ): void {
    const grid = coordinateSystem === COORDINATE_SYSTEM.LNGLAT ? DEGREE_GRID : METER_GRID;
    const x = Math.round(transform[12] / grid) * grid;
    const y = Math.round(transform[13] / grid) * grid;
    const values = this.#next.fill(0);
    values.set(transform, AT.transform);
    values[AT.transform + 12] = transform[12] - x;
    values[AT.transform + 13] = transform[13] - y;
    values.set([x, y, shape.opacity, grid], AT.anchor);
    values.set(vehicle?.matrix ?? IDENTITY, AT.toVehicle);
    if (vehicle) values.set(vehicle.reference, AT.reference);
    if (shape.limits) values.set(shape.limits, AT.limits);
    if (shape.settings) values.set(shape.settings, AT.settings);
    if (shape.color) values.set(shape.color, AT.color);

    const written = this.#written;
    if (values.every((value, at) => value === written[at])) return;
    this.buffer.write(values);
    this.#written = values;
    this.#next = written;
  }
}
