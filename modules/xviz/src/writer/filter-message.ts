import {trySummarize} from '../lib/folder/stored-log.js';
import {DEFAULT_LIMITS} from '../lib/limits.js';
import {isRecord, mapValues, type UnknownRecord} from '../lib/records.js';
import {isList} from '../lib/timeslice/fault.js';
import {getSetTime} from '../lib/timeslice/read-state-update.js';
import {NAMED_SECTIONS} from '../lib/timeslice/read-stream-set.js';
import type {XVIZMessage} from '../types/protocol.js';
import {openMessage} from './encode-message.js';

/** A time range with both ends included, and stream names. Poses and links count as streams. */
export type MessageSelection = {start?: number; end?: number; streams?: readonly string[]};

type IsWanted = (name: unknown) => boolean;

/**
 * The part of a message that a selection wants: the very same message when that is all of it, null
 * when it is nothing, and otherwise an envelope. What is no state update is returned as it is, and
 * so is what cannot be read, for the reader to explain.
 */
export function filterMessage(
  message: XVIZMessage,
  selection: MessageSelection
): XVIZMessage | null {
  if ((selection.start ?? selection.end ?? selection.streams) == null) return message;
  const update = trySummarize(message, DEFAULT_LIMITS)?.update;
  if (!update) return message;

  // A persistent update from before the range is still in force inside it.
  const start = (update.updateType === 'PERSISTENT' ? null : selection.start) ?? -Infinity;
  const end = selection.end ?? Infinity;
  const names = selection.streams && new Set<unknown>(selection.streams);
  const isWanted: IsWanted = name => !names || names.has(name);
  // An emptied complete state still clears what came before it.
  const keepsEmpty = !names || update.updateType === 'COMPLETE';

  if (update.end < start || update.start > end) return null;
  if (!keepsEmpty && !update.streams.some(isWanted)) return null;
  if (update.start >= start && update.end <= end && update.streams.every(isWanted)) return message;

  const {type, data} = openMessage(message) as {type: string; data: {updates: unknown[]}};
  const updates = data.updates.filter(isRecord).flatMap(set => {
    const timestamp = getSetTime(set);
    if (typeof timestamp !== 'number' || !(timestamp >= start && timestamp <= end)) return [];
    const sections = Object.entries(set).flatMap(([key, value]) => {
      const kept = key === 'timestamp' ? null : filterSection(key, value, isWanted);
      return kept ? [[key, kept]] : [];
    });
    if (sections.length > 0) return {timestamp, ...Object.fromEntries(sections)};
    // The protocol's schema wants one section in a set, if only an empty one.
    return keepsEmpty ? {timestamp, primitives: {}} : [];
  });
  return updates.length > 0 ? {type, data: {...data, updates}} : null;
}

/** Null when nothing is left. A key outside the protocol counts as a stream's name. */
function filterSection(key: string, value: unknown, isWanted: IsWanted): unknown {
  if (NAMED_SECTIONS.includes(key) && isRecord(value)) {
    const entries = Object.entries(value).filter(([name]) => isWanted(name));
    return entries.length > 0 ? Object.fromEntries(entries) : null;
  }
  if (Array.isArray(value) && (key === 'no_data_streams' || key === 'time_series')) {
    const kept =
      key === 'time_series'
        ? value.filter(isRecord).flatMap(series => filterSeries(series, isWanted))
        : value.filter(isWanted);
    return kept.length > 0 ? kept : null;
  }
  return isWanted(key) ? value : null;
}

function filterSeries(series: UnknownRecord, isWanted: IsWanted): UnknownRecord[] {
  const {streams, values} = series;
  if (!Array.isArray(streams) || !streams.some(isWanted)) return [];
  const lists = isRecord(values) ? Object.values(values).filter(isList) : [];
  // Cutting lists that do not match would hide the fault, and pair names with the wrong values.
  if (!isRecord(values) || lists.some(list => ![0, streams.length].includes(list.length))) {
    return [series];
  }
  const pick = (list: unknown): unknown =>
    isList(list) ? Array.from(list).filter((_, i) => isWanted(streams[i])) : list;
  return [{...series, streams: pick(streams), values: mapValues(values, pick)}];
}
