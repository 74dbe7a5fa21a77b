import type {Link, MapOrigin} from '../../types/protocol.js';
import type {Pose} from '../../types/timeslice.js';
import {setOwn} from '../records.js';
import {expectList, expectNumber, expectRecord, wrongValue} from './fault.js';

export function readPose(value: unknown, time: number): Pose {
  const fields = expectRecord('the pose', value);
  const position = readVector('position', fields.position);
  const orientation = readVector('orientation', fields.orientation);
  const pose: Pose = {
    timestamp: expectNumber('timestamp', fields.timestamp ?? time),
    position,
    orientation,
    x: position[0],
    y: position[1],
    z: position[2],
    roll: orientation[0],
    pitch: orientation[1],
    yaw: orientation[2]
  };
  const origin = fields.map_origin ?? fields.mapOrigin;
  if (origin != null) {
    pose.map_origin = readMapOrigin(origin);
    Object.assign(pose, pose.map_origin);
  }
  for (const key in fields) {
    const isExtra = key !== 'mapOrigin' && key !== 'map_origin' && !Object.hasOwn(pose, key);
    if (isExtra) setOwn<unknown>(pose, key, fields[key]);
  }
  return pose;
}

export function readLink(value: unknown): Link {
  const link = expectRecord('the link', value);
  const target = link.target_pose;
  if (typeof target !== 'string' || !target) throw wrongValue('target_pose', target, 'a name');
  return {...link, target_pose: target};
}

function readVector(name: string, value: unknown): [number, number, number] {
  const list = expectList(name, value ?? []);
  if (list.length === 0) return [0, 0, 0];
  const isFlat = name === 'position' && list.length === 2;
  if (list.length !== 3 && !isFlat) throw wrongValue(name, list, 'three numbers');
  return [
    expectNumber(name, list[0]),
    expectNumber(name, list[1]),
    isFlat ? 0 : expectNumber(name, list[2])
  ];
}

function readMapOrigin(value: unknown): MapOrigin {
  // Protobuf's JSON mapping leaves out zeros.
  const {longitude = 0, latitude = 0, altitude = 0} = expectRecord('map_origin', value);
  return {
    longitude: expectNumber('longitude', longitude),
    latitude: expectNumber('latitude', latitude),
    altitude: expectNumber('altitude', altitude)
  };
}
