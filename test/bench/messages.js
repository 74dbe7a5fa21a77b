// The simulated messages that the benchmarks share, as protocol objects.
import {seededRandom} from '../support/random.js';

const CLASSES = ['car', 'truck', 'cyclist', 'pedestrian'];
const COLORS = ['#4e9af1', '#f1a14e', '#b57edc', '#5fd38d'];

const timeOf = frame => 1_700_000_000 + frame / 10;

function update(frame, fields) {
  const timestamp = timeOf(frame);
  const pose = {
    timestamp,
    map_origin: {longitude: 8.4228850417969, latitude: 49.011212804408, altitude: 112.83},
    position: [frame * 1.37, frame * 0.11, 0],
    orientation: [0.0224, 0.00001, frame / 97]
  };
  return {
    update_type: 'INCREMENTAL',
    updates: [{timestamp, poses: {'/vehicle_pose': pose}, ...fields}]
  };
}

/** As in a real log, an object keeps its id and class from frame to frame, and moves. */
function makeObjects(count, frame) {
  const identity = seededRandom(1);
  const motion = seededRandom(frame + 2);
  const hex = length =>
    Array.from({length}, () => Math.floor(identity() * 16).toString(16)).join('');
  return Array.from({length: count}, () => {
    const id = [8, 4, 4, 4, 12].map(hex).join('-');
    const kind = Math.floor(identity() * CLASSES.length);
    const height = Math.round(10 + identity() * 20) / 10;
    const [x, y, z] = [motion() * 200 - 100, motion() * 200 - 100, motion()];
    const base = style => ({object_id: id, classes: [CLASSES[kind]], style});
    const corners = [0, 1, 2, 3, 0].map(i => [x + 4 * (i >> 1), y + 2 * (((i + 1) >> 1) & 1), z]);
    const path = Array.from({length: 20}, (_, i) => [x + i * 0.7, y + i * motion(), z]);
    return {
      polygon: {vertices: corners, base: base({height, fill_color: COLORS[kind]})},
      polyline: {vertices: path, base: base({stroke_color: COLORS[kind]})},
      circle: {center: [x, y, z], radius: 0.5, base: base({fill_color: COLORS[kind]})},
      text: {position: [x, y, z + height], text: id.slice(-6), base: base({text_size: 14})}
    };
  });
}

/** 120,000 coloured points and 20 boxes. */
export function lidarMessage(frame = 0, pointCount = 120_000) {
  const random = seededRandom(frame + 1);
  const points = Float32Array.from({length: pointCount * 3}, () => random() * 160 - 80);
  const colors = Uint8Array.from({length: pointCount * 4}, () => random() * 256);
  return update(frame, {
    primitives: {
      '/lidar/points': {points: [{points, colors}]},
      '/objects/shape': {polygons: makeObjects(20, frame).map(object => object.polygon)}
    }
  });
}

/** 500 objects, each a 5-vertex polygon, a 20-vertex polyline, a circle and a text. */
export function objectsMessage(frame = 0) {
  const objects = makeObjects(500, frame);
  return update(frame, {
    primitives: {
      '/objects/shape': {polygons: objects.map(object => object.polygon)},
      '/objects/path': {polylines: objects.map(object => object.polyline)},
      '/objects/center': {circles: objects.map(object => object.circle)},
      '/objects/label': {texts: objects.map(object => object.text)}
    }
  });
}

/** A pose and 50 signals. As `@xviz/builder` does, signals of one time share an entry. */
export function telemetryMessage(frame = 0) {
  const random = seededRandom(frame + 1);
  const streams = Array.from({length: 50}, (_, i) => `/vehicle/signal_${i}`);
  const doubles = streams.map(() => random() * 100);
  return update(frame, {time_series: [{timestamp: timeOf(frame), streams, values: {doubles}}]});
}
