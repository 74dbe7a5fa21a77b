/** Sent in every frame. */
export const STREAMS = {
  pose: '/vehicle_pose',
  body: '/vehicle/body',
  velocity: '/vehicle/velocity',
  acceleration: '/vehicle/acceleration',
  wheelAngle: '/vehicle/wheel_angle',
  turnSignal: '/vehicle/turn_signal',
  autonomy: '/vehicle/autonomy_state',
  trajectory: '/vehicle/trajectory',
  planTime: '/motion_planning/time',
  planVelocity: '/motion_planning/trajectory/velocity',
  planAcceleration: '/motion_planning/trajectory/acceleration',
  planProfiles: '/motion_planning/profiles',
  planTable: '/motion_planning/table',
  lidar: '/lidar/points',
  camera: '/camera/front'
} as const;

/** Sent in every frame. */
export const OBJECT_STREAMS = {
  shapes: '/objects/shape',
  points: '/objects/tracking_point',
  labels: '/objects/label',
  paths: '/objects/predicted_path',
  futures: '/objects/futures',
  table: '/objects/table'
} as const;

/** Sent once. */
export const MAP_STREAMS = {
  road: '/map/road',
  sidewalks: '/map/sidewalks',
  buildings: '/map/buildings',
  crosswalks: '/map/crosswalks',
  laneLines: '/map/lane_lines',
  lights: '/map/traffic_lights'
} as const;

export const START_TIME = 1_700_000_000;
export const DURATION = 20;
export const FRAME_RATE = 10;
export const PREDICTION_SECONDS = 3;
