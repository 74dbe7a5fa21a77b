import {parseSync} from '@loaders.gl/core';
import {StreamSynchronizer, XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {getFollowViewState} from '../src/follow-view-state.js';

function toFrame(update) {
  const data = {update_type: 'INCREMENTAL', updates: [{timestamp: 1, ...update}]};
  const buffer = new XVIZStreamBuffer();
  buffer.insert(
    parseSync(JSON.stringify({type: 'xviz/state_update', data}), XVIZLoader).timeslices[0]
  );
  return new StreamSynchronizer(buffer).setTime(1).getCurrentFrame();
}

const map_origin = {longitude: 8, latitude: 49, altitude: 100};

test('a vehicle that faces east has the bearing 90, and the camera is at its altitude', () => {
  const frame = toFrame({poses: {'/vehicle_pose': {map_origin, position: [0, 0, 2]}}});
  expect(getFollowViewState(frame)).toEqual({
    longitude: 8,
    latitude: expect.closeTo(49, 9),
    position: [0, 0, 102],
    bearing: 90,
    target: [0, 0, 2],
    rotationOrbit: 90
  });
});

test("another pose is followed through its link, with an offset in that pose's axes", () => {
  const poses = {
    '/truck': {position: [10, 0, 0], orientation: [0, 0, Math.PI / 2]},
    '/trailer': {position: [-4, 0, 0]}
  };
  const frame = toFrame({poses, links: {'/trailer': {target_pose: '/truck'}}});
  const {target, bearing, latitude} = getFollowViewState(frame, {
    pose: '/trailer',
    offset: [1, 0, 3],
    origin: [8, 49, 0]
  });
  expect([...target, bearing, latitude]).toEqual(
    [10, -3, 3, 0, 48.999973].map(value => expect.closeTo(value, 6))
  );
});

test('there is no view state without the frame or the pose', () => {
  expect([getFollowViewState(null), getFollowViewState(toFrame({}))]).toEqual([null, null]);
});
