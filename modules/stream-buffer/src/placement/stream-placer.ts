import type {Diagnostic, Pose, StreamDatum, StreamMetadata} from '@xviz-loaders/xviz';
import type {XVIZFrame} from '../frame/frame.js';
import {isSameList} from '../is-same-list.js';
import {type Chain, followLinks} from './follow-links.js';
import {addMeters, identity, type Matrix, multiply, type Position, poseToMatrix} from './matrix.js';

/** Where a stream is in the world. The first three fields are the deck.gl props of those names. */
export type Placement = {
  /** Degrees, metres from a map origin, or metres in a log that has no map origin. */
  coordinateSystem: 'lnglat' | 'meter-offsets' | 'cartesian';
  /** The map origin for 'meter-offsets', and otherwise zeros. */
  coordinateOrigin: Position;
  /** Column-major, to apply to the stream's vertices. */
  modelMatrix: Matrix;
  /** Why the placement is only partial: it leaves out the step that failed. */
  diagnostic: Diagnostic | null;
};

/** The options of a `StreamPlacer`. */
export type StreamPlacerOptions<Datum = StreamDatum> = {
  /** Gives the column-major matrix that a DYNAMIC stream's `transform_callback` names. */
  getTransformMatrix?: (
    name: string,
    frame: XVIZFrame<Datum>
  ) => ArrayLike<number> | null | undefined;
  /** Longitude, latitude and altitude to use in a frame that has no map origin. */
  origin?: Position | null;
};

/**
 * Works out where streams are. While a stream does not move, it gets the same placement object.
 *
 * @example
 * const placer = new StreamPlacer();
 * const {modelMatrix} = placer.getPlacement(frame, '/lidar', metadata.streams['/lidar']);
 */
export class StreamPlacer<Datum = StreamDatum> {
  readonly #options: StreamPlacerOptions<Datum>;
  #frame: XVIZFrame<Datum> | null = null;
  /** Two generations, so that streams which have left the log are forgotten. */
  #current = new Map<string, Placement>();
  #previous = new Map<string, Placement>();

  constructor(options: StreamPlacerOptions<Datum> = {}) {
    this.#options = options;
  }

  /** Places a stream or a pose. One that the metadata does not declare is IDENTITY. */
  getPlacement(
    frame: XVIZFrame<Datum>,
    stream: string,
    metadata?: StreamMetadata | null
  ): Placement {
    if (frame !== this.#frame) {
      [this.#frame, this.#previous, this.#current] = [frame, this.#current, new Map()];
    }
    const last = this.#current.get(stream) ?? this.#previous.get(stream);
    const next = this.#place(frame, stream, metadata ?? {});
    const placement = last && isSamePlacement(last, next) ? last : next;
    this.#current.set(stream, placement);
    return placement;
  }

  #place(frame: XVIZFrame<Datum>, stream: string, metadata: StreamMetadata): Placement {
    const {transform, pose} = metadata;
    const coordinate = metadata.coordinate ?? 'IDENTITY';
    let chain: Chain = {matrix: identity(), origin: null, diagnostic: null};
    const report = (code: string, problem: string): void => {
      chain.diagnostic ??= {code, message: `${stream}: ${problem}`, stream};
    };

    // Older logs name the callback in `transform`.
    const isCallback = coordinate === 'DYNAMIC' && typeof transform === 'string';
    if (coordinate === 'VEHICLE_RELATIVE') {
      chain = followLinks(frame, frame.vehiclePoseStream);
      if (!frame.vehiclePose) report('missing-pose', `${frame.vehiclePoseStream} has no value`);
      chain.diagnostic &&= {...chain.diagnostic, stream};
    } else if (coordinate === 'DYNAMIC') {
      const name = toText(metadata.transform_callback ?? (isCallback ? transform : stream));
      const matrix = toMatrix(this.#options.getTransformMatrix?.(name, frame));
      if (matrix) chain.matrix = matrix;
      else report('missing-transform', `getTransformMatrix gave no matrix for "${name}"`);
    } else if (coordinate !== 'GEOGRAPHIC') {
      chain = followLinks(frame, stream);
      if (coordinate !== 'IDENTITY') {
        report('bad-coordinate', `unknown coordinate ${toText(coordinate)}`);
      }
    }

    // Older builders wrote the stream's own transform as a pose, and protobuf writes none as [].
    const own = pose ? readPoseMatrix(pose) : isCallback ? null : transform;
    if (own && own.length !== 0) {
      const matrix = toMatrix(own);
      if (matrix) chain.matrix = multiply(chain.matrix, matrix);
      else report('bad-transform', 'its transform is not 16 finite numbers');
    }

    const isGeographic = coordinate === 'GEOGRAPHIC';
    const origin = isGeographic ? null : (chain.origin ?? frame.origin ?? this.#options.origin);
    return {
      coordinateSystem: isGeographic ? 'lnglat' : origin ? 'meter-offsets' : 'cartesian',
      coordinateOrigin: origin ?? [0, 0, 0],
      modelMatrix: chain.matrix,
      diagnostic: chain.diagnostic
    };
  }
}

/** A stream's vertex as longitude, latitude and altitude, or in metres if it is 'cartesian'. */
export function toWorldPosition(placement: Placement, vertex: ArrayLike<number>): Position {
  const {coordinateSystem, coordinateOrigin, modelMatrix: m} = placement;
  const position = [0, 1, 2].map(
    row => m[row] * vertex[0] + m[4 + row] * vertex[1] + m[8 + row] * (vertex[2] ?? 0) + m[12 + row]
  ) as Position;
  return coordinateSystem === 'meter-offsets' ? addMeters(coordinateOrigin, position) : position;
}

/** Metadata is not validated, and an object from a log may refuse to become text or a number. */
const toText = (value: unknown): string =>
  typeof value === 'string' ? value : JSON.stringify(value);

function readPoseMatrix(pose: Partial<Pose>): Matrix {
  const {x, y, z, roll, pitch, yaw} = pose;
  const isValid = [x, y, z, roll, pitch, yaw].every(value => typeof (value ?? 0) === 'number');
  return isValid ? poseToMatrix(pose) : [Number.NaN];
}

function toMatrix(value: ArrayLike<number> | null | undefined): Matrix | null {
  const matrix = value?.length === 16 ? Array.from(value) : null;
  return matrix?.every(Number.isFinite) ? matrix : null;
}

function isSamePlacement(a: Placement, b: Placement): boolean {
  return (
    a.coordinateSystem === b.coordinateSystem &&
    a.diagnostic?.message === b.diagnostic?.message &&
    isSameList(a.modelMatrix, b.modelMatrix) &&
    isSameList(a.coordinateOrigin, b.coordinateOrigin)
  );
}
