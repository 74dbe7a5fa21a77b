// The buffer against a plain list that forgets nothing and replays every update for each frame.
import {StreamSynchronizer, XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import fc from 'fast-check';

const TIMES = Array.from({length: 21}, (_, time) => time);
const WINDOWS = [0, 2, Infinity];
const RUNS = {seed: 3, numRuns: 150};

const time = fc.constantFrom(...TIMES);
const names = fc.subarray(['/a', '/b', '/c']);
const insert = fc.record({
  timestamp: time,
  updateType: fc.constantFrom('INCREMENTAL', 'INCREMENTAL', 'COMPLETE', 'PERSISTENT'),
  filled: names,
  emptied: fc.subarray(['/a', '/b', '/c'], {maxLength: 1}),
  linked: names
});
const steps = fc.array(fc.oneof(insert, insert, fc.record({seek: time})), {
  minLength: 20,
  maxLength: 60
});

function toSlice({timestamp, updateType, filled, emptied, linked}, serial) {
  const values = list => list.map(name => [name, {serial, bytes: new Uint8Array(1000)}]);
  const streams = Object.fromEntries([...values(filled), ...emptied.map(name => [name, null])]);
  return {timestamp, updateType, streams, poses: {}, links: Object.fromEntries(values(linked))};
}

const describeRecord = record =>
  Object.entries(record)
    .flatMap(([name, value]) => (value ? `${name}=${value.serial}` : []))
    .sort()
    .join();

function replay(list, at, timeWindow) {
  return ['streams', 'links'].map(section => {
    let ordinary = {};
    const shown = {};
    const past = list.filter(slice => slice.timestamp <= at);
    for (const slice of past.sort((a, b) => a.timestamp - b.timestamp)) {
      if (slice.updateType === 'COMPLETE') ordinary = {};
      const target = slice.updateType === 'PERSISTENT' ? shown : ordinary;
      for (const [name, value] of Object.entries(slice[section])) {
        target[name] = {value, time: slice.timestamp};
      }
    }
    for (const [name, entry] of Object.entries(ordinary)) {
      if (entry.time >= at - timeWindow && !(shown[name]?.time > entry.time)) shown[name] = entry;
    }
    const entries = Object.entries(shown).map(([name, entry]) => [name, entry.value]);
    return describeRecord(Object.fromEntries(entries));
  });
}

const framesOf = (times, read) => times.flatMap(at => WINDOWS.map(w => read(at, w))).join(' | ');

const readerOf = buffer => {
  const synchronizer = new StreamSynchronizer(buffer);
  return (at, timeWindow) => {
    const frame = synchronizer.setTime(at).setTimeWindow(timeWindow).getCurrentFrame();
    return [describeRecord(frame?.streams ?? {}), describeRecord(frame?.links ?? {})];
  };
};

const isOrdinary = slice => slice.updateType !== 'PERSISTENT';
const ordinaryTimes = slices => [
  ...new Set(slices.filter(isOrdinary).map(slice => slice.timestamp))
];

test('a window that moves forward gives the frames of a list that evicts nothing', () => {
  const property = fc.property(steps, list => {
    const buffer = new XVIZStreamBuffer({startOffset: -3});
    const read = readerOf(buffer);
    const model = [];
    let playhead = -10;
    list.forEach((step, serial) => {
      if ('seek' in step) {
        playhead = Math.max(playhead, Math.min(step.seek, Math.max(playhead, 0) + 3));
        buffer.setCurrentTime(playhead);
      } else {
        model.push(toSlice(step, serial));
        buffer.insertHistory(model.at(-1));
      }
      const times = TIMES.filter(at => at >= playhead - 3 && at % 2 === serial % 2);
      expect(framesOf(times, read)).toBe(framesOf(times, (at, w) => replay(model, at, w)));
    });
  });
  fc.assert(property, {...RUNS, numRuns: 80});
});

test('a seek in either direction keeps the timeslices and the frames still in range', () => {
  const property = fc.property(steps, list => {
    const buffer = new XVIZStreamBuffer({startOffset: -4, endOffset: 4});
    const read = readerOf(buffer);
    let model = [];
    let isInRange = () => true;
    list.forEach((step, serial) => {
      if ('seek' in step) {
        isInRange = at => Math.abs(at - step.seek) <= 4;
        const before = framesOf(TIMES.filter(isInRange), read);
        buffer.setCurrentTime(step.seek);
        expect(framesOf(TIMES.filter(isInRange), read)).toBe(before);
      } else {
        model.push(toSlice(step, serial));
        expect(buffer.insert(model.at(-1))).toBe(isInRange(step.timestamp) || !isOrdinary(step));
      }
      model = model.filter(slice => isInRange(slice.timestamp));
      const expected = ordinaryTimes(model).sort((a, b) => a - b);
      expect(ordinaryTimes(buffer.getTimeslices())).toEqual(expected);
    });
  });
  fc.assert(property, RUNS);
});

test('eviction by bytes keeps the frames in the loaded range and at the playhead', () => {
  const inserts = fc.array(insert, {minLength: 10, maxLength: 40});
  const property = fc.property(inserts, time, fc.nat(30e3), (list, playhead, maxBytes) => {
    // Data that comes after an eviction can leave a gap, so each timeslice here extends one end.
    const distance = step => Math.abs(step.timestamp - playhead);
    const slices = list.sort((a, b) => distance(a) - distance(b)).map(toSlice);
    let kept = {start: -Infinity, end: Infinity};
    const onEvict = ({start, end}) => {
      if (start > playhead) kept = {...kept, end: Math.min(kept.end, start - 1)};
      else kept = {...kept, start: Math.max(kept.start, end + 1)};
    };
    const buffer = new XVIZStreamBuffer({maxBytes, onEvict});
    buffer.setCurrentTime(playhead);
    const model = [];
    for (const slice of slices) {
      if (slice.timestamp < kept.start || slice.timestamp > kept.end) continue;
      model.push(slice);
      buffer.insert(slice);
    }
    const {start = playhead, end = playhead} = buffer.getLoadedTimeRange() ?? {};
    const times = TIMES.filter(at => at === playhead || (at >= start && at <= end));
    expect(framesOf(times, readerOf(buffer))).toBe(framesOf(times, (t, w) => replay(model, t, w)));
    expect(buffer.byteLength <= maxBytes || ordinaryTimes(buffer.getTimeslices()).length <= 1).toBe(
      true
    );
  });
  fc.assert(property, RUNS);
});

test('the running count of bytes equals a count made afresh', () => {
  const property = fc.property(steps, list => {
    const options = {startOffset: -4, endOffset: 4};
    const running = new XVIZStreamBuffer({...options, maxBytes: 1e9});
    const afresh = new XVIZStreamBuffer(options);
    list.forEach((step, serial) => {
      for (const buffer of [running, afresh]) {
        if ('seek' in step) buffer.setCurrentTime(step.seek);
        else buffer.insertHistory(toSlice(step, serial));
      }
    });
    expect(running.byteLength).toBe(afresh.byteLength);
  });
  fc.assert(property, RUNS);
});
