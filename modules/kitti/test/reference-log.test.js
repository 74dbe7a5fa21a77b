// Holds our conversion of drive 0005 against one that others made. Left out of the comparison:
// its ids and labels (random), its costs, table and autonomy state (not from the drive), its images
// (resized), and its later futures and object trajectories, which ignore where the lidar is mounted.
import {execFileSync} from 'node:child_process';
import {readFileSync} from 'node:fs';
import schema from '@xviz/schema';
import {KITTISource} from '@xviz-loaders/kitti';
import {decodeXVIZMessage} from '@xviz-loaders/xviz';
import {dataPath, describeWithData} from '../../../test/support/test-data.js';

const DRIVE = dataPath('kitti/2011_09_26/2011_09_26_drive_0005_sync');
const readReference = number =>
  decodeXVIZMessage(readFileSync(dataPath(`xviz/kitti-0005/${number}-frame.glb`))).data;

function expectWithin(tolerance, ours, theirs) {
  expect(ours.length).toBe(theirs.length);
  expect(Math.max(...Array.from(ours, (value, i) => Math.abs(value - theirs[i])))).toBeLessThan(
    tolerance
  );
}

describeWithData('drive 0005', () => {
  const messages = [];
  const notices = [];
  beforeAll(async () => {
    const source = new KITTISource(DRIVE, {onDiagnostic: ({message}) => notices.push(message)});
    messages.push(await source.getMetadata());
    for await (const {message} of source.read()) messages.push(message.data);
  }, 60_000);

  test('all 154 frames convert, with one notice for the scans and one for the images', () => {
    expect(messages).toHaveLength(155);
    expect(notices).toEqual([
      'velodyne_points: 144 of 154 scans are missing; those frames have none',
      'image_02: 144 of 154 images are missing; those frames have none'
    ]);
  });

  test('streams have the names, kinds and transforms of the reference', () => {
    const {'/motion_planning/trajectory/velocity': _, ...ours} = messages[0].streams;
    const theirs = readReference(1).streams;
    const outline = (streams, name) =>
      ['category', 'primitive_type', 'units', 'coordinate', 'transform'].map(
        key => streams[name][key]
      );
    expect(Object.keys(ours)).toHaveLength(14);
    for (const name of Object.keys(ours))
      expect(outline(ours, name)).toEqual(outline(theirs, name));
    expect(Object.keys(messages[0].ui_config)).toEqual([
      'Metrics',
      'Camera',
      'Planning',
      'Perception'
    ]);
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7])('frame %i matches the reference', frame => {
    const both = [messages[frame + 1], readReference(frame + 2)].map(({updates}) => updates[0]);
    const compare = (tolerance, pick) => expectWithin(tolerance, ...both.map(pick));
    const flatten = (list, key) => list.flatMap(item => [...item[key]]);
    const futures = update => update.future_instances['/tracklets/objects/futures'];
    compare(0.001, update => [update.timestamp, ...futures(update).timestamps]);
    compare(1e-9, ({poses: {'/vehicle_pose': pose}}) => [
      ...Object.values(pose.map_origin),
      ...pose.position,
      ...pose.orientation
    ]);
    compare(1e-9, update => update.time_series[0].values.doubles);
    compare(0.01, ({primitives}) =>
      flatten(primitives['/vehicle/trajectory'].polylines, 'vertices')
    );
    compare(0.01, ({primitives}) => flatten(primitives['/tracklets/objects'].polygons, 'vertices'));
    compare(0.01, ({primitives}) =>
      primitives['/tracklets/objects'].polygons.map(({base}) => base.style.height)
    );
    compare(0.01, ({primitives}) =>
      flatten(primitives['/tracklets/tracking_point'].circles, 'center')
    );
    compare(0.01, update => flatten(futures(update).primitives[0].polygons, 'vertices'));

    const [classes, expected] = both.map(({primitives}) =>
      primitives['/tracklets/objects'].polygons.map(({base}) => base.classes)
    );
    expect(classes).toEqual(expected);
    const [points, exact] = both.map(({primitives}) => {
      const {buffer, byteOffset, byteLength} = primitives['/lidar/points'].points[0].points;
      return Buffer.from(buffer, byteOffset, byteLength);
    });
    expect(points.equals(exact)).toBe(true);
  });

  test.each(['Asia/Kolkata', 'America/Los_Angeles'])(
    'times are the same in %s',
    zone => {
      const script = `import {KITTISource} from '@xviz-loaders/kitti';
      console.log((await new KITTISource(process.argv[1]).getTimeRange()).start.toFixed(4));`;
      const options = {env: {...process.env, TZ: zone}, encoding: 'utf8'};
      expect(
        execFileSync(process.execPath, ['--input-type=module', '-e', script, DRIVE], options)
      ).toBe('1317042272.3497\n');
    },
    60_000
  );

  test('the schema accepts the metadata and the frames', () => {
    const validator = new schema.XVIZValidator();
    const toJSON = data =>
      JSON.parse(
        JSON.stringify(data, (key, value) =>
          key === 'data'
            ? Buffer.from(value.subarray(0, 30)).toString('base64')
            : ArrayBuffer.isView(value)
              ? [...value.subarray(0, 30)]
              : value
        )
      );
    expect(() => validator.validateMetadata(messages[0])).not.toThrow();
    for (const index of [1, 80, 154])
      expect(() => validator.validateStateUpdate(toJSON(messages[index]))).not.toThrow();
  });
});
