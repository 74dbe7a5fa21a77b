// XVIZStreamBuffer and StreamSynchronizer beside those of @xviz/parser, on simulated timeslices.
//
// Data comes at 100 Hz, and each timeslice holds a pose and 10 of S streams, drawn at random. Every
// contender has a buffer of its own, and all take turns in one process.
// - Insert: a full offset buffer takes one timeslice and its playhead moves on, which evicts one.
//   Both sides pay for a shallow copy that gives the timeslice its time.
// - Frame: the time moves on by one timeslice, so every frame is new. We put off `objects`,
//   `features` and `variables` until they are read, so the second column of ours reads them all.
// - Memory: heap and ArrayBuffer bytes after a full collection, during a million inserts.
import parser from '@xviz/parser';
import {StreamSynchronizer, XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import {seededRandom} from '../support/random.js';
import {
  formatBytes,
  formatRatio,
  formatTarget,
  formatTime,
  printTable,
  race,
  retainedBytes
} from './measure.js';

const RATE = 100;
const STREAMS_PER_SLICE = 10;
const TEMPLATES = 997;

/** A function from a count to the timeslice with that number. */
function simulate(streamCount) {
  const random = seededRandom(streamCount);
  const names = Array.from({length: streamCount}, (_, index) => `/stream/${index}`);
  const templates = Array.from({length: TEMPLATES}, (_, x) => {
    const streams = {};
    while (Object.keys(streams).length < STREAMS_PER_SLICE) {
      const index = Math.floor(random() * streamCount);
      const features = [{type: 'circle', id: `object-${index}`, center: [x, index, 0]}];
      streams[names[index]] = {time: x, features};
    }
    const pose = {longitude: 8.4, latitude: 49, altitude: 0, x, y: 0, z: 0, yaw: x / 100};
    const poses = {'/vehicle_pose': {...pose, roll: 0, pitch: 0}};
    return {timestamp: 0.5, updateType: 'INCREMENTAL', streams, poses, links: {}};
  });
  return count => ({...templates[count % TEMPLATES], timestamp: count / RATE});
}

/** A full buffer, and the step that slides it on by one timeslice. */
function slidingWindow(Buffer, size, streamCount, options) {
  const sliceAt = simulate(streamCount);
  const buffer = new Buffer({startOffset: -(size - 0.5) / RATE, endOffset: 1, ...options});
  let count = 0;
  while (count < size) buffer.insert(sliceAt(count++));
  const step = () => {
    buffer.setCurrentTime(count / RATE);
    buffer.insert(sliceAt(count++));
  };
  step();
  if (buffer.size !== size) throw new Error(`The window holds ${buffer.size}, not ${size}`);
  return step;
}

function playback(Buffer, Synchronizer, streamCount, use) {
  const size = 3000;
  const sliceAt = simulate(streamCount);
  const buffer = new Buffer();
  for (let count = 0; count < size; count++) buffer.insert(sliceAt(count));
  const synchronizer = new Synchronizer(buffer);
  let count = 0;
  return () => use(synchronizer.setTime(1 + (count++ % (size - RATE)) / RATE).getCurrentFrame());
}

function benchInserts() {
  const cases = [
    [3000, 50, 5],
    [30000, 50, 100],
    [3000, 500, 100]
  ];
  const times = race(
    Object.fromEntries(
      cases.flatMap(([size, streams], index) => [
        [`peer${index}`, slidingWindow(parser.XVIZStreamBuffer, size, streams)],
        [`ours${index}`, slidingWindow(XVIZStreamBuffer, size, streams)],
        [`bytes${index}`, slidingWindow(XVIZStreamBuffer, size, streams, {maxBytes: 1e9})]
      ])
    )
  );
  const rows = cases.map(([size, streams, target], index) => {
    const [peer, ours, bytes] = ['peer', 'ours', 'bytes'].map(name => times[name + index]);
    const growth = ours / times.ours0;
    return {
      Timeslices: size,
      Streams: streams,
      '@xviz/parser': formatTime(peer),
      Ours: formatTime(ours),
      Faster: formatRatio(peer / ours),
      Target: formatTarget(peer / ours, target),
      'Cost against row 1': `${formatRatio(growth)}${growth > 2 ? ' MISSED' : ''}`,
      'Ours with maxBytes': formatTime(bytes)
    };
  });
  printTable('An insert with eviction', rows);
}

function benchFrames() {
  const rows = [50, 500].map(streams => {
    // The peer lists only the objects that its parser has registered.
    for (let index = 0; index < streams; index++) parser.XVIZObject.observe(`object-${index}`, 0);
    const readAll = frame => frame.features && frame.variables && frame.objects;
    const contenders = {
      peer: playback(parser.XVIZStreamBuffer, parser.StreamSynchronizer, streams, readAll),
      ours: playback(XVIZStreamBuffer, StreamSynchronizer, streams, frame => frame.streams),
      all: playback(XVIZStreamBuffer, StreamSynchronizer, streams, readAll)
    };
    const counts = Object.values(contenders).map(next => Object.keys(next()).length);
    if (new Set(counts).size > 1) throw new Error(`The frames differ in size: ${counts}`);
    const {peer, ours, all} = race(contenders);
    return {
      Streams: streams,
      '@xviz/parser': formatTime(peer),
      Ours: formatTime(ours),
      Faster: formatRatio(peer / ours),
      'Ours, every field read': formatTime(all),
      'Faster then': formatRatio(peer / all),
      Target: formatTarget(peer / all, 3)
    };
  });
  printTable('The next frame during playback', rows);
}

function benchMemory() {
  const empty = retainedBytes();
  const step = slidingWindow(XVIZStreamBuffer, 3000, 50, {maxBytes: 1e9});
  let count = 0;
  const rows = [1e4, 1e5, 5e5, 1e6].map(inserts => {
    for (; count < inserts; count++) step();
    return {Inserts: inserts, Retained: formatBytes(retainedBytes() - empty)};
  });
  printTable('Memory of a window of 3,000 timeslices', rows);
}

benchMemory();
benchInserts();
benchFrames();
