import type {PoseState} from '@xviz-loaders/xviz';
import {isTime, TIME} from '../reporter.js';
import type {StreamContext} from './stream-context.js';

/** Describes a pose. Position and orientation are zero until they are set. */
export interface XVIZPoseBuilder {
  /** Seconds. By default, the message's. */
  timestamp(timestamp: number): this;
  /** Where on Earth the position counts from, in degrees and metres. */
  mapOrigin(longitude: number, latitude: number, altitude?: number): this;
  /** Metres east, north and up. */
  position(x: number, y: number, z: number): this;
  /** Radians. */
  orientation(roll: number, pitch: number, yaw: number): this;
}

export class PoseBuilder implements XVIZPoseBuilder {
  readonly pose: PoseState = {position: [0, 0, 0], orientation: [0, 0, 0]};
  readonly #context: StreamContext;

  constructor(context: StreamContext) {
    this.#context = context;
  }

  timestamp(timestamp: number): this {
    const {name, reporter} = this.#context;
    if (reporter.expect(isTime(timestamp), name, 'a timestamp', TIME, timestamp)) {
      this.pose.timestamp = timestamp;
    }
    return this;
  }

  mapOrigin(longitude: number, latitude: number, altitude = 0): this {
    if (this.#check('a map origin', [longitude, latitude, altitude])) {
      this.pose.map_origin = {longitude, latitude, altitude};
    }
    return this;
  }

  position(x: number, y: number, z: number): this {
    const position = [x, y, z];
    if (this.#check('a position', position)) this.pose.position = position;
    return this;
  }

  orientation(roll: number, pitch: number, yaw: number): this {
    const orientation = [roll, pitch, yaw];
    if (this.#check('an orientation', orientation)) this.pose.orientation = orientation;
    return this;
  }

  #check(what: string, values: number[]): boolean {
    const {name, reporter} = this.#context;
    return reporter.expect(values.every(Number.isFinite), name, what, 'three numbers', values);
  }
}
