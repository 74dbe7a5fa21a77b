import {StreamPlacer, toWorldPosition, type XVIZFrame} from '@xviz-loaders/stream-buffer';

/** The part of a view state that a pose decides. Each of deck.gl's views reads its own fields. */
export type FollowViewState = {
  /** For `MapView` and `FirstPersonView`. */
  longitude: number;
  latitude: number;
  /** Lifts the camera to the pose's altitude. */
  position: [number, number, number];
  /** The way the pose faces, in degrees clockwise from north. */
  bearing: number;
  /** For `OrbitView` and `OrthographicView`: metres from the log's origin. */
  target: [number, number, number];
  /** For `OrbitView`: the same as `bearing`. */
  rotationOrbit: number;
};

/** The options of `getFollowViewState`. */
export type FollowOptions = {
  /** The pose to follow. By default the primary vehicle's. */
  pose?: string;
  /** Metres ahead of the pose, to its left and above it: a driver's eyes, say. */
  offset?: readonly [number, number, number];
  /** The layer's `origin`, if it has one. */
  origin?: [number, number, number] | null;
};

/**
 * The view state that looks at a pose from behind, or null if the frame has no such pose.
 *
 * @example
 * deck.setProps({viewState: {zoom: 20, pitch: 60, ...getFollowViewState(frame)}});
 */
export function getFollowViewState(
  frame: XVIZFrame | null | undefined,
  options: FollowOptions = {}
): FollowViewState | null {
  if (!frame) return null;
  const {pose = frame.vehiclePoseStream, offset = [0, 0, 0], origin} = options;
  if (!frame.poses[pose]) return null;

  // The layer draws a log with no map origin at 0° N 0° E when it is on a map.
  const placement = new StreamPlacer({origin: origin ?? [0, 0, 0]}).getPlacement(frame, pose);
  const [longitude, latitude, altitude] = toWorldPosition(placement, offset);
  const target = toWorldPosition({...placement, coordinateSystem: 'cartesian'}, offset);
  const [east, north] = placement.modelMatrix;
  const bearing = (Math.atan2(east, north) * 180) / Math.PI;
  return {longitude, latitude, position: [0, 0, altitude], bearing, target, rotationOrbit: bearing};
}
