import {StreamSynchronizer} from '@xviz-loaders/stream-buffer';
import {complete, decode, fill, frameAt, incremental, persistent} from './slices.js';

const streamsAt = (...args) => frameAt(...args).streams;

describe('update types', () => {
  const first = incremental(1, {'/a': 'old', '/b': 'old'});

  test.each([
    ['creates', 1.1, {'/c': 'new'}, {'/c': 'new'}, {'/a': 'old', '/b': 'old', '/c': 'new'}],
    ['updates', 1.1, {'/a': 'new'}, {'/a': 'new'}, {'/a': 'new', '/b': 'old'}],
    ['replaces', 1, {'/a': 'new'}, {'/a': 'new'}, {'/a': 'new', '/b': 'old'}],
    ['leaves out', 1.1, {}, {}, {'/a': 'old', '/b': 'old'}],
    ['marks empty', 1.1, {'/a': null}, {}, {'/b': 'old'}]
  ])('an update that %s a stream', (_, time, streams, ifComplete, ifIncremental) => {
    expect(streamsAt(1.2, [first, complete(time, streams)])).toEqual(ifComplete);
    expect(streamsAt(1.2, [first, incremental(time, streams)])).toEqual(ifIncremental);
  });

  test('a complete state stays complete when more is added at its time', () => {
    const slices = [first, complete(1.1, {'/c': 1}), incremental(1.1, {'/d': 2})];
    expect(streamsAt(1.1, slices)).toEqual({'/c': 1, '/d': 2});
  });

  test('a persistent value survives complete states until a persistent marker', () => {
    const slices = [persistent(0, {'/map': 1}), complete(5), persistent(9, {'/map': null})];
    expect([-1, 5, 9].map(time => streamsAt(time, slices))).toEqual([{}, {'/map': 1}, {}]);
  });

  test('the newer of a persistent and an ordinary value wins while it is in force', () => {
    const slices = [persistent(0, {'/a': 'p'}), first, persistent(1.2, {'/a': 'q'})];
    expect([0.5, 1.1, 1.3].map(time => streamsAt(time, slices)['/a'])).toEqual(['p', 'old', 'q']);
  });

  test('an empty marker clears a pose, but not a link', () => {
    const rest = {poses: {'/p': {x: 1}}, links: {'/p': {target_pose: '/q'}}};
    const frame = frameAt(1.1, [incremental(1, {}, rest), incremental(1.1, {'/p': null})]);
    expect([frame.poses, frame.links]).toEqual([{}, {'/p': {target_pose: '/q'}}]);
  });
});

describe('the time window', () => {
  const slices = [incremental(0, {'/a': 1, '/slow': 2})];

  test('is 0.4 s by default, from a timestamp of 0 too', () => {
    expect(streamsAt(0.4, slices)).toEqual({'/a': 1, '/slow': 2});
    expect(streamsAt(0.41, slices)).toEqual({});
  });

  test.each([[{'/slow': 5}], [name => (name === '/slow' ? Infinity : undefined)]])(
    'can be set for each stream with %p',
    timeWindow => expect(streamsAt(3, slices, {timeWindow})).toEqual({'/slow': 2})
  );

  test('can be changed later, but not to nonsense', () => {
    const synchronizer = new StreamSynchronizer(fill(slices)).setTime(99);
    expect(synchronizer.getCurrentFrame().streams).toEqual({});
    expect(synchronizer.setTimeWindow(Infinity).getCurrentFrame().streams['/a']).toBe(1);
    expect(() => synchronizer.setTimeWindow(-1)).toThrow('timeWindow is -1');
  });
});

describe('a frame', () => {
  test('needs no vehicle pose', () => {
    expect(frameAt(1, [incremental(1, {'/a': 1})])).toMatchObject({
      streams: {'/a': 1},
      vehiclePose: null,
      origin: null,
      trackPosition: [0, 0, 0],
      heading: 0
    });
  });

  test('follows the chosen vehicle through its links', () => {
    const poses = {'/robot': {x: 2}, '/odom': {x: 10, yaw: Math.PI / 2}};
    const slice = incremental(1, {}, {poses, links: {'/robot': {target_pose: '/odom'}}});
    const frame = frameAt(1, [slice], {vehiclePoseStream: '/robot'});
    expect(frame.vehicleRelativeTransform.slice(12)).toEqual([10, 2, 0, 1]);
    expect([frame.vehiclePose, frame.heading]).toEqual([{x: 2}, 90]);
  });

  test('keeps its identity until something in it changes, as do its parts', () => {
    const map = {time: 1};
    const buffer = fill([incremental(1, {'/map': map, '/a': {}}, {poses: {'/p': {x: 1}}})]);
    const synchronizer = new StreamSynchronizer(buffer);
    const before = synchronizer.setTime(1).getCurrentFrame();
    buffer.insert(incremental(1.2, {'/a': {}}));
    synchronizer.setTime(1.1).setLookAheadTimeOffset(2);
    expect(synchronizer.getCurrentFrame(['/map', '/a'])).toBe(before);
    const after = synchronizer.setTime(1.2).getCurrentFrame();
    expect(after).not.toBe(before);
    expect(after.streams['/map']).toBe(map);
    expect(after.poses).toBe(before.poses);
    expect(after.vehicleRelativeTransform).toBe(before.vehicleRelativeTransform);
  });

  test.each([[['/a']], [new Set(['/a'])], [{'/a': true, '/b': false}], [name => name === '/a']])(
    'is filtered by %p, poses aside',
    filter => {
      const buffer = fill([incremental(0, {'/a': 1, '/b': 2, toString: 3}, {poses: {'/p': {}}})]);
      const frame = new StreamSynchronizer(buffer).getCurrentFrame(filter);
      expect([frame.streams, frame.poses]).toEqual([{'/a': 1}, {'/p': {}}]);
    }
  );

  test('treats __proto__ as a name like any other', () => {
    const streams = JSON.parse('{"__proto__": [{"time": 1, "variable": 2, "id": "__proto__"}]}');
    const frame = frameAt(1, [incremental(1, streams), incremental(1, {'/b': []})]);
    expect(Object.keys(frame.streams)).toEqual(['__proto__', '/b']);
    expect(Object.keys(frame.objects)).toEqual(['__proto__']);
    expect(frame.streams.constructor).toBeUndefined();
  });
});

describe.each(['binary', 'features'])('in the %s shape', shape => {
  const base = {object_id: 'car'};
  const ring = [0, 0, 0, 4, 0, 0, 4, 2, 0, 0, 2, 0, 0, 0, 0];
  const future = x => ({circles: [{center: [x, 0, 0]}]});
  const slices = decode(
    {
      timestamp: 1,
      primitives: {
        '/label': {texts: [{position: [9, 9, 9], text: 'Car', base}]},
        '/box': {polygons: [{vertices: ring}, {vertices: ring, base}]}
      },
      future_instances: {'/path': {timestamps: [2, 3, 4], primitives: [future(2), future(3), {}]}},
      variables: {'/plan': {variables: [{base, values: {doubles: [1, 2]}}]}},
      time_series: [{timestamp: 1, ...base, streams: ['/car/speed'], values: {doubles: [7]}}]
    },
    shape
  );

  test('an object gathers its mentions in all streams', () => {
    // Adapters copy a frame, which must not lose the fields that are worked out on demand.
    const {objects, variables, features} = {...frameAt(1, slices)};
    expect(Object.keys(features)).toEqual(shape === 'binary' ? [] : ['/label', '/box']);
    expect(Object.keys(objects)).toEqual(['car']);
    expect(objects.car.streamNames).toEqual(['/box', '/label', '/plan', '/car/speed']);
    const kind = shape === 'binary' ? 'polygons' : 'features';
    expect(objects.car.parts).toContainEqual({stream: '/box', kind, index: 1});
    expect(objects.car.position).toEqual([2, 1, 0]);
    expect(objects.car.getAttributes()).toEqual({speed: 7});
    expect(objects.car.getFeature('/box')?.type).toBe(shape === 'binary' ? undefined : 'polygon');
    expect(variables).toEqual({'/plan': [{type: 'FLOAT', values: [1, 2], id: 'car'}]});
  });

  test('the look-ahead is the last future within the offset, even an empty one', () => {
    const synchronizer = new StreamSynchronizer(fill(slices)).setTime(1);
    const xs = [0, 0.5, 1, 2.5, 3].map(offset => {
      const found = synchronizer.setLookAheadTimeOffset(offset).getCurrentFrame().lookAheads[
        '/path'
      ];
      return found && (found.circles?.positions[0] ?? found[0]?.center[0] ?? 'empty');
    });
    expect(xs).toEqual([undefined, undefined, 2, 3, 'empty']);
  });
});
