// What we write, in the hands of other readers: the glTF validator and @xviz/parser.
import {readdirSync, readFileSync} from 'node:fs';
import parser from '@xviz/parser';
import {XVIZLoader, XVIZWriter} from '@xviz-loaders/xviz';
import validator from 'gltf-validator';
import {lidarMessage, objectsMessage} from '../../../test/bench/messages.js';
import {FORMATS} from '../../../test/support/peer-writer.js';
import {dataPath, describeWithData, REAL_LOGS} from '../../../test/support/test-data.js';
import {everything, METADATA, PNG, primitives} from './support/messages.js';

const write = (message, format) =>
  XVIZWriter.encodeSync(message, {xviz: {format, onDiagnostic() {}}});

async function findGLTFFaults(message) {
  const {issues} = await validator.validateBytes(new Uint8Array(write(message, 'glb')));
  // 0 is an error and 1 a warning. The rest note that no scene uses the accessors.
  return issues.messages.filter(issue => issue.severity <= 1);
}

function parseWithPeer(bytes) {
  parser.setXVIZConfig({currentMajorVersion: 2, pathDistanceThreshold: 0});
  let parsed;
  const fail = error => {
    throw error;
  };
  parser.parseXVIZMessageSync(bytes, result => (parsed = result), fail, {});
  return parsed;
}

const odd = primitives({
  points: [{points: [1, 2, 3], colors: [1, 2, 3]}, {points: []}],
  polylines: [{vertices: [8.42, 49.01, 0, 1, 1, 1], colors: [1, 2, 3, 4, 5]}],
  images: [{data: PNG}, {data: 'R0lGODlh'}, {data: ''}]
});

test.each([
  ['metadata', METADATA],
  ['one of everything', everything()],
  ['lidar', lidarMessage(0, 1001)],
  ['odd lengths, empty arrays and a GIF', odd]
])('the GLB of %s is valid glTF', async (_, message) => {
  expect(await findGLTFFaults(message)).toEqual([]);
});

describe.each(FORMATS)('@xviz/parser reads our %s', format => {
  test('metadata', () => {
    const parsed = parseWithPeer(
      write({...METADATA, log_info: {start_time: 5, end_time: 6}}, format)
    );
    expect(parsed).toMatchObject({
      type: 'METADATA',
      start_time: 5,
      end_time: 6,
      streams: METADATA.streams
    });
  });

  test('one of everything', () => {
    const {type, timestamp, streams, poses} = parseWithPeer(write(everything(), format));
    expect([type, timestamp, poses['/pose'].longitude]).toEqual(['TIMESLICE', 1, 8.42]);
    expect([...streams['/points'].pointCloud.positions]).toEqual([1, 2, 3, 4, 5, 6]);
    expect(streams['/polygons'].features[0].id).toBe('é1');
    expect(streams['/texts'].features[0].text).toBe('stop "🛑" {');
    expect(streams['/futures'].lookAheads).toHaveLength(2);
  });

  test('an aligned cloud, and vertices that are doubles', () => {
    const message = lidarMessage(0, 2000);
    const [{points, colors}] = message.updates[0].primitives['/lidar/points'].points;
    const {pointCloud} = parseWithPeer(write(message, format)).streams['/lidar/points'];
    expect([[...pointCloud.positions], [...pointCloud.colors]]).toEqual([[...points], [...colors]]);

    const objects = objectsMessage();
    const {features} = parseWithPeer(write(objects, format)).streams['/objects/shape'];
    const [x] = objects.updates[0].primitives['/objects/shape'].polygons[499].vertices[0];
    expect(Array.from(features[499].vertices).flat()[0]).toBeCloseTo(x, 4);
  });
});

describeWithData('real logs', () => {
  const readFrame = (log, number) => {
    const name = readdirSync(dataPath('xviz', log)).find(file => file.startsWith(`${number}-`));
    return new Uint8Array(readFileSync(dataPath('xviz', log, name))).buffer;
  };
  const digest = bytes =>
    JSON.stringify(XVIZLoader.parseSync(bytes), (_, value) =>
      ArrayBuffer.isView(value)
        ? Buffer.from(Float64Array.from(value).buffer).toString('base64')
        : value
    );

  test.each(REAL_LOGS)('%s is valid glTF, and the same after JSON and GLB', async log => {
    for (const stored of [readFrame(log, 1), readFrame(log, 2)]) {
      expect(await findGLTFFaults(stored)).toEqual([]);
      expect(digest(write(write(stored, 'json'), 'glb')) === digest(stored)).toBe(true);
    }
  });

  test.each(FORMATS)('@xviz/parser finds the same streams of kitti-0005 in our %s', format => {
    for (const stored of [readFrame('kitti-0005', 1), readFrame('kitti-0005', 2)]) {
      const namesIn = bytes => Object.keys(parseWithPeer(bytes).streams).sort();
      expect(namesIn(write(stored, format))).toEqual(namesIn(stored));
    }
  });
});
