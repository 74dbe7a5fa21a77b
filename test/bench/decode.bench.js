// Decoding one message: XVIZLoader's `parseSync`, by itself and through core, beside @xviz/parser.
import {readFileSync} from 'node:fs';
import {parseSync} from '@loaders.gl/core';
import parser from '@xviz/parser';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {encodeWithPeer, FORMATS} from '../support/peer-writer.js';
import {dataPath, hasData} from '../support/test-data.js';
import {formatBytes, formatRatio, formatTarget, formatTime, printTable, race} from './measure.js';
import {lidarMessage, objectsMessage, telemetryMessage} from './messages.js';

/** Each row cycles through this many different frames. */
const FRAMES = [0, 1, 2, 3];
const SIMULATED = [
  ['lidar', lidarMessage, {glb: 40, protobuf: 8, json: 1}, ['glb']],
  ['objects', objectsMessage, {glb: 10, protobuf: 40, json: 6}, FORMATS],
  ['telemetry', telemetryMessage, {glb: 3, protobuf: 3, json: 2}, []]
];
const REAL = [
  ['kitti-0005', 4],
  ['nuscenes', 3]
];

parser.setXVIZConfig({currentMajorVersion: 2});

function parseWithPeer(input) {
  const check = result => {
    if (result.type !== 'TIMESLICE') throw new Error(`The peer gave ${result.type}`);
  };
  parser.parseXVIZMessageSync(input, check, error => check({type: error}), {});
}

function checkOurs({timeslices, diagnostics}) {
  if (timeslices.length !== 1 || diagnostics.length > 0) throw new Error('We gave no clean result');
}

/** `JSON.parse` of the JSON part, or one copy of the bytes. */
function floorOf(input, format) {
  if (format === 'protobuf') return () => input.slice(0);
  const text =
    format === 'json'
      ? input
      : Buffer.from(input, 20, new DataView(input).getUint32(12, true)).toString();
  return () => JSON.parse(text);
}

function measure(name, format, inputs, target, options) {
  const floors = inputs.map(input => floorOf(input, format));
  const {ours, core, peer, floor} = race({
    ours: call => checkOurs(XVIZLoader.parseSync(inputs[call % inputs.length], options)),
    core: call => checkOurs(parseSync(inputs[call % inputs.length], XVIZLoader, options)),
    peer: call => parseWithPeer(inputs[call % inputs.length]),
    floor: call => floors[call % inputs.length]()
  });
  const row = {
    Message: name,
    Encoding: format,
    Size: formatBytes(inputs[0].byteLength ?? inputs[0].length),
    Ours: formatTime(ours),
    Peer: formatTime(peer),
    Floor: formatTime(floor),
    Ratio: formatRatio(peer / ours),
    Target: formatTarget(peer / ours, target),
    'Through core': formatRatio(peer / core)
  };
  return {row, ratio: peer / ours};
}

const simulated = [];
const features = [];
for (const [name, make, targets, featureFormats] of SIMULATED) {
  for (const format of FORMATS) {
    const inputs = FRAMES.map(frame => encodeWithPeer(make(frame), format));
    simulated.push(measure(name, format, inputs, targets[format]));
    if (featureFormats.includes(format)) {
      features.push(measure(name, format, inputs, 2, {xviz: {shape: 'features'}}));
    }
  }
}
const real = (hasData ? REAL : []).map(([log, target]) => {
  const read = frame => readFileSync(dataPath('xviz', log, `${frame + 2}-frame.glb`));
  const inputs = FRAMES.map(frame => new Uint8Array(read(frame)).buffer);
  return measure(log, 'glb', inputs, target);
});

const rowsOf = results => results.map(result => result.row);
printTable("Decoding, 'binary' shape", rowsOf([...simulated, ...real]));
const mean = simulated.reduce((product, {ratio}) => product * ratio ** (1 / simulated.length), 1);
console.log(`\nGeometric mean of the simulated rows: ${formatRatio(mean)}`);
if (!hasData) console.log('The real logs were skipped: set XVIZ_TEST_DATA.');
printTable("Decoding, 'features' shape", rowsOf(features));
