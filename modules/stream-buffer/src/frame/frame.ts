import type {Feature, FeatureState, Link, Pose, StreamDatum, Variable} from '@xviz-loaders/xviz';
import {createRecord} from '../create-record.js';
import {type FrameObject, findObjects} from './frame-object.js';
import type {VehicleState} from './vehicle.js';

/** One future of a stream: a `PrimitiveDatum`, or in the 'features' shape a list of features. */
export type LookAhead<Datum> = Datum extends {lookAheads?: (infer Future)[]}
  ? unknown extends Future
    ? never
    : Future
  : never;

/**
 * The state of the world at one time. Treat it as read-only: frames share whatever is unchanged.
 * Its records have no prototype, so any name is safe to look up.
 */
export type XVIZFrame<Datum = StreamDatum> = VehicleState & {
  /** Only the streams that have a value in force. */
  streams: Record<string, Datum>;
  poses: Record<string, Pose>;
  links: Record<string, Link>;
  /** For each stream of futures, the one at the look-ahead offset. */
  lookAheads: Record<string, LookAhead<Datum>>;
  /** The objects of all streams, by id. */
  readonly objects: Record<string, FrameObject>;
  /** The lists of the variable streams. */
  readonly variables: Record<string, Variable[]>;
  /** The features of the streams that have any, in the 'features' shape. */
  readonly features: Record<string, Feature[]>;
};

/** The fields of a frame that are worked out from its streams, when they are first read. */
export class StreamViews {
  readonly streams: Record<string, unknown>;
  #objects?: Record<string, FrameObject>;
  #variables?: Record<string, Variable[]>;
  #features?: Record<string, Feature[]>;

  constructor(streams: Record<string, unknown>) {
    this.streams = streams;
  }

  get objects(): Record<string, FrameObject> {
    this.#objects ??= findObjects(this.streams);
    return this.#objects;
  }

  get variables(): Record<string, Variable[]> {
    this.#variables ??= pick(this.streams, datum => datum.variable);
    return this.#variables;
  }

  get features(): Record<string, Feature[]> {
    this.#features ??= pick(this.streams, ({features}) =>
      features?.length ? features : undefined
    );
    return this.#features;
  }
}

/** For each stream, the last future that is at most `offset` seconds after the stream's time. */
export function findLookAheads(
  streams: Record<string, unknown>,
  offset: number
): Record<string, unknown> {
  if (offset <= 0) return createRecord();
  return pick(streams, ({time, timestamps, lookAheads}) => {
    let best: Feature[] | undefined;
    let bestTime = -Infinity;
    lookAheads?.forEach((future, index) => {
      // The timeslices of @xviz/parser have the time only on the features.
      const predicted = timestamps?.[index] ?? future[0]?.timestamp ?? Infinity;
      if (predicted <= time + offset && predicted >= bestTime)
        [best, bestTime] = [future, predicted];
    });
    return best;
  });
}

function pick<T>(
  streams: Record<string, unknown>,
  select: (datum: FeatureState) => T | undefined
): Record<string, T> {
  const picked = createRecord<T>();
  for (const name in streams) {
    const value = select(streams[name] as FeatureState);
    if (value !== undefined) picked[name] = value;
  }
  return picked;
}
