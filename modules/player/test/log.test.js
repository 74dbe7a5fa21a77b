import {jest} from '@jest/globals';
import {XVIZPlayer} from '@xviz-loaders/player';
import {XVIZError} from '@xviz-loaders/xviz';
import {
  counting,
  drain,
  MemorySource,
  message,
  persistent,
  shown,
  streamSet,
  until,
  update
} from './support/logs.js';

const players = [];
afterEach(async () => {
  await Promise.all(players.splice(0).map(player => player.close()));
  jest.useRealTimers();
  jest.restoreAllMocks();
});

function make(source, options) {
  players.push(new XVIZPlayer(source, options));
  return players.at(-1);
}

async function open(messages, options = {}) {
  const source = new MemorySource(messages, options);
  const player = make(source, options);
  await player.whenLoaded();
  await drain();
  return {source, player};
}

/** Holds up the messages that match until the returned function is called. */
function hold(source, isHeld) {
  let release;
  const released = new Promise(resolve => (release = resolve));
  source.gate = time => isHeld(time) && released;
  return release;
}

const withMap = count => [persistent(0, {'/map': 7}), ...counting(count)];

describe('a seek', () => {
  test('fetches the wanted frame, then what is ahead, then what is behind', async () => {
    const {source, player} = await open(withMap(1000), {bufferAhead: 0.35, bufferBehind: 0.25});
    source.delivered.length = 0;
    player.seek(90);
    await drain();
    expect(shown(player)).toEqual({'/map': 7, '/a': 900});
    expect(source.delivered).toEqual([0, 89.9, 90, 90.1, 90.2, 90.3, 0, 89.7, 89.8, 89.9]);
    expect(player.getState().buffered).toEqual([{start: 89.75, end: 90.35}]);
  });

  test('cancels what is no longer wanted, and holds the last whole frame meanwhile', async () => {
    const {source, player} = await open(counting(1000));
    const release = hold(source, time => time >= 50);
    player.seek(50);
    await drain();
    expect(player.getState()).toMatchObject({time: 50, isBuffering: true, buffered: []});
    expect(shown(player)).toEqual({'/a': 0});
    const {signal} = source.requests.at(-1);
    expect(signal.aborted).toBe(false);
    player.seek(20);
    expect(signal.aborted).toBe(true);
    release();
    expect((await player.whenLoaded()).isBuffering).toBe(false);
    expect(shown(player)).toEqual({'/a': 200});
  });

  test('inside the buffer is answered at once', async () => {
    const {player} = await open(counting(100));
    player.seek(3.05);
    expect(shown(player)).toEqual({'/a': 30});
  });

  test('into a quiet stretch gives an empty frame, or the last value if that is held', async () => {
    const {player} = await open([update(0, {'/a': 1}), update(30, {'/a': 2}), update(99, {})]);
    player.seek(60);
    await player.whenLoaded();
    expect(shown(player)).toEqual({});
    player.setHoldLastValue(true);
    await player.whenLoaded();
    expect(shown(player)).toEqual({'/a': 2});
  });

  test('by an outside clock does not cancel a first frame that is slow to come', async () => {
    const {source, player} = await open(counting(1000));
    const release = hold(source, time => time >= 49);
    source.requests.length = 0;
    for (let tick = 0; tick <= 120; tick++) player.seek(50 + tick / 60);
    const frames = [];
    player.on('frame', () => frames.push(shown(player)['/a']));
    release();
    await player.whenLoaded();
    expect(frames).toEqual([500, 520]);
  });

  test('waits for a frame that the index lists, when messages are out of order', async () => {
    const source = new MemorySource([0, 2, 3, 1, 4].map(i => update(i / 10, {[`/${i}`]: i})));
    const release = hold(source, time => time === 0.1);
    const player = make(source);
    await drain();
    player.seek(0.2);
    expect(player.getState().isBuffering).toBe(true);
    release();
    await player.whenLoaded();
    expect(shown(player)).toEqual({'/0': 0, '/1': 1, '/2': 2});
  });
});

describe('a source with no history', () => {
  const options = {hasHistory: false, bufferAhead: 0, bufferBehind: 0};

  test('shows the frame first, a map as soon as it is found, and scans only once', async () => {
    const {source, player} = await open(withMap(1000), options);
    const release = hold(source, time => time === 45);
    player.seek(90);
    await until(player, state => state.progress?.task === 'backfill');
    expect(shown(player)).toEqual({'/a': 900});
    await drain();
    expect(shown(player)).toEqual({'/a': 900, '/map': 7});
    expect(player.getState().progress.fraction).toBeCloseTo(0.5, 1);
    release();
    await player.whenLoaded();
    expect(player.buffer.size).toBeLessThan(5);

    source.delivered.length = 0;
    player.seek(60);
    await player.whenLoaded();
    expect(shown(player)).toEqual({'/a': 600, '/map': 7});
    expect(source.delivered.filter(time => time < 59.5)).toEqual([0, 0]);
  });

  test('is not scanned with backfill off', async () => {
    const {source, player} = await open(withMap(1000), {
      ...options,
      backfill: false,
      startTime: 90
    });
    expect(shown(player)).toEqual({'/a': 900});
    expect(Math.min(...source.delivered)).toBe(89.6);
  });
});

describe('the clock', () => {
  const useFakeClock = () => jest.useFakeTimers({doNotFake: ['setImmediate', 'queueMicrotask']});

  test('plays at its speed, ends, starts again, and has a timer only while playing', async () => {
    useFakeClock();
    const {player} = await open(counting(51), {speed: 2});
    const onEnd = jest.fn();
    player.on('end', onEnd);
    expect(jest.getTimerCount()).toBe(0);
    player.play();
    await jest.advanceTimersByTimeAsync(1024);
    expect(player.getState().time).toBeCloseTo(2.048);
    player.pause();
    expect(jest.getTimerCount()).toBe(0);

    player.setSpeed(10);
    player.play();
    await jest.advanceTimersByTimeAsync(1000);
    expect(player.getState()).toMatchObject({time: 5, isPlaying: false});
    expect([onEnd.mock.calls.length, jest.getTimerCount()]).toEqual([1, 0]);
    player.play();
    expect([player.getState().time, jest.getTimerCount()]).toEqual([0, 1]);
    await player.close();
    expect(jest.getTimerCount()).toBe(0);
  });

  test('loops after showing the last frame', async () => {
    useFakeClock();
    const {player} = await open(counting(3), {loop: true});
    const frames = [];
    player.on('frame', () => frames.push(shown(player)['/a']));
    player.play();
    for (let tick = 0; tick < 22; tick++) await jest.advanceTimersByTimeAsync(16);
    expect(frames).toEqual([1, 2, 0, 1]);
  });

  test('stops for late data, says so, and goes on', async () => {
    useFakeClock();
    const source = new MemorySource(counting(50));
    const release = hold(source, time => time === 1);
    const player = make(source, {autoPlay: true});
    await drain();
    await jest.advanceTimersByTimeAsync(3000);
    expect(player.getState()).toMatchObject({isPlaying: true, isBuffering: true});
    expect(shown(player)).toEqual({'/a': 9});
    release();
    await drain();
    await jest.advanceTimersByTimeAsync(550);
    expect(shown(player)).toEqual({'/a': 15});
  });

  test.each([true, false])('steps by frames (with an index: %s)', async hasTimes => {
    const {player} = await open(
      [0, 0.1, 0.1, 0.35, 2].map(time => update(time, {'/a': 1})),
      {hasTimes}
    );
    const stepped = [1, 1, 1, 1, -2, -5].map(count => {
      player.step(count);
      return player.getState().time;
    });
    expect(stepped).toEqual([0.1, 0.35, 2, 2, 0.1, 0]);
  });
});

test('a long log plays within its byte budget, and each message is fetched once', async () => {
  const {source, player} = await open(withMap(600), {maxBytes: 40_000, bufferAhead: Infinity});
  let peak = 0;
  player.subscribe(() => (peak = Math.max(peak, player.buffer?.byteLength ?? 0)));
  for (let frame = 0; frame < 600; frame++) {
    player.seek(frame / 10);
    await player.whenLoaded();
    expect(shown(player)).toEqual({'/map': 7, '/a': frame});
  }
  expect(peak).toBeGreaterThan(30_000);
  expect(peak).toBeLessThanOrEqual(40_000);
  expect(source.delivered.length).toBe(601);
});

test('a hidden stream is not decoded, comes back when shown, and a hidden pose stays', async () => {
  const set = {
    ...streamSet(0, {'/a': 1, '/b': 2}),
    poses: {'/vehicle_pose': {position: [5, 0, 0]}}
  };
  const {player} = await open([message('INCREMENTAL', set)], {
    hiddenStreams: ['/b', '/vehicle_pose']
  });
  expect(player.buffer.getLatest('/b')).toBeNull();
  expect(player.getState().frame.vehiclePose.x).toBe(5);
  player.setStreamVisible('/b', true);
  player.setStreamVisible('/a', false);
  await player.whenLoaded();
  expect(shown(player)).toEqual({'/b': 2});
});

test.each(['binary', 'features'])('undeclared streams are described (%s)', async shape => {
  const set = {
    ...streamSet(0, {['__proto__']: 1, '/declared': 2}),
    poses: {'/pose': {position: [0, 0, 0]}},
    time_series: [{timestamp: 0, streams: ['/speed'], values: {doubles: [4]}}],
    future_instances: {'/next': {timestamps: [1], primitives: [{circles: [{center: [9, 0, 0]}]}]}}
  };
  const metadata = {version: '2.0.0', streams: {'/declared': {units: 'm'}}};
  const loadOptions = {xviz: {shape}};
  const {player} = await open([message('INCREMENTAL', set)], {metadata, loadOptions});
  expect(Object.entries(player.getState().streams).sort()).toEqual([
    ['/declared', {units: 'm'}],
    ['/next', {category: 'FUTURE_INSTANCE', primitive_type: 'CIRCLE'}],
    ['/pose', {category: 'POSE'}],
    ['/speed', {category: 'TIME_SERIES'}],
    ['__proto__', {category: 'PRIMITIVE', primitive_type: 'CIRCLE'}]
  ]);
  expect(player.getSeries('/speed')).toEqual([{id: null, times: [0], values: [4]}]);
  expect(Object.keys(player.getState().frame.lookAheads)).toEqual([]);
  player.setLookAhead(1);
  expect(Object.keys(player.getState().frame.lookAheads)).toEqual(['/next']);
});

test('a map stamped 0 is shown, and does not stretch the timeline', async () => {
  const metadata = {version: '2.0.0', streams: {}, log_info: {start_time: 1e9, end_time: 1e9 + 1}};
  const messages = [persistent(0, {'/map': 7}), update(1e9, {'/a': 1}), update(1e9 + 1, {})];
  const {player} = await open(messages, {metadata, hasHistory: false});
  expect(player.getState().timeRange).toEqual({start: 1e9, end: 1e9 + 1});
  expect(shown(player)).toEqual({'/map': 7, '/a': 1});
});

test('the snapshot and its fields stay the same objects until they change', async () => {
  const {player} = await open(counting(10));
  const {getState, subscribe} = player;
  const [before, listener] = [getState(), jest.fn()];
  subscribe(listener);
  player.seek(0);
  await drain();
  expect(getState()).toBe(before);
  player.seek(0.01);
  player.seek(0.02);
  await drain();
  expect(Object.keys(before).filter(key => before[key] !== getState()[key])).toEqual(['time']);
  expect(listener).toHaveBeenCalledTimes(1);
});

describe('failure', () => {
  test('leaves what is buffered, and play tries again', async () => {
    const source = new MemorySource(counting(30));
    source.gate = time => time === 1 && Promise.reject(new XVIZError('fetch-failed', 'no host'));
    const player = make(source);
    await until(player, state => state.status === 'error');
    player.seek(0.5);
    await player.whenLoaded();
    expect(shown(player)).toEqual({'/a': 5});
    player.seek(1);
    await expect(player.whenLoaded()).rejects.toThrow('no host');

    source.gate = () => {};
    player.play();
    player.pause();
    expect(await player.whenLoaded()).toMatchObject({status: 'ready', error: null});
    expect(shown(player)).toEqual({'/a': 10});
  });

  test('of a message is a diagnostic, and only the last 100 are kept', async () => {
    const source = new MemorySource(counting(150));
    for (const frame of source.frames.slice(1)) {
      frame.message = frame.message.replace('"timestamp"', `"x${frame.start}":1,"timestamp"`);
    }
    source.frames[149].message = '{"type": "xviz/state_update", "data": {"upd';
    const player = make(source, {bufferAhead: Infinity});
    const {diagnostics, status} = await until(player, state => state.buffered[0]?.end === 14.9);
    expect([status, diagnostics.length, diagnostics[0].timestamp]).toEqual(['ready', 100, 5]);
    expect(diagnostics[99].message).toMatch(/message skipped$/);
  });

  test('of a listener disturbs nothing else', async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const player = make(new MemorySource(counting(1)));
    player.on('frame', () => Promise.reject(new Error('later')));
    player.on('frame', () => {
      throw new Error('now');
    });
    expect((await player.whenLoaded()).status).toBe('ready');
    await drain();
    expect(logged.mock.calls.map(([error]) => error.message)).toEqual(['now', 'later']);
  });

  test.each([
    [() => make(null), 'A player takes a URL'],
    [() => make([]), 'A player takes a URL'],
    [() => make('x', {speed: 0}), 'speed must be finite and more than zero, but is 0'],
    [() => make('x', {sources: ['mcap']}), 'list of source classes'],
    [() => make(new MemorySource(counting(1))).seek(Number.NaN), 'time must be a number']
  ])('of an argument is thrown (%#)', (act, words) => expect(act).toThrow(words));
});

describe('close', () => {
  test('ends the reads and frees the data, and leaves a source that was handed in', async () => {
    const source = new MemorySource(counting(100));
    hold(source, time => time === 1);
    const [player, other] = [make(source), make(source, {startTime: 5, bufferBehind: 0})];
    await drain();
    player.seek(1);
    const waiting = player.whenLoaded();
    await player.close();
    await expect(waiting).rejects.toMatchObject({code: 'closed'});
    player.play();
    expect(player.getState()).toMatchObject({status: 'closed', frame: null, isPlaying: false});
    expect([player.buffer, source.isClosed]).toEqual([null, false]);
    expect(source.requests.filter(({start}) => start < 5).every(r => r.signal.aborted)).toBe(true);
    other.seek(6);
    expect(shown(other)).toEqual({'/a': 60});
  });

  test('by a signal, while opening, closes a source that was given away', async () => {
    const [source, controller] = [new MemorySource(counting(1)), new AbortController()];
    const player = make(source, {
      closeSource: true,
      loadOptions: {xviz: {signal: controller.signal}}
    });
    controller.abort();
    await drain();
    expect([player.getState().status, source.isClosed, source.requests]).toEqual([
      'closed',
      true,
      []
    ]);
  });
});
