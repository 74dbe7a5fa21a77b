import {signal} from '@preact/signals';
import {clamp} from '../format.js';

export const CAMERA_MODES = ['follow', 'top', 'driver'] as const;
export type CameraMode = (typeof CAMERA_MODES)[number];

/** What the camera stays with: a pose, or the middle of a log that has none. */
export type Anchor = {
  /** Longitude, latitude and altitude on a map, and otherwise metres. */
  position: readonly number[];
  isOnMap: boolean;
  /** Degrees clockwise from north. */
  bearing: number;
  /** How far from it there is something to see, in metres. */
  reach: number;
  isPose: boolean;
};

/** What the user did to a mode's own view. Angles are degrees, and `right` and `ahead` metres. */
type Adjustment = {turn: number; tilt: number; scale: number; right: number; ahead: number};

const UNTOUCHED: Adjustment = {turn: 0, tilt: 0, scale: 1, right: 0, ahead: 0};
const RADIANS = Math.PI / 180;
const DEGREES_PER_PIXEL = 0.25;
/** The size of the world, as deck.gl has it: in metres, and in pixels at zoom 0. */
const [WORLD_METERS, WORLD_PIXELS] = [40.03e6, 512];

const LENSES = {
  follow: {pitch: 58, minPitch: 0, maxPitch: 86, fovy: 42, reaches: 1.1},
  top: {pitch: 0, minPitch: 0, maxPitch: 0, fovy: 20, reaches: 4.5},
  driver: {pitch: 85, minPitch: 45, maxPitch: 89, fovy: 58, reaches: 0}
};
/** Metres. Over a car's bonnet, so that a log's own vehicle does not fill the view. */
const DRIVER = {height: 2, ahead: 1.5, focus: 20};

/**
 * One camera for maps and for plain 3D. deck.gl's controllers move a view state, but here the user
 * moves an offset from a vehicle that is moving too.
 */
export class Camera {
  readonly mode = signal<CameraMode>('follow');
  readonly adjustment = signal(UNTOUCHED);
  /** The pose to stay with. Null leaves the choice to the log. */
  readonly pose = signal<string | null>(null);
  /** Grows with each reset, which frames a log with no pose again. */
  readonly resets = signal(0);
  #metersPerPixel = 0.1;

  setMode(mode: CameraMode): void {
    this.mode.value = mode;
    this.adjustment.value = UNTOUCHED;
  }

  reset(): void {
    this.adjustment.value = UNTOUCHED;
    this.resets.value++;
  }

  /** A drag in pixels. It turns, or from above moves; `isAlternate` does the other. */
  drag(x: number, y: number, isAlternate: boolean): void {
    const mode = this.mode.value;
    const old = this.adjustment.value;
    const {pitch, minPitch, maxPitch} = LENSES[mode];
    if (mode !== 'driver' && (mode === 'top') !== isAlternate) {
      const foreshortening = Math.max(0.3, Math.cos((pitch + old.tilt) * RADIANS));
      const [right, ahead] = rotate(
        -x * this.#metersPerPixel,
        (y * this.#metersPerPixel) / foreshortening,
        old.turn
      );
      this.adjustment.value = {...old, right: old.right + right, ahead: old.ahead + ahead};
      return;
    }
    // A driver drags the view, and the others drag the ground.
    const degrees = DEGREES_PER_PIXEL * (mode === 'driver' ? -0.5 : 1);
    const tilt = clamp(old.tilt - y * degrees, minPitch - pitch, maxPitch - pitch);
    this.adjustment.value = {...old, turn: old.turn + x * degrees, tilt};
  }

  /** Multiplies the distance, or for the driver the field of view. */
  zoom(factor: number): void {
    const old = this.adjustment.value;
    const [min, max] = this.mode.value === 'driver' ? [0.2, 1.6] : [0.01, 200];
    this.adjustment.value = {...old, scale: clamp(old.scale * factor, min, max)};
  }

  /** For a `MapView` if the anchor is on a map, and otherwise for an `OrbitView`. */
  getViewState(anchor: Anchor, height: number): Record<string, unknown> {
    const mode = this.mode.value;
    const lens = LENSES[mode];
    const {turn, tilt, scale, right, ahead} = this.adjustment.value;
    const heading = mode === 'top' ? 0 : anchor.bearing;
    const [bearing, pitch] = [heading + turn, lens.pitch + tilt];
    const isDriver = mode === 'driver';
    const distance = isDriver ? DRIVER.focus : anchor.reach * lens.reaches * scale;
    const fovy = isDriver ? lens.fovy * scale : lens.fovy;

    // Looking a little ahead of a vehicle leaves more of the picture for where it is going.
    const lead = mode === 'follow' && anchor.isPose ? 0.14 * distance : 0;
    const toFocus = isDriver
      ? rotate(0, distance * Math.sin(pitch * RADIANS), turn)
      : [right, ahead];
    const [east, north] = rotate(
      toFocus[0],
      toFocus[1] + (isDriver ? DRIVER.ahead : lead),
      heading
    );
    const up = isDriver ? DRIVER.height - distance * Math.cos(pitch * RADIANS) : 0;

    this.#metersPerPixel = (2 * distance * Math.tan((fovy * RADIANS) / 2)) / height;
    // deck.gl measures depth in heights of the viewport.
    const toDepth = (meters: number): number => meters / this.#metersPerPixel / height;
    const near = toDepth(isDriver ? 0.5 : distance / 30);
    const far = toDepth(Math.max(distance * 20, anchor.reach * 30));
    const [x, y, z] = anchor.position;
    if (!anchor.isOnMap) {
      const zoom = -Math.log2(this.#metersPerPixel);
      const target = [x + east, y + north, z + up];
      return {target, zoom, rotationX: 90 - pitch, rotationOrbit: bearing, fovy, near, far};
    }
    const parallel = WORLD_METERS * Math.cos(y * RADIANS);
    return {
      longitude: x + (360 * east) / parallel,
      latitude: clamp(y + (360 * north) / WORLD_METERS, -85, 85),
      position: [0, 0, z + up],
      zoom: Math.log2(parallel / WORLD_PIXELS / this.#metersPerPixel),
      pitch,
      bearing,
      fovy,
      nearZ: near,
      farZ: far
    };
  }
}

/** From right and ahead at a bearing to east and north. */
function rotate(right: number, ahead: number, bearing: number): [number, number] {
  const [sin, cos] = [Math.sin(bearing * RADIANS), Math.cos(bearing * RADIANS)];
  return [right * cos + ahead * sin, ahead * cos - right * sin];
}
