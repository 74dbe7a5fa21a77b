import type {Link, Pose, StreamDatum} from '@xviz-loaders/xviz';
import {checkNumber} from './check-number.js';
import {
  createViews,
  findLookAheads,
  type ViewSource,
  withViews,
  type XVIZFrame
} from './frame/frame.js';
import {SectionReader} from './frame/section-reader.js';
import {locateVehicle, PRIMARY_POSE, type VehicleState} from './frame/vehicle.js';
import {hasSameValues} from './store/combine-timeslices.js';
import type {Track} from './store/track.js';
import {STORE, type XVIZStreamBuffer} from './xviz-stream-buffer.js';

/** Existing logs count on this, having no empty markers. */
const DEFAULT_TIME_WINDOW = 0.4;

/**
 * The seconds for which a value stays in force, `Infinity` allowed: for all streams, or by name.
 * A name that gets no number has the default, 0.4.
 */
export type TimeWindow =
  number | Readonly<Record<string, number>> | ((stream: string) => number | undefined);

/** The streams wanted: their names, a test, or a record of switches. An empty record means all. */
export type StreamFilter =
  | readonly string[]
  | ReadonlySet<string>
  | Readonly<Record<string, boolean>>
  | ((stream: string) => boolean);

/** The options of a `StreamSynchronizer`. */
export type StreamSynchronizerOptions = {
  /** Default 0.4. */
  timeWindow?: TimeWindow;
  /** The pose of the primary vehicle. Default '/vehicle_pose'. */
  vehiclePoseStream?: string;
};

/**
 * The state of the world at a time, from the timeslices in a buffer.
 *
 * @example
 * const synchronizer = new StreamSynchronizer(buffer, {timeWindow: Infinity});
 * const frame = synchronizer.setTime(12.5).getCurrentFrame();
 * console.log(frame?.streams['/lidar'], frame?.vehiclePose);
 */
export class StreamSynchronizer<Datum = StreamDatum> {
  readonly #buffer: XVIZStreamBuffer<Datum>;
  readonly #vehiclePoseStream: string;
  readonly #streams = new SectionReader<Datum>();
  readonly #poses = new SectionReader<Pose>();
  readonly #links = new SectionReader<Link>();
  #getWindow: (stream: string) => number = () => DEFAULT_TIME_WINDOW;
  #time = 0;
  #offset = 0;
  #last: {
    frame: XVIZFrame<Datum>;
    offset: number;
    views: ViewSource;
    vehicle: VehicleState;
  } | null = null;

  constructor(buffer: XVIZStreamBuffer<Datum>, options: StreamSynchronizerOptions = {}) {
    this.#buffer = buffer;
    this.#vehiclePoseStream = options.vehiclePoseStream ?? PRIMARY_POSE;
    this.setTimeWindow(options.timeWindow ?? DEFAULT_TIME_WINDOW);
  }

  /** The time last set, at first 0. */
  getTime(): number {
    return this.#time;
  }

  /** Sets the time of the frame. It does not move the buffer's playhead, so it evicts nothing. */
  setTime(time: number): this {
    this.#time = checkNumber('The time', time);
    return this;
  }

  /** Sets how many seconds ahead `frame.lookAheads` looks. At 0, the default, there are none. */
  setLookAheadTimeOffset(offset: number): this {
    this.#offset = checkNumber('The look-ahead offset', offset ?? 0);
    return this;
  }

  /** Sets how long values stay in force. It applies at once, also to those already evicted. */
  setTimeWindow(timeWindow: TimeWindow): this {
    const check = (seconds: unknown): number =>
      checkNumber('timeWindow', seconds ?? DEFAULT_TIME_WINDOW, 0, Infinity);
    if (typeof timeWindow === 'function') {
      this.#getWindow = stream => check(timeWindow(stream));
    } else if (timeWindow && typeof timeWindow === 'object') {
      const byName = new Map(Object.entries(timeWindow).map(([name, s]) => [name, check(s)]));
      this.#getWindow = stream => byName.get(stream) ?? DEFAULT_TIME_WINDOW;
    } else {
      const seconds = check(timeWindow);
      this.#getWindow = () => seconds;
    }
    return this;
  }

  /**
   * The frame at the current time: the same object as before if nothing in it has changed. Null
   * until the buffer gets its first timeslice.
   *
   * @param streamFilter Poses and links pass any filter, because they place the other streams.
   */
  getCurrentFrame(streamFilter?: StreamFilter | null): XVIZFrame<Datum> | null {
    const store = this.#buffer[STORE];
    if (!store.isUsed) return null;
    const [time, offset, last] = [this.#time, this.#offset, this.#last];
    const clearedAt = store.clearedAt(time);
    const read = (track: Track): unknown =>
      track.valueAt(time, Math.max(clearedAt, time - this.#getWindow(track.name)));
    const isWanted = toPredicate(streamFilter);
    const reading = this.#streams.read(
      store.tracks.streams,
      isWanted ? track => (isWanted(track.name) ? read(track) : null) : read
    );
    const streams = reading.record;
    const poses = this.#poses.read(store.tracks.poses, read).record;
    const links = this.#links.read(store.tracks.links, read).record;

    const hasSameStreams = last?.frame.streams === streams;
    const hasSamePoses = last?.frame.poses === poses && last.frame.links === links;
    let lookAheads = last?.frame.lookAheads;
    if (!lookAheads || !hasSameStreams || offset !== last.offset) {
      const found = findLookAheads(reading, offset) as XVIZFrame<Datum>['lookAheads'];
      if (!lookAheads || !hasSameValues(found, lookAheads)) lookAheads = found;
    }
    if (hasSameStreams && hasSamePoses && lookAheads === last.frame.lookAheads) {
      last.offset = offset;
      return last.frame;
    }

    const views = hasSameStreams ? last.views : createViews(reading);
    const vehicle = hasSamePoses
      ? last.vehicle
      : locateVehicle(poses, links, this.#vehiclePoseStream);
    const frame = withViews({streams, poses, links, lookAheads, ...vehicle}, views);
    this.#last = {frame, offset, views, vehicle};
    return frame;
  }
}

function toPredicate(filter?: StreamFilter | null): ((stream: string) => boolean) | null {
  if (!filter || typeof filter === 'function') return filter ?? null;
  if (Symbol.iterator in filter) {
    const names = new Set(filter);
    return stream => names.has(stream);
  }
  if (Object.keys(filter).length === 0) return null;
  return stream => Object.hasOwn(filter, stream) && filter[stream];
}
