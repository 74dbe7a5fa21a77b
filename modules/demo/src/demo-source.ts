import {BuiltSource} from '@xviz-loaders/builder/internal';
import {XVIZError} from '@xviz-loaders/xviz';
import {makeLog} from './log/make-log.js';
import {Site} from './log/site.js';

/** Options of `DemoSource`. */
export type DemoSourceOptions = {
  /** A whole number that decides the buildings, the trees and the traffic. Default 1. */
  seed?: number;
  /** Where the drive starts, in degrees and metres. By default, in Lower Manhattan. */
  origin?: {longitude: number; latitude: number; altitude?: number};
  /** Which way it starts, in degrees clockwise from north. By default 32, as the streets there run. */
  heading?: number;
  /** Scales the number of lidar points, from 0 (none) to 16. Default 1, for about 40,000. */
  lidarDensity?: number;
};

const LOWER_MANHATTAN = {longitude: -74.01, latitude: 40.7125};

function checkRange(name: string, value: number, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw new XVIZError('bad-option', `${name} must be a number from ${min} to ${max}, not ${value}`);
}

/**
 * A simulated drive of 20 seconds through a city, for demos and tests. Each frame is made when it
 * is read, and the same options always give the same log.
 *
 * @example
 * const source = new DemoSource({seed: 7});
 * for await (const batch of await parseInBatches(source, XVIZLoader)) console.log(batch.data);
 */
export class DemoSource extends BuiltSource {
  constructor(options: DemoSourceOptions = {}) {
    const {seed = 1, heading = 32, lidarDensity = 1} = options;
    const place: NonNullable<DemoSourceOptions['origin']> = options.origin ?? LOWER_MANHATTAN;
    if (!Number.isSafeInteger(seed))
      throw new XVIZError('bad-option', `seed must be a whole number, not ${seed}`);
    const origin = {
      longitude: checkRange('origin.longitude', place.longitude, -180, 180),
      latitude: checkRange('origin.latitude', place.latitude, -90, 90),
      altitude: checkRange('origin.altitude', place.altitude ?? 0, -12_000, 12_000)
    };
    const site = new Site(origin, checkRange('heading', heading, -360, 360));
    checkRange('lidarDensity', lidarDensity, 0, 16);
    super(async () => makeLog(seed, site, lidarDensity));
  }
}
