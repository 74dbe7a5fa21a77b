/** The names of a drive's streams, which are those of other KITTI logs in XVIZ. */
export const STREAMS = {
  pose: '/vehicle_pose',
  velocity: '/vehicle/velocity',
  acceleration: '/vehicle/acceleration',
  yawRate: '/vehicle/wheel_angle',
  trajectory: '/vehicle/trajectory',
  timeAhead: '/motion_planning/time',
  velocityAhead: '/motion_planning/trajectory/velocity',
  lidar: '/lidar/points'
} as const;

export const TRACKLET_STREAMS = {
  boxes: '/tracklets/objects',
  points: '/tracklets/tracking_point',
  labels: '/tracklets/label',
  trajectories: '/tracklets/trajectory',
  futures: '/tracklets/objects/futures',
  table: '/perception/objects/table'
} as const;

export const cameraStream = (camera: string): string => `/camera/${camera}`;

/** Where the lidar is, in metres from the ground below the GPS unit. Tracklets count from it too. */
export const LIDAR_POSITION = {x: 0.81, y: -0.32, z: 1.73};

/** Five seconds. */
export const TRAJECTORY_FRAMES = 50;
