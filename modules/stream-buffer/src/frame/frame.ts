import type {Feature, FeatureState, Link, Pose, StreamDatum, Variable} from '@xviz-loaders/xviz';
import {createRecord} from '../create-record.js';
import {type FrameObject, findObjects} from './frame-object.js';
import type {Reading} from './section-reader.js';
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

type Views = Pick<XVIZFrame, 'objects' | 'variables' | 'features'>;

/** Works out one of a frame's views of its streams, the first time it is asked. */
export type ViewSource = (name: keyof Views) => unknown;

const SOURCE = Symbol('views');

export function createViews(streams: Reading<unknown>): ViewSource {
  const views: Record<string, unknown> = {};
  return name => {
    if (name === 'objects') views[name] ??= findObjects(streams);
    else if (name === 'variables') views[name] ??= pick(streams, datum => datum.variable);
    else views[name] ??= pick(streams, ({features}) => (features?.length ? features : undefined));
    return views[name];
  };
}

function describeView(name: keyof Views): PropertyDescriptor {
  return {
    enumerable: true,
    get(this: {[SOURCE]: ViewSource}) {
      return this[SOURCE](name);
    }
  };
}

// Own getters survive `{...frame}`. All frames share them, because V8 keeps a new getter, and all
// that it refers to, until a full collection.
const VIEWS = {
  objects: /* @__PURE__ */ describeView('objects'),
  variables: /* @__PURE__ */ describeView('variables'),
  features: /* @__PURE__ */ describeView('features')
};

export function withViews<Fields>(fields: Fields, source: ViewSource): Fields & Views {
  Object.defineProperty(fields, SOURCE, {value: source});
  return Object.defineProperties(fields, VIEWS) as Fields & Views;
}

/** For each stream, the last future that is at most `offset` seconds after the stream's time. */
export function findLookAheads(streams: Reading<unknown>, offset: number): Record<string, unknown> {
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
  streams: Reading<unknown>,
  select: (datum: FeatureState) => T | undefined
): Record<string, T> {
  const picked = createRecord<T>();
  streams.values.forEach((datum, index) => {
    const value = select(datum as FeatureState);
    if (value !== undefined) picked[streams.names[index]] = value;
  });
  return picked;
}
