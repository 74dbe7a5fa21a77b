/** One stream set, into the timeslice for its time. */
import type {PrimitiveDatum} from '../../types/columns.js';
import type {TreeTable, Visual} from '../../types/protocol.js';
import type {StreamState, Timeslice} from '../../types/timeslice.js';
import {getOwn, setOwn, type UnknownRecord} from '../records.js';
import type {DecodeContext} from './decode-context.js';
import {expectList, expectNumber, expectRecord, expectText} from './fault.js';
import {readVisual} from './read-base.js';
import {readLink, readPose} from './read-pose.js';
import {readPrimitives} from './read-primitives.js';
import {readTimeSeries, readVariables} from './read-values.js';

type StateReader = (value: unknown, time: number, context: DecodeContext) => StreamState;

const STATE_READERS: [section: string, read: StateReader][] = [
  ['primitives', readPrimitives],
  ['future_instances', readFutures],
  ['variables', (value, time, context) => ({time, variable: readVariables(value, context)})],
  ['annotations', readAnnotations],
  ['ui_primitives', readUIPrimitives]
];

/** The fields of a stream set that map a stream's name to its data. */
export const NAMED_SECTIONS = ['poses', 'links', ...STATE_READERS.map(([section]) => section)];

const FIELDS = ['timestamp', 'time_series', 'no_data_streams', ...NAMED_SECTIONS];

export function readStreamSet(set: UnknownRecord, slice: Timeslice, context: DecodeContext): void {
  const time = slice.timestamp;
  context.checkKeys(set, FIELDS, 'stream set');

  readSection(set, 'poses', context, (name, pose) =>
    setOwn(slice.poses, name, readPose(pose, time))
  );
  readSection(set, 'links', context, (name, link) => setOwn(slice.links, name, readLink(link)));
  for (const [section, read] of STATE_READERS) {
    readSection(set, section, context, (name, value) => {
      const state = read(value, time, context);
      const earlier = getOwn(slice.streams, name);
      const isMerged = earlier && !Array.isArray(earlier) && section !== 'primitives';
      // One name may be in several sections, as primitives with their futures.
      setOwn(slice.streams, name, isMerged ? Object.assign(earlier, state) : state);
    });
  }
  if (set.time_series != null) {
    context.attempt('bad-time-series', '', 'skipped', () =>
      readTimeSeries(set.time_series, slice, context)
    );
  }
  if (set.no_data_streams != null) {
    context.attempt('bad-stream', '', 'skipped', () => {
      for (const entry of Array.from(expectList('no_data_streams', set.no_data_streams))) {
        const name = expectText('a name in no_data_streams', entry);
        if (context.wantsStream(name)) setOwn(slice.streams, name, null);
      }
    });
  }
}

function readSection(
  set: UnknownRecord,
  section: string,
  context: DecodeContext,
  read: (name: string, value: unknown) => void
): void {
  if (set[section] == null) return;
  context.attempt('bad-stream', '', 'skipped', () => {
    const streams = expectRecord(section, set[section]);
    for (const name of Object.keys(streams)) {
      if (!context.wantsStream(name)) continue;
      context.stream = name;
      context.attempt('bad-stream', '', 'stream skipped', () => read(name, streams[name]));
    }
    context.stream = undefined;
  });
}

function readFutures(value: unknown, time: number, context: DecodeContext): StreamState {
  const futures = expectRecord('future_instances', value);
  const times = expectList('timestamps', futures.timestamps ?? []);
  const states = expectList('primitives', futures.primitives ?? []);
  if (times.length !== states.length) {
    const words = `timestamps has ${times.length} entries and primitives has ${states.length}`;
    context.report('bad-stream', '', `${words}; the unmatched skipped`);
  }
  const lookAheads: PrimitiveDatum[] = [];
  for (let i = 0; i < Math.min(times.length, states.length); i++) {
    context.attempt('bad-primitive', '', 'future skipped', () => {
      const place = `future ${i} `;
      const futureTime = expectNumber(`${place}timestamp`, times[i]);
      lookAheads.push(readPrimitives(states[i], futureTime, context, place));
    });
  }
  return {time, timestamps: lookAheads.map(future => future.time), lookAheads};
}

function readAnnotations(value: unknown, time: number, context: DecodeContext): StreamState {
  const list = expectList('visuals', expectRecord('annotations', value).visuals ?? []);
  const visuals: Visual[] = [];
  for (let i = 0; i < list.length; i++) {
    context.attempt('bad-stream', `visual ${i}`, 'visual skipped', () => {
      visuals.push(readVisual(list[i]));
    });
  }
  return {time, visuals};
}

function readUIPrimitives(value: unknown, time: number, context: DecodeContext): StreamState {
  const state = expectRecord('ui_primitives', value);
  context.checkKeys(state, ['treetable'], '');
  if (state.treetable == null) return {time};
  const table = expectRecord('treetable', state.treetable);
  const nodes = expectList('nodes', table.nodes ?? []);
  for (let i = 0; i < nodes.length; i++) expectRecord('a node', nodes[i]);
  const columns = Array.from(expectList('columns', table.columns ?? []), entry => {
    const column = expectRecord('a column', entry);
    return typeof column.type === 'string' ? {...column, type: column.type.toUpperCase()} : column;
  });
  return {time, treetable: {...table, columns} as TreeTable};
}
