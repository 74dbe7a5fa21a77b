import type {Timeslice, UpdateType} from '../../types/timeslice.js';
import {isRecord, type UnknownRecord} from '../records.js';
import type {DecodeContext} from './decode-context.js';
import {expectList, expectNumber, expectRecord, wrongValue} from './fault.js';
import {readStreamSet} from './read-stream-set.js';

const UPDATE_TYPES = new Map<unknown, UpdateType>([
  ['COMPLETE_STATE', 'COMPLETE'],
  ['INCREMENTAL', 'INCREMENTAL'],
  ['SNAPSHOT', 'INCREMENTAL'],
  ['PERSISTENT', 'PERSISTENT']
]);

export const toUpdateType = (value: unknown): UpdateType | undefined => UPDATE_TYPES.get(value);

/** One timeslice for each distinct timestamp, in order of time. */
export function readStateUpdate(update: UnknownRecord, context: DecodeContext): Timeslice[] {
  context.checkKeys(update, ['update_type', 'updates'], 'state update');
  const known = toUpdateType(update.update_type);
  if (!known) {
    const {message} = wrongValue('update_type', update.update_type, 'a known type');
    context.report('bad-update', '', `${message}; read as INCREMENTAL`);
  }
  const updateType = known ?? 'INCREMENTAL';

  const slices = new Map<number, Timeslice>();
  context.attempt('bad-update', '', 'message skipped', () => {
    const sets = expectList('updates', update.updates ?? []);
    for (let index = 0; index < sets.length; index++) {
      context.attempt('bad-update', `update ${index}`, 'update skipped', () => {
        context.timestamp = undefined;
        const set = expectRecord('it', sets[index]);
        const timestamp = expectNumber('timestamp', getSetTime(set));
        if (!context.wantsTime(timestamp, updateType)) return;
        const slice = slices.get(timestamp) ?? emptySlice(timestamp, updateType);
        slices.set(timestamp, slice);
        context.timestamp = timestamp;
        readStreamSet(set, slice, context);
      });
    }
  });

  const result = [...slices.values()].sort((a, b) => a.timestamp - b.timestamp);
  // An empty complete state still clears what came before it.
  return context.filtersStreams && updateType !== 'COMPLETE' ? result.filter(hasData) : result;
}

/** A set with no timestamp takes that of its first pose or time series. */
export function getSetTime(set: UnknownRecord): unknown {
  if (set.timestamp != null) return set.timestamp;
  const parts = [set.poses, set.time_series].flatMap(part => Object.values(part ?? {}));
  return parts.filter(isRecord).find(part => part.timestamp != null)?.timestamp;
}

function emptySlice(timestamp: number, updateType: UpdateType): Timeslice {
  return {timestamp, updateType, streams: {}, poses: {}, links: {}};
}

function hasData({streams, poses, links}: Timeslice): boolean {
  return [streams, poses, links].some(record => Object.keys(record).length > 0);
}
