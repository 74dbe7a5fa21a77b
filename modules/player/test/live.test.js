import {XVIZPlayer} from '@xviz-loaders/player';
import {drain, message, PushSource, persistent, shown, streamSet, update} from './support/logs.js';

let source;
let player;
afterEach(() => player.close());

async function open(options, ...messages) {
  source = new PushSource();
  player = new XVIZPlayer(source, options);
  await source.push(...messages);
}

/** Updates in which `/a` is the time. */
const at = (...times) => times.map(time => update(time, {'/a': time}));
const seconds = (from, to) => at(...Array.from({length: to - from + 1}, (_, i) => from + i));
const codes = () => player.getState().diagnostics.map(({code}) => code);

async function timesShown(times) {
  await open({});
  const seen = [];
  for (const next of at(...times)) {
    await source.push(next);
    seen.push(shown(player)['/a']);
  }
  return seen;
}

test.each([
  ['one stray back', [100, 100.1, 100.2, 0.001, 100.3], [100, 100.1, 100.2, 100.2, 100.3], []],
  ['one stray ahead', [1, 2, 3, 9e9, 4], [1, 2, 3, 3, 4], ['stray-timestamp']],
  ['a restart', [50, 51, 52, 1, 2, 3, 4], [50, 51, 52, 52, 52, 3, 4], ['clock-restart']],
  ['a leap ahead', [1, 2, 3, 900, 901, 902], [1, 2, 3, 3, 3, 902], []],
  ['a stray first', [9e9, 1, 2, 3], [9e9, 9e9, 9e9, 3], ['clock-restart']],
  ['old values for a late joiner', [10, 500, 900, 2000], [10, 500, 900, 2000], []]
])('follows the newest data through %s', async (_, times, expected, diagnostics) => {
  expect(await timesShown(times)).toEqual(expected);
  expect(codes()).toEqual(diagnostics);
});

test('a burst from a sensor that is always late is no restart', async () => {
  const late = [1, 2, 3, 4].map(time => update(time, {'/late': time}));
  await open({timeWindow: Infinity}, ...seconds(1, 9), ...late);
  expect([shown(player), codes()]).toEqual([{'/a': 9, '/late': 4}, []]);
});

test('a map from long ago is shown, and a restart replaces it with the new one', async () => {
  await open({}, persistent(40, {'/map': 1, '/old': 1}), ...seconds(100, 103));
  expect(shown(player)).toEqual({'/map': 1, '/old': 1, '/a': 103});
  expect(player.getState().timeRange).toEqual({start: 100, end: 103});
  await source.push(persistent(0, {'/map': 2}), ...seconds(0, 2));
  expect(shown(player)).toEqual({'/map': 2, '/a': 2});
  expect(player.getState().timeRange).toEqual({start: 0, end: 2});
});

test('keeps two thirds behind, and a third ahead while paused', async () => {
  await open({bufferLength: 9}, ...seconds(0, 20));
  expect(player.getState()).toMatchObject({isLive: true, buffered: [{start: 14, end: 20}]});
  player.pause();
  await source.push(...seconds(21, 23));
  expect(player.getState()).toMatchObject({time: 20, buffered: [{start: 14, end: 23}]});
  player.seek(15);
  player.step();
  expect(shown(player)).toEqual({'/a': 16});

  await source.push(...seconds(24, 40));
  expect([shown(player), player.getState().buffered]).toEqual([{'/a': 16}, [{start: 31, end: 40}]]);
  player.setStreamVisible('/a', false);
  expect(shown(player)).toEqual({});
  player.setStreamVisible('/a', true);
  expect(shown(player)).toEqual({'/a': 16});
  player.play();
  expect(player.getState()).toMatchObject({time: 31, isFollowing: false});
  player.follow();
  await source.push(...at(41));
  expect(player.getState()).toMatchObject({time: 41, isFollowing: true});
});

test('stays within its byte budget, and keeps the only value of a rare stream', async () => {
  const options = {maxBytes: 20_000, bufferLength: Infinity, holdLastValue: true};
  await open(options, update(0, {'/rare': 1}), ...seconds(1, 200));
  expect(shown(player)).toEqual({'/rare': 1, '/a': 200});
  expect(player.buffer.byteLength).toBeLessThanOrEqual(20_000);
});

test('a hidden stream is not decoded, and its past comes back when it is shown', async () => {
  const states = Array.from({length: 50}, (_, i) =>
    message('COMPLETE_STATE', streamSet(i, {'/a': i, '/b': -i}))
  );
  const options = {hiddenStreams: ['/b', '/map'], bufferLength: 6};
  await open(options, persistent(0, {'/map': 7}), ...states);
  expect([player.buffer.getLatest('/b'), shown(player)]).toEqual([null, {'/a': 49}]);
  player.setHiddenStreams([]);
  await player.whenLoaded();
  expect(shown(player)).toEqual({'/a': 49, '/b': -49, '/map': 7});
  player.seek(46);
  expect(shown(player)).toEqual({'/a': 46, '/b': -46, '/map': 7});
});

test('takes new metadata, and keeps the last frame when the session ends', async () => {
  await open({}, ...at(1));
  const events = [];
  for (const type of ['metadata', 'end']) player.on(type, () => events.push(type));
  await source.push({type: 'xviz/metadata', data: {version: '2.0.0', streams: {'/new': {}}}}, null);
  expect(events).toEqual(['metadata', 'end']);
  expect(Object.keys(player.getState().streams)).toEqual(['/new', '/a']);
  expect(player.getState()).toMatchObject({status: 'ready', time: 1, isPlaying: false});
});

test("reports the server's error, and play reads again", async () => {
  await open({}, ...at(1), {type: 'xviz/error', data: {message: 'no such log'}});
  expect(player.getState()).toMatchObject({status: 'error', error: {message: 'no such log'}});
  player.play();
  await drain();
  await source.push(...at(2));
  expect(player.getState()).toMatchObject({status: 'ready', time: 2});
});
