// Building and encoding one message: XVIZBuilder with XVIZWriter, beside @xviz/builder with
// @xviz/io. Both builders get the same calls with the same arrays, and both sides end with the
// message's bytes (the peer's JSON writer ends with text). Each result is decoded once, to check
// that it holds every vertex. The peer's GLB rounds vertices to 32 bits where ours keeps doubles,
// so the objects are also measured with their vertices given as Float32Array. The floor is one
// copy of our result into fresh memory, which no encoder can avoid.
import peerBuilder from '@xviz/builder';
import io from '@xviz/io';
import {XVIZBuilder} from '@xviz-loaders/builder';
import {XVIZLoader, XVIZWriter} from '@xviz-loaders/xviz';
import {FORMATS} from '../support/peer-writer.js';
import {formatBytes, formatRatio, formatTarget, formatTime, printTable, race} from './measure.js';
import {lidarMessage, objectsMessage} from './messages.js';

const FRAMES = [0, 1, 2, 3];
const PEER_WRITERS = {
  glb: io.XVIZBinaryWriter,
  json: io.XVIZJSONWriter,
  protobuf: io.XVIZProtobufWriter
};
const SHAPES = {
  points: (stream, {points, colors}) => stream.points(points).colors(colors),
  polygons: (stream, {vertices}) => stream.polygon(vertices),
  polylines: (stream, {vertices}) => stream.polyline(vertices),
  circles: (stream, {center, radius}) => stream.circle(center, radius),
  texts: (stream, {text, position}) => stream.text(text).position(position)
};

function float32Objects(frame) {
  const message = objectsMessage(frame);
  for (const {polygons, polylines} of Object.values(message.updates[0].primitives)) {
    for (const shape of polygons ?? polylines ?? []) {
      shape.vertices = Float32Array.from(shape.vertices.flat());
    }
  }
  return message;
}

/** Makes the calls that a converter would make for the message. */
function build(builder, {updates: [{timestamp, poses, primitives}]}) {
  const {map_origin: origin, position, orientation} = poses['/vehicle_pose'];
  builder
    .pose('/vehicle_pose')
    .timestamp(timestamp)
    .mapOrigin(origin.longitude, origin.latitude, origin.altitude)
    .position(...position)
    .orientation(...orientation);
  for (const [name, state] of Object.entries(primitives)) {
    for (const [kind, list] of Object.entries(state)) {
      for (const primitive of list) {
        const shape = SHAPES[kind](builder.primitive(name), primitive);
        const {base} = primitive;
        if (base) shape.id(base.object_id).classes(base.classes).style(base.style);
      }
    }
  }
  return builder.getMessage();
}

function encodeOurs(message, format) {
  return XVIZWriter.encodeSync(build(new XVIZBuilder(), message), {xviz: {format}});
}

function encodePeer(message, format) {
  let written;
  const sink = {
    writeSync(_name, data) {
      written = data;
    }
  };
  new PEER_WRITERS[format](sink).writeMessage(0, build(new peerBuilder.XVIZBuilder(), message));
  return written;
}

function countVertices(encoded) {
  const streams = Object.values(XVIZLoader.parseSync(encoded).timeslices[0].streams);
  const columns = streams.flatMap(({time: _, ...kinds}) => Object.values(kinds));
  return columns.reduce((sum, {positions}) => sum + positions.length / 3, 0);
}

const rows = [];
for (const [name, make, vertexCount, target] of [
  ['lidar', lidarMessage, 120_100, 5],
  ['objects', objectsMessage, 13_500, 2],
  ['objects, float32', float32Objects, 13_500, null]
]) {
  for (const format of FORMATS) {
    // Apart, because the peer may change its input.
    const [ourInputs, peerInputs] = [0, 1].map(() => FRAMES.map(frame => make(frame)));
    const results = [encodeOurs(ourInputs[0], format), encodePeer(peerInputs[0], format)];
    if (results.some(result => countVertices(result) !== vertexCount)) {
      throw new Error(`Vertices of the ${name} message were lost in ${format}`);
    }
    const {ours, peer, floor} = race({
      floor: () => results[0].slice(0),
      ours: call => encodeOurs(ourInputs[call % FRAMES.length], format),
      peer: call => encodePeer(peerInputs[call % FRAMES.length], format)
    });
    const [ourSize, peerSize] = results.map(result => result.byteLength ?? result.length);
    rows.push({
      Message: name,
      Encoding: format,
      Size: formatBytes(ourSize),
      "Peer's size": formatBytes(peerSize),
      Ours: formatTime(ours),
      Peer: formatTime(peer),
      Floor: formatTime(floor),
      Ratio: formatRatio(peer / ours),
      Target: target && format !== 'json' ? formatTarget(peer / ours, target) : ''
    });
  }
}
printTable('Building and encoding', rows);
