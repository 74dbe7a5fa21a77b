import {getFollowViewState} from '@xviz-loaders/layers';
import {StreamPlacer, toWorldPosition, type XVIZFrame} from '@xviz-loaders/stream-buffer';
import type {XVIZMetadata} from '@xviz-loaders/xviz';
import {getOwn, PRIMITIVE_KINDS} from '@xviz-loaders/xviz/internal';
import {clamp} from '../format.js';
import type {Anchor} from './camera.js';

type Position = [number, number, number];
type Extent = {center: Position; radius: number; isOnMap: boolean};

const METERS_PER_DEGREE = 40.03e6 / 360;
const SAMPLES_PER_KIND = 500;
/** Metres around a car. A robot that sees less is framed closer. */
const [MIN_REACH, VEHICLE_REACH] = [6, 45];
const NOWHERE: Anchor = {position: [0, 0, 0], isOnMap: false, bearing: 0, reach: 20, isPose: false};

/** Decides what the camera stays with, and keeps it through frames that lack it. */
export class Framing {
  /** For a log that has longitudes but no map origin: where its metres count from. */
  origin: Position | null = null;
  #anchor = NOWHERE;
  #extent: Extent | null = null;
  #pose: string | undefined;

  /** Frames the next frame anew. */
  reset(): void {
    this.#extent = null;
  }

  getAnchor(
    frame: XVIZFrame | null,
    metadata: XVIZMetadata | null,
    chosenPose: string | null
  ): Anchor {
    if (!frame) return this.#anchor;
    this.#extent ??= measure(frame, metadata);
    const extent = this.#extent;
    if (frame.origin) this.origin = null;
    else if (extent?.isOnMap && !this.#anchor.isOnMap) this.origin = extent.center;

    // A fleet has no primary vehicle, so the camera stays with the first that it saw.
    this.#pose = frame.vehiclePose
      ? frame.vehiclePoseStream
      : (this.#pose ?? Object.keys(frame.poses)[0]);
    const view = getFollowViewState(frame, {pose: chosenPose ?? this.#pose, origin: this.origin});
    if (view) {
      const isOnMap = Boolean(frame.origin ?? this.origin);
      const position = isOnMap ? [view.longitude, view.latitude, view.position[2]] : view.target;
      const reach = clamp(4 * (extent?.radius ?? Infinity), MIN_REACH, VEHICLE_REACH);
      this.#anchor = {position, isOnMap, bearing: view.bearing, reach, isPose: true};
    } else if (extent && !this.#anchor.isPose) {
      const {center: position, isOnMap, radius} = extent;
      this.#anchor = {
        position,
        isOnMap,
        bearing: 0,
        reach: Math.max(2.4 * radius, MIN_REACH),
        isPose: false
      };
    }
    return this.#anchor;
  }
}

/** The box around a sample of a frame's vertices, or null if it has none. */
function measure(frame: XVIZFrame, metadata: XVIZMetadata | null): Extent | null {
  const placer = new StreamPlacer();
  const onMap: Position[] = [];
  const plain: Position[] = [];
  let margin = 0;
  for (const [name, datum] of Object.entries(frame.streams)) {
    const placement = placer.getPlacement(frame, name, getOwn(metadata?.streams ?? {}, name));
    const found = placement.coordinateSystem === 'cartesian' ? plain : onMap;
    for (const kind of PRIMITIVE_KINDS) {
      const positions = datum[kind]?.positions ?? new Float32Array();
      const stride = 3 * Math.ceil(positions.length / 3 / SAMPLES_PER_KIND);
      for (let at = 0; at < positions.length; at += stride) {
        const position = toWorldPosition(placement, positions.subarray(at, at + 3));
        if (position.every(Number.isFinite)) found.push(position);
      }
    }
    for (const radius of datum.circles?.radii ?? [])
      if (radius > margin && radius < Infinity) margin = radius;
  }

  const isOnMap = onMap.length > 0;
  const points = isOnMap ? onMap : plain;
  if (points.length === 0) return null;
  const [low, high] = [Math.min, Math.max].map(pick =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])])
  );
  const center: Position = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, low[2]];
  const east = METERS_PER_DEGREE * Math.cos((center[1] * Math.PI) / 180);
  const scales = isOnMap ? [east, METERS_PER_DEGREE, 2] : [1, 1, 2];
  const radius = Math.hypot(...scales.map((scale, axis) => scale * (high[axis] - low[axis]))) / 2;
  return {center, radius: radius + margin, isOnMap};
}
