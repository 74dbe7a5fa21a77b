// Against @xviz/parser, on input that stays clear of its known faults.
import {readdirSync, readFileSync} from 'node:fs';
import parser from '@xviz/parser';
import {StreamPlacer, StreamSynchronizer, XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import {decodeXVIZMessage, XVIZLoader} from '@xviz-loaders/xviz';
import fc from 'fast-check';
import {dataPath, describeWithData, REAL_LOGS} from '../../../test/support/test-data.js';

const time = fc.nat(40).map(tenths => tenths / 10);
const step = fc.oneof(
  fc.record({insert: time, names: fc.subarray(['/a', '/b', '/c']), isMarker: fc.boolean()}),
  fc.record({seek: time, length: fc.integer({min: 1, max: 4})})
);

const withValues = record => Object.entries(record).filter(([, value]) => value?.length !== 0);
const inForce = streams => Object.fromEntries(Object.entries(streams).filter(([, value]) => value));

test.each([
  ['unlimited', {}],
  ['offset', {startOffset: -1, endOffset: 1}],
  ['fixed', {maxLength: 2}]
])('a buffer of type %s holds and shows the same', (type, options) => {
  const property = fc.property(fc.array(step, {minLength: 20, maxLength: 50}), steps => {
    const run = (Buffer, Synchronizer) => {
      const buffer = new Buffer(options);
      if (type === 'fixed') buffer.updateFixedBuffer(0, 2);
      let evictedUntil = -1;
      return steps.map(({insert, names, isMarker, seek, length}, x) => {
        let result;
        if (names) {
          const streams = Object.fromEntries(names.map(name => [name, isMarker ? null : {x}]));
          result = buffer.insert({timestamp: insert, streams, poses: {'/vehicle_pose': {x}}});
        } else if (type === 'fixed') result = buffer.updateFixedBuffer(seek, seek + length);
        else buffer.setCurrentTime(seek);
        const range = buffer.getLoadedTimeRange();
        // The peer loses the values of evicted timeslices, so look a whole window past them.
        evictedUntil = Math.max(evictedUntil, buffer.getBufferRange().start ?? -1);
        // A new offset each time gets past its cache, which misses merges at one timestamp.
        const synchronizer = new Synchronizer(buffer).setLookAheadTimeOffset(x + 1);
        const isComparable = range?.end > evictedUntil + 0.5;
        const frame = isComparable && synchronizer.setTime(range.end).getCurrentFrame();
        return {
          result,
          range,
          size: buffer.size,
          accepts: buffer.getBufferRange(),
          streams: Object.fromEntries(withValues(buffer.getStreams())),
          frame: frame && [inForce(frame.streams), frame.vehiclePose]
        };
      });
    };
    const expected = run(parser.XVIZStreamBuffer, parser.StreamSynchronizer);
    expect(run(XVIZStreamBuffer, StreamSynchronizer)).toEqual(expected);
  });
  fc.assert(property, {seed: 5, numRuns: 50});
});

const closeTo = (numbers, digits) => Array.from(numbers, value => expect.closeTo(value, digits));

describeWithData('on real logs', () => {
  test.each(REAL_LOGS)('%s gives the same streams, futures and vehicle transforms', log => {
    parser.setXVIZConfig({currentMajorVersion: 2});
    const ours = new XVIZStreamBuffer();
    const theirs = new parser.XVIZStreamBuffer();
    const files = readdirSync(dataPath('xviz', log)).filter(file => /^[1-9]\d*-frame/.test(file));
    for (const file of files.filter(name => !name.startsWith('1-'))) {
      const bytes = Uint8Array.from(readFileSync(dataPath('xviz', log, file))).buffer;
      const {timeslices} = XVIZLoader.parseSync(bytes, {xviz: {shape: 'features'}});
      for (const slice of timeslices) ours.insert(slice);
      const rethrow = error => {
        throw error;
      };
      // The peer's GLB reader rejects one of the nuScenes frames, so it gets them as objects.
      parser.parseXVIZMessageSync(
        decodeXVIZMessage(bytes),
        slice => theirs.insert(slice),
        rethrow,
        {}
      );
    }
    expect(ours.size).toBe(files.length - 1);

    for (const {timestamp} of ours.getTimeslices()) {
      const [frame, expected] = [
        new StreamSynchronizer(ours),
        new parser.StreamSynchronizer(theirs)
      ].map(each => each.setTime(timestamp).setLookAheadTimeOffset(1).getCurrentFrame());
      const futures = ({lookAheads}) => withValues(lookAheads).map(([k, v]) => [k, v[0].timestamp]);
      expect(Object.keys(frame.streams).sort()).toEqual(
        Object.keys(inForce(expected.streams)).sort()
      );
      expect(futures(frame)).toEqual(futures(expected));
      expect(frame.origin).toEqual(expected.origin);
      expect(frame.heading).toBeCloseTo(expected.heading, 9);
      expect(frame.trackPosition).toEqual(closeTo(expected.trackPosition, 9));
      const lidar = new StreamPlacer().getPlacement(frame, '/s', {coordinate: 'VEHICLE_RELATIVE'});
      expect(lidar.modelMatrix).toEqual(closeTo(expected.vehicleRelativeTransform, 9));
      expect(frame.vehicleRelativeTransform).toEqual(lidar.modelMatrix);
    }
  });
});
