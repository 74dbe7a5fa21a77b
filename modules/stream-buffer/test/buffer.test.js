import {XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import {complete, fill, frameOf, incremental, persistent, timesOf} from './slices.js';

const at = (...times) => times.map(time => incremental(time, {'/a': time}));

describe('an unlimited buffer', () => {
  test('sorts timeslices by stream', () => {
    const buffer = fill([
      {timestamp: 11, streams: {'/vehicle_pose': 'p11', '/object/shape': 's11'}},
      {timestamp: 10, streams: {'/vehicle_pose': 'p10', '/object/shape': 's10'}}
    ]);
    expect(buffer.getLoadedTimeRange()).toEqual({start: 10, end: 11});
    expect(buffer.getBufferRange()).toEqual({start: null, end: null});
    expect(buffer.getStreams()).toEqual({
      '/vehicle_pose': ['p10', 'p11'],
      '/object/shape': ['s10', 's11']
    });
    expect([buffer.size, buffer.streamCount]).toEqual([2, 2]);
  });

  test('has no loaded range when empty or cleared', () => {
    const buffer = fill([...at(1), persistent(0, {'/map': 1})]);
    buffer.clear();
    expect([buffer.size, buffer.byteLength, buffer.getLoadedTimeRange()]).toEqual([0, 0, null]);
    expect(buffer.getStreams()).toEqual({});
    expect(frameOf(buffer, 1)).toBeNull();
  });

  test('lists a range with both ends, after the persistent timeslices', () => {
    const buffer = fill([...at(0, 1, 2, 3), persistent(-5, {'/m': 1}), persistent(9, {'/m': 2})]);
    const slices = buffer.getTimeslices({start: 1, end: 2});
    expect(slices.map(slice => slice.timestamp)).toEqual([-5, 1, 2]);
  });

  test("never changes the caller's timeslices", () => {
    const frozen = streams => Object.freeze({timestamp: 1, streams: Object.freeze(streams)});
    const buffer = fill([frozen({'/a': 1}), frozen({'/b': 2})]);
    expect(buffer.getTimeslices()).toEqual([incremental(1, {'/a': 1, '/b': 2})]);
  });

  test('changes its number only when its contents change', () => {
    const slice = complete(1, {'/a': {}});
    const buffer = fill([slice]);
    buffer.insert(slice);
    buffer.setCurrentTime(5);
    expect(+buffer).toBe(1);
    buffer.insert(incremental(2));
    expect(+buffer).toBe(2);
  });

  test('has the other methods of @xviz/parser', () => {
    const buffer = fill([
      {timestamp: 1, videos: {'/cam': 'v1'}, vehiclePose: {x: 1}},
      {timestamp: 2, poses: {'/vehicle_pose': {x: 2}}},
      {timestamp: 2, videos: {'/cam': 'v2'}}
    ]);
    const {hasBuffer} = buffer;
    expect(buffer.getVideos()).toEqual({'/cam': ['v1', 'v2']});
    expect(buffer.getVehiclePoses()).toEqual([{x: 1}, {x: 2}]);
    expect([hasBuffer(1, 2), hasBuffer(1, 3)]).toEqual([true, false]);
  });
});

describe('an offset buffer', () => {
  test('drops what the playhead leaves behind, and refuses what is out of range', () => {
    const buffer = new XVIZStreamBuffer({startOffset: -1, endOffset: 1});
    buffer.setCurrentTime(10);
    expect(at(8, 10, 11, 12).map(slice => buffer.insert(slice))).toEqual([
      false,
      true,
      true,
      false
    ]);
    expect(buffer.getLoadedTimeRange()).toEqual({start: 10, end: 11});
    buffer.setCurrentTime(12);
    expect(buffer.getLoadedTimeRange()).toEqual({start: 11, end: 11});
    expect(buffer.getBufferRange()).toEqual({start: 11, end: 13});
  });

  test('may be limited on one side only', () => {
    const buffer = fill(at(1, 5, 100), {startOffset: -1});
    buffer.setCurrentTime(5);
    expect([timesOf(buffer), buffer.getBufferRange()]).toEqual([[5, 100], {start: 4, end: null}]);
  });

  test('takes a persistent update from long before the playhead', () => {
    const buffer = new XVIZStreamBuffer({startOffset: -1, endOffset: 1});
    buffer.setCurrentTime(100);
    expect(buffer.insert(persistent(1, {'/map': 'm'}))).toBe(true);
    expect(frameOf(buffer, 100).streams).toEqual({'/map': 'm'});
  });

  test('keeps one of 1,000 rewrites of a persistent stream behind its start', () => {
    const rewrites = Array.from({length: 1000}, (_, time) => persistent(time, {'/map': time}));
    const early = fill(rewrites, {startOffset: -1});
    const late = new XVIZStreamBuffer({startOffset: -1});
    for (const buffer of [early, late]) buffer.setCurrentTime(2000);
    for (const slice of rewrites.toReversed()) late.insert(slice);
    for (const buffer of [early, late]) {
      expect(buffer.getTimeslices()).toEqual([persistent(999, {'/map': 999})]);
    }
  });

  test('is not disturbed by one stray timestamp, and follows a clock that stays back', () => {
    const buffer = fill(at(100, 100.1, 100.2), {startOffset: -30, endOffset: 10});
    buffer.setCurrentTime(100.2);
    for (const slice of at(0.001, 100.3)) buffer.insert(slice);
    expect(timesOf(buffer)).toEqual([100, 100.1, 100.2, 100.3]);
    buffer.setCurrentTime(0.1);
    buffer.insert(incremental(0.1, {'/b': 1}));
    expect(frameOf(buffer, 0.1, {timeWindow: Infinity}).streams).toEqual({'/b': 1});
    expect(buffer.streamCount).toBe(1);
  });

  test("holds a rare stream's only value after its timeslice has gone", () => {
    const buffer = fill([incremental(1, {'/rare': 'r'}), ...at(50)], {startOffset: -1});
    buffer.setCurrentTime(50);
    expect(timesOf(buffer)).toEqual([50]);
    expect(frameOf(buffer, 50, {timeWindow: Infinity}).streams).toEqual({'/rare': 'r', '/a': 50});
  });

  test('takes the latest values of history, in any order', () => {
    const buffer = new XVIZStreamBuffer({startOffset: -1});
    buffer.setCurrentTime(50);
    const history = [complete(3, {'/a': 3}), ...at(7, 5), incremental(2, {'/cleared': 2})];
    for (const slice of history) buffer.insertHistory(slice);
    expect(buffer.size).toBe(0);
    expect(frameOf(buffer, 50, {timeWindow: Infinity}).streams).toEqual({'/a': 7});
  });

  test('forgets the streams that a complete state has cleared', () => {
    const buffer = new XVIZStreamBuffer({startOffset: -2});
    for (let time = 0; time < 500; time++) {
      buffer.setCurrentTime(time);
      buffer.insert(complete(time, {[`/track/${time}`]: time}));
    }
    expect(buffer.streamCount).toBe(3);
  });
});

describe('a fixed buffer', () => {
  test('reports the old and the new range', () => {
    const buffer = fill(at(1, 2, 3, 4));
    expect(buffer.updateFixedBuffer(2, 4)).toEqual({
      start: 2,
      end: 4,
      oldStart: null,
      oldEnd: null
    });
    expect(buffer.updateFixedBuffer(0, 3)).toEqual({start: 0, end: 3, oldStart: 2, oldEnd: 4});
    expect(timesOf(buffer)).toEqual([2, 3]);
  });

  test('is no longer than maxLength', () => {
    const buffer = new XVIZStreamBuffer({maxLength: 10});
    expect(buffer.updateFixedBuffer(100, 200)).toMatchObject({start: 100, end: 110});
    expect(buffer.updateFixedBuffer(95, 200)).toMatchObject({start: 95, end: 105});
    expect(buffer.updateFixedBuffer(100, 112)).toMatchObject({start: 102, end: 112});
  });
});

describe('maxBytes and maxLength', () => {
  const cloud = bytes => ({points: {positions: new Float32Array(bytes, 0, 3)}});
  const heavy = (...times) => times.map(t => incremental(t, {'/a': cloud(new ArrayBuffer(1e6))}));

  test('a backing buffer counts once, and in full', () => {
    const bytes = new ArrayBuffer(1e6);
    const buffer = fill([1, 2].map(t => incremental(t, {'/a': cloud(bytes), '/b': cloud(bytes)})));
    expect(Math.round(buffer.byteLength / 1e4)).toBe(100);
  });

  test('what is farthest from the playhead goes, and onEvict hears of it', () => {
    const evicted = [];
    const buffer = new XVIZStreamBuffer({maxBytes: 3.5e6, onEvict: range => evicted.push(range)});
    buffer.setCurrentTime(5);
    const results = heavy(1, 4, 5, 8, 6, 20).map(slice => buffer.insert(slice));
    expect(results).toEqual([true, true, true, true, true, false]);
    expect(timesOf(buffer)).toEqual([4, 5, 6]);
    expect(evicted).toEqual([1, 8, 20].map(time => ({start: time, end: time})));
  });

  test('with no playhead the oldest goes', () => {
    expect(timesOf(fill(heavy(1, 2, 3, 4), {maxBytes: 2.5e6}))).toEqual([3, 4]);
    expect(timesOf(fill(at(1, 2, 3, 4), {maxLength: 2}))).toEqual([2, 3, 4]);
  });

  test('one timeslice stays even if it is too large', () => {
    expect(timesOf(fill(heavy(1, 2), {maxBytes: 10}))).toEqual([2]);
  });

  test('signals count although they have no ArrayBuffer', () => {
    const samples = Array.from({length: 5000}, (_, time) =>
      incremental(time, {'/speed': [{time, variable: 1}]})
    );
    const buffer = fill(samples, {maxBytes: 50e3});
    expect(buffer.size).toBeLessThan(1000);
    expect(buffer.getLoadedTimeRange().end).toBe(4999);
  });

  test('persistent rewrites go too', () => {
    const rewrites = heavy(1, 2, 3, 4).map(slice => ({...slice, updateType: 'PERSISTENT'}));
    expect(timesOf(fill(rewrites, {maxBytes: 1.5e6}))).toEqual([4]);
  });

  test('a marked range loses what is evicted from it', () => {
    const buffer = new XVIZStreamBuffer({maxBytes: 2.5e6});
    buffer.setCurrentTime(10);
    buffer.markLoaded({start: 0, end: 40});
    for (const slice of heavy(10, 20, 30)) buffer.insert(slice);
    expect(buffer.getLoadedTimeRanges({maxGap: 0})).toEqual([{start: 0, end: 20}]);
  });
});

describe('queries', () => {
  test('loaded ranges show their gaps', () => {
    const buffer = fill(at(1, 1.5, 2, 10, 11, 30));
    const spans = options => buffer.getLoadedTimeRanges(options).map(r => `${r.start}-${r.end}`);
    expect(spans()).toEqual(['1-2', '10-11', '30-30']);
    expect(spans({maxGap: 8})).toEqual(['1-11', '30-30']);
    buffer.markLoaded({start: 11, end: 35});
    expect(spans()).toEqual(['1-2', '10-35']);
  });

  test('the latest value ignores its age, but not markers or complete states', () => {
    const buffer = fill([...at(1), incremental(20, {'/a': null}), ...at(30), complete(40)]);
    const values = [0, 19, 20, 39, 40, undefined].map(time => buffer.getLatest('/a', time));
    expect(values).toEqual([null, 1, null, 30, null, null]);
    expect(buffer.getLatest('constructor')).toBeNull();
  });

  test("a signal's samples come by object, in order of their own times", () => {
    const buffer = fill([
      incremental(1, {'/v': [{time: 1, variable: 10}]}),
      incremental(2, {'/v': [{time: 0.5, variable: 5}]}),
      incremental(3, {'/v': [{time: 3, variable: 'slow', id: 'car'}]}),
      incremental(4, {'/v': null}),
      incremental(5, {'/v': [{time: 5, variable: 50}]})
    ]);
    expect(buffer.getSeries('/v', {start: 1, end: 4})).toEqual([
      {id: null, times: [0.5, 1], values: [5, 10]},
      {id: 'car', times: [3], values: ['slow']}
    ]);
    expect(buffer.getSeries('/none')).toEqual([]);
  });
});

test.each([
  [() => fill([], {startOffset: 1}), 'startOffset is 1, but must be a number of at most 0'],
  [() => fill([], {maxBytes: '5'}), 'maxBytes is "5", but must be a number of at least 0'],
  [() => fill([{}]), "A timeslice's timestamp is undefined, but must be a finite number"],
  [() => fill([{timestamp: 1, updateType: 'FULL'}]), 'The timeslice at 1: updateType is FULL'],
  [() => fill([]).setCurrentTime(Number.NaN), 'The current time is NaN'],
  [() => fill([]).updateFixedBuffer(5, 2), 'start is 5, but must be a number of at most 2'],
  [() => fill([], {endOffset: 1}).updateFixedBuffer(1, 2), 'cannot also have a fixed range']
])('bad argument %# is named', (call, message) => {
  expect(call).toThrow(message);
  expect(call).toThrow(expect.objectContaining({name: 'XVIZError', code: 'bad-argument'}));
});
