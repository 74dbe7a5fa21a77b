import {inflateSync} from 'node:zlib';
import {parseInBatches} from '@loaders.gl/core';
import schema from '@xviz/schema';
import {DemoSource} from '@xviz-loaders/demo';
import {XVIZLoader} from '@xviz-loaders/xviz';

const START = 1_700_000_000;
const LIDAR = '/lidar/points';

async function collect(entries) {
  const updates = [];
  for await (const {message} of entries) updates.push(message.data);
  return updates;
}

const frameAt = async (source, seconds, streams) =>
  (await collect(source.read({start: START + seconds, end: START + seconds, streams}))).at(-1)
    .updates[0];

const toJSON = value =>
  JSON.stringify(value, (key, item) =>
    ArrayBuffer.isView(item)
      ? key === 'data'
        ? Buffer.from(item).toString('base64')
        : [...item]
      : item
  );

const toCorners = vertices => [0, 3, 6, 9].map(at => [vertices[at], vertices[at + 1]]);

/** How far a point is outside a counterclockwise outline, by its furthest edge. Negative inside. */
const distanceOutside = (corners, [x, y]) =>
  Math.max(...corners.map((corner, index) => pastEdge(corner, corners[(index + 1) % 4], x, y)));

const pastEdge = ([x0, y0], [x1, y1], x, y) =>
  ((y1 - y0) * (x - x0) - (x1 - x0) * (y - y0)) / Math.hypot(x1 - x0, y1 - y0);

const separates = (corners, others) =>
  corners.some((corner, index) =>
    others.every(([x, y]) => pastEdge(corner, corners[(index + 1) % 4], x, y) > 0)
  );

function fromVehicle({position, orientation: [, , yaw]}, [x, y]) {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return [position[0] + x * cos - y * sin, position[1] + x * sin + y * cos];
}

test('a frame depends on the seed, and not on what was read before it', async () => {
  const source = new DemoSource();
  const first = toJSON(await frameAt(source, 12));
  await frameAt(source, 3);
  expect(toJSON(await frameAt(source, 12)) === first).toBe(true);
  expect(toJSON(await frameAt(new DemoSource({seed: 2}), 12)) === first).toBe(false);
});

test('the schema accepts the log, and the loader finds every declared stream in it', async () => {
  const source = new DemoSource({lidarDensity: 0.01});
  const validator = new schema.XVIZValidator();
  const metadata = await source.getMetadata();
  validator.validateMetadata(metadata);
  for (const {config} of Object.values(metadata.ui_config))
    validator.validate('declarative-ui/panel', config);
  for (const update of await collect(source.read({end: START})))
    validator.validateStateUpdate(JSON.parse(toJSON(update)));

  const seen = new Set();
  for await (const batch of await parseInBatches(source, XVIZLoader, {
    xviz: {end: START + 0.5, strict: true}
  })) {
    for (const {streams, poses} of batch.data)
      for (const name in {...streams, ...poses}) seen.add(name);
  }
  expect([...seen].sort()).toEqual(Object.keys(metadata.streams).sort());
});

test('it has 201 frames, and the history of any time holds the map', async () => {
  const source = new DemoSource();
  expect(await source.getTimeRange()).toEqual({start: 1700000000, end: 1700000020});
  expect(await source.getFrameTimes()).toHaveLength(201);
  const history = async request => collect(await source.readHistory(START + 10, request));
  const [map, ...others] = await history();
  expect([map.update_type, others]).toEqual(['PERSISTENT', []]);
  expect(Object.keys(map.updates[0].primitives)).toContain('/map/lane_lines');
  const recent = await history({start: START + 9, streams: ['/vehicle/velocity']});
  expect(recent.map(({updates}) => updates[0].timestamp)).toEqual([1700000009.9]);
});

test('only the streams asked for are made', async () => {
  expect(await frameAt(new DemoSource(), 3, ['/vehicle/velocity'])).toEqual({
    timestamp: 1700000003,
    time_series: [{timestamp: 1700000003, streams: ['/vehicle/velocity'], values: {doubles: [10]}}]
  });
});

test('the drive starts at the origin along the heading, and turns left', async () => {
  const source = new DemoSource({origin: {longitude: 8, latitude: 49}, heading: 0});
  const poseAt = async seconds =>
    (await frameAt(source, seconds, ['/vehicle_pose'])).poses['/vehicle_pose'];
  expect(await poseAt(0)).toMatchObject({
    map_origin: {longitude: 8, latitude: 49, altitude: 0},
    position: [0, 0, 0]
  });
  expect((await poseAt(2.5)).position).toEqual([0, 23.125, 0]);
  expect(Math.cos((await poseAt(20)).orientation[2])).toBe(-1);
});

test.each([1, 2, 3, -77])('with seed %i, nobody drives or walks through anybody', async seed => {
  const streams = ['/vehicle_pose', '/objects/shape'];
  const [collisions, kinds] = [[], new Set()];
  for (const {
    updates: [{timestamp, poses, primitives}]
  } of await collect(new DemoSource({seed}).read({streams}))) {
    const ego = [
      [-2.25, -0.9],
      [2.25, -0.9],
      [2.25, 0.9],
      [-2.25, 0.9]
    ];
    const boxes = [['ego', ego.map(corner => fromVehicle(poses['/vehicle_pose'], corner))]];
    for (const {vertices, base} of primitives['/objects/shape'].polygons) {
      const corners = toCorners(vertices);
      for (const [id, other] of boxes) {
        const isFar =
          Math.abs(other[0][0] - corners[0][0]) > 12 || Math.abs(other[0][1] - corners[0][1]) > 12;
        if (!isFar && !separates(corners, other) && !separates(other, corners))
          collisions.push([timestamp, id, base.object_id]);
      }
      boxes.push([base.object_id, corners]);
      for (const name of base.classes) kinds.add(name);
    }
  }
  expect(collisions).toEqual([]);
  expect([...kinds].sort()).toEqual(['car', 'cyclist', 'parked', 'pedestrian', 'van']);
});

test('a future is where the object turns out to be', async () => {
  const source = new DemoSource();
  const {timestamps, primitives} = (await frameAt(source, 1, ['/objects/futures']))
    .future_instances['/objects/futures'];
  const later = await frameAt(source, 4, ['/objects/shape']);
  const find = ({polygons}) => polygons.find(({base}) => base.object_id === 'car-1').vertices;
  expect(timestamps.at(-1)).toBe(1700000004);
  expect(find(primitives.at(-1))).toEqual(find(later.primitives['/objects/shape']));
});

test.each([1, 15])(
  'at %i s, the lidar hits walls and cars, and sees into no building',
  async seconds => {
    const source = new DemoSource({lidarDensity: 0.1});
    const {poses, primitives} = await frameAt(source, seconds, [
      '/vehicle_pose',
      LIDAR,
      '/objects/shape'
    ]);
    const pose = poses['/vehicle_pose'];
    const isNear = ({vertices}) =>
      Math.hypot(vertices[0] - pose.position[0], vertices[1] - pose.position[1]) < 60;
    const map = await frameAt(source, 0, ['/map/buildings']);
    const [buildings, objects] = [
      map.primitives['/map/buildings'],
      primitives['/objects/shape']
    ].map(({polygons}) => polygons.filter(isNear).map(({vertices}) => toCorners(vertices)));
    const [{points}] = primitives[LIDAR].points;
    const counts = {wall: 0, inside: 0, object: 0, underground: 0};
    for (let at = 0; at < points.length; at += 3) {
      const [point, height] = [fromVehicle(pose, points.subarray(at)), points[at + 2] + 2];
      const toWall = Math.min(...buildings.map(corners => distanceOutside(corners, point)));
      if (toWall < -0.05 && height < 11) counts.inside++;
      if (Math.abs(toWall) < 0.05) counts.wall++;
      if (height < -0.02) counts.underground++;
      if (
        height > 0.3 &&
        height < 1.5 &&
        objects.some(corners => distanceOutside(corners, point) < 0.05)
      )
        counts.object++;
    }
    expect(counts).toMatchObject({inside: 0, underground: 0});
    expect(counts.wall).toBeGreaterThan(200);
    expect(counts.object).toBeGreaterThan(20);
  }
);

test('the camera gives a PNG with sky above and road below', async () => {
  const {primitives} = await frameAt(new DemoSource(), 5, ['/camera/front']);
  const file = Buffer.from(primitives['/camera/front'].images[0].data);
  const chunk = type =>
    file.subarray(file.indexOf(type) + 4).subarray(0, file.readUInt32BE(file.indexOf(type) - 4));
  const rows = inflateSync(chunk('IDAT'));
  const pixel = (x, y) => [
    ...chunk('PLTE')
      .subarray(rows[y * 481 + 1 + x] * 3)
      .subarray(0, 3)
  ];
  expect(rows).toHaveLength(481 * 240);
  expect([pixel(240, 0), pixel(240, 239)]).toEqual([
    [122, 169, 224],
    [88, 91, 99]
  ]);
  expect(file.subarray(-8).toString('hex')).toBe('49454e44ae426082');
});

test('a signal or close() ends a read, even from a timer', async () => {
  const source = new DemoSource();
  await expect(collect(source.read({signal: AbortSignal.timeout(1)}))).rejects.toMatchObject({
    name: 'TimeoutError'
  });
  const reading = collect(source.read());
  await source.close();
  await expect(reading).rejects.toMatchObject({code: 'closed'});
});

test('a bad option is named', () => {
  expect(() => new DemoSource({origin: [8, 49]})).toThrow('origin.longitude must be a number');
  expect(() => new DemoSource({lidarDensity: 100})).toThrow(
    'lidarDensity must be a number from 0 to 16, not 100'
  );
});
