import {parseSync} from '@loaders.gl/core';
import {XVIZPlayer} from '@xviz-loaders/player';
import {StreamSynchronizer, XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import {XVIZLoader} from '@xviz-loaders/xviz';
import fc from 'fast-check';
import {drain, MemorySource, message, streamSet, valuesOf} from './support/logs.js';

const NAMES = ['/a', '/b', '/c', '/map'];
const TYPES = [...Array(6).fill('INCREMENTAL'), 'PERSISTENT', 'PERSISTENT', 'COMPLETE_STATE'];

const sets = fc.record({
  gap: fc.constantFrom(0, 0.1, 0.1, 0.1, 0.25, 0.7, 3),
  names: fc.subarray(NAMES),
  emptied: fc.constantFrom(null, null, null, ...NAMES)
});
const logs = fc
  .array(fc.tuple(fc.constantFrom(...TYPES), fc.array(sets, {minLength: 1, maxLength: 2})), {
    minLength: 20,
    maxLength: 70
  })
  .map(specs => {
    let [time, value] = [100, 0];
    const toSet = ({gap, names, emptied}) => {
      time += gap;
      return streamSet(
        time,
        Object.fromEntries(names.map(n => [n, n === emptied ? null : ++value]))
      );
    };
    return specs.map(([type, list]) => message(type, ...list.map(toSet)));
  });

const actions = fc.record({
  move: fc.oneof(
    fc.record({to: fc.integer({min: 0, max: 100})}),
    fc.record({toFrame: fc.nat()}),
    fc.record({by: fc.constantFrom(-2, -0.6, -0.1, 0, 0.1, 0.5, 0.9)})
  ),
  hidden: fc.option(fc.subarray(NAMES), {freq: 2}),
  hold: fc.option(fc.boolean(), {freq: 2}),
  // Move on at once, in the middle of loading, when the frame is there, or when all is quiet.
  wait: fc.constantFrom(0, 7, 40, 150, 'frame', 'frame', 'idle', 'idle')
});

const setups = fc.record({
  hasHistory: fc.boolean(),
  hasTimes: fc.boolean(),
  timeWindow: fc.constantFrom(0.4, 0, 2, Infinity, {'/b': 5}),
  bufferAhead: fc.constantFrom(0, 1, 10),
  bufferBehind: fc.constantFrom(0, 2, Infinity)
});

/** The frame at each time from a buffer that was given the whole log in order, and evicts nothing. */
function playFromStart(messages) {
  const buffer = new XVIZStreamBuffer();
  for (const data of messages) {
    for (const slice of parseSync(JSON.stringify(data), XVIZLoader).timeslices)
      buffer.insert(slice);
  }
  return ({time, holdLastValue, hiddenStreams}, timeWindow) =>
    new StreamSynchronizer(buffer, {timeWindow: holdLastValue ? Infinity : timeWindow})
      .setTime(time)
      .getCurrentFrame(name => !hiddenStreams.has(name));
}

test.each([
  ['with room for the whole log', 1e9],
  ['with room for a few messages', 30_000],
  ['with room for nothing', 0]
])(
  'the frame after any seeks is the frame from playing from the start, %s',
  async (_, maxBytes) => {
    const property = fc.asyncProperty(
      logs,
      setups,
      fc.array(actions, {minLength: 4, maxLength: 14}),
      async (messages, setup, steps) => {
        const source = new MemorySource(messages, setup);
        const expected = playFromStart(messages);
        const player = new XVIZPlayer(source, {...setup, maxBytes});
        const {start, end} = (await player.whenLoaded()).timeRange;
        const check = state =>
          expect(valuesOf(state.frame)).toEqual(valuesOf(expected(state, setup.timeWindow)));

        for (const {move, hidden, hold, wait} of steps) {
          if ('to' in move) player.seek(start + ((end - start) * move.to) / 100);
          else if ('by' in move) player.seek(player.getState().time + move.by);
          else player.seek(source.frames[move.toFrame % messages.length].start);
          if (hidden) player.setHiddenStreams(hidden);
          if (hold !== null) player.setHoldLastValue(hold);

          if (typeof wait === 'number') for (let turn = 0; turn < wait; turn++) await null;
          else check(await player.whenLoaded());
          if (wait === 'idle') await drain();
          if (!player.getState().progress) check(player.getState());
        }
        expect(player.getState().error).toBeNull();
        await player.close();
      }
    );
    await fc.assert(property, {seed: 6, numRuns: 40});
  }
);
