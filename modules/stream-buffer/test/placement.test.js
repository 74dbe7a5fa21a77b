import {StreamPlacer, toWorldPosition} from '@xviz-loaders/stream-buffer';
import {decode, frameAt} from './slices.js';

const QUARTER_TURN = [0, 0, Math.PI / 2];
const KARLSRUHE = {longitude: 8.4, latitude: 49, altitude: 100};
const shift = (x, y, z) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
const to = target_pose => ({target_pose});
const frameWith = (poses, links) => frameAt(1, decode({timestamp: 1, poses, links}));
const place = (frame, metadata, options) =>
  new StreamPlacer(options).getPlacement(frame, '/s', metadata);
const world = (placement, vertex) =>
  toWorldPosition(placement, vertex).map(value => Math.round(value * 1e6) / 1e6 + 0);

const turned = frameWith({'/vehicle_pose': {position: [10, 0, 0], orientation: QUARTER_TURN}});
const located = frameWith({'/vehicle_pose': {map_origin: KARLSRUHE, position: [10, 0, 0]}});

test('an undeclared stream is cartesian, or in metres from the map origin', () => {
  expect(place(turned)).toEqual({
    coordinateSystem: 'cartesian',
    coordinateOrigin: [0, 0, 0],
    modelMatrix: shift(0, 0, 0),
    diagnostic: null
  });
  const offsets = {coordinateSystem: 'meter-offsets', coordinateOrigin: [8.4, 49, 100]};
  expect(place(located)).toMatchObject(offsets);
  expect(place(turned, null, {origin: [8.4, 49, 100]})).toMatchObject(offsets);
  expect(world(place(located), [0, 1000, 5])).toEqual([8.4, 49.008992, 105]);
});

test('a geographic stream ignores poses', () => {
  const placement = place(located, {coordinate: 'GEOGRAPHIC'});
  expect(placement.coordinateSystem).toBe('lnglat');
  expect(world(placement, [1, 2])).toEqual([1, 2, 0]);
});

test.each([[{transform: shift(1, 0, 2)}], [{pose: {x: 1, z: 2}}]])(
  "a stream's own %j applies before the vehicle's",
  own => {
    const placement = place(turned, {coordinate: 'VEHICLE_RELATIVE', ...own});
    expect(world(placement, [1, 0, 0])).toEqual([10, 2, 2]);
  }
);

test.each([
  [{transform_callback: 'arm', transform: shift(1, 0, 0)}, [11, 5, 0]],
  [{transform: 'arm'}, [10, 5, 0]]
])('a dynamic stream with %j asks the callback', (metadata, expected) => {
  const getTransformMatrix = (name, frame) => name === 'arm' && shift(frame.vehiclePose.x, 5, 0);
  const placement = place(turned, {coordinate: 'DYNAMIC', ...metadata}, {getTransformMatrix});
  expect(world(placement, [0, 0, 0])).toEqual(expected);
});

test('a chain of links applies from the stream up to the root', () => {
  const frame = frameWith(
    {
      '/base': {position: [100, 0, 0], orientation: QUARTER_TURN},
      '/arm': {position: [2, 0, 0], orientation: QUARTER_TURN},
      '/hand': {position: [0, 0, 1]}
    },
    {'/s': to('/hand'), '/hand': to('/arm'), '/arm': to('/base')}
  );
  expect(world(place(frame), [1, 0, 0])).toEqual([99, 2, 1]);
});

test('each vehicle of a fleet may have its own map origin', () => {
  const poses = {
    '/vehicle_pose': {map_origin: KARLSRUHE},
    '/other': {map_origin: {longitude: -122, latitude: 37}}
  };
  expect(place(frameWith(poses, {'/s': to('/other')})).coordinateOrigin).toEqual([-122, 37, 0]);
});

test.each([
  ['link-cycle', {'/s': to('/a'), '/a': to('/a')}, {}, 'the links /s -> /a -> /a form a cycle'],
  ['missing-pose', {'/s': to('/b')}, {}, 'the links /s -> /b end at a pose that has no value'],
  ['missing-pose', {}, {coordinate: 'VEHICLE_RELATIVE'}, '/vehicle_pose has no value'],
  ['missing-transform', {}, {coordinate: 'DYNAMIC'}, 'getTransformMatrix gave no matrix for "/s"'],
  ['bad-transform', {}, {transform: [1, 2]}, 'its transform is not 16 finite numbers'],
  ['bad-transform', {}, {pose: {x: 'far'}}, 'its transform is not 16 finite numbers'],
  ['bad-coordinate', {}, {coordinate: 'POLAR'}, 'unknown coordinate POLAR']
])('%s is a diagnostic, and the stream still has a place', (code, links, metadata, problem) => {
  const placement = place(frameWith({'/a': {}}, links), metadata);
  expect(placement.diagnostic).toEqual({code, stream: '/s', message: `/s: ${problem}`});
  expect(world(placement, [1, 2, 3])).toEqual([1, 2, 3]);
});

test('a placement keeps its identity until the stream moves', () => {
  const placer = new StreamPlacer();
  const [first, still, moved] = [1, 1, 2].map(x => {
    const frame = frameWith({'/vehicle_pose': {position: [x, 0, 0]}});
    return {
      lidar: placer.getPlacement(frame, '/lidar', {coordinate: 'VEHICLE_RELATIVE'}),
      map: placer.getPlacement(frame, '/map')
    };
  });
  expect(still.lidar).toBe(first.lidar);
  expect(moved.lidar.modelMatrix[12]).toBe(2);
  expect(moved.map).toBe(first.map);
});

test.each([
  [{coordinate: null}, undefined],
  [{coordinate: {toString: 1}}, 'bad-coordinate'],
  [{coordinate: 'DYNAMIC', transform_callback: {toString: 1}}, 'missing-transform'],
  [{pose: {roll: {toString: 1}}}, 'bad-transform']
])('the metadata %j places a stream at the origin, and does not throw', (metadata, code) => {
  const {modelMatrix, diagnostic} = place(turned, metadata);
  expect([modelMatrix, diagnostic?.code]).toEqual([shift(0, 0, 0), code]);
});
