import type {FrameContents} from '../../types/frame-index.js';
import type {UpdateType} from '../../types/timeslice.js';
import {type Limits, resolveLimits} from '../limits.js';
import {isRecord, type UnknownRecord} from '../records.js';
import {DecodeContext} from '../timeslice/decode-context.js';
import {getSetTime, toUpdateType} from '../timeslice/read-state-update.js';
import {NAMED_SECTIONS} from '../timeslice/read-stream-set.js';
import {readEnvelope} from './read-envelope.js';

/** What a state update is about. */
export type UpdateSummary = {
  updateType: UpdateType;
  /** Its first and last timestamp. */
  start: number;
  end: number;
  /** Every stream, pose and link that it names. */
  streams: string[];
  /** Those of `streams` that it marks as empty. */
  emptied: string[];
  /** Those of `streams` that it gives a link for. */
  links: string[];
  /** Those of `links` that it gives no value for, if there are any. */
  linksOnly?: string[];
};

/** `update` is set for a state update with a timestamp, and `data` for every other type. */
export type MessageSummary = {type: string; update?: UpdateSummary; data?: unknown};

const VALUE_SECTIONS = NAMED_SECTIONS.filter(section => section !== 'links');
const NOTHING = {streams: new Set<string>()};

/** Learns what a message is without decoding its primitives. Throws if it cannot be read. */
export function summarizeMessage(message: unknown, limits: Partial<Limits> = {}): MessageSummary {
  const {type, data} = readEnvelope(message, resolveLimits(limits), new DecodeContext(NOTHING));
  if (type !== 'xviz/state_update') return {type, data};

  const {update_type: updateType, updates} = data as UnknownRecord;
  const streams = new Set<string>();
  const emptied: string[] = [];
  const links: string[] = [];
  let [start, end] = [Infinity, -Infinity];
  for (const set of listOf(updates).filter(isRecord)) {
    const time = getSetTime(set);
    if (typeof time !== 'number' || !Number.isFinite(time)) continue;
    [start, end] = [Math.min(start, time), Math.max(end, time)];
    const marked = namesIn(set.no_data_streams);
    const named = VALUE_SECTIONS.flatMap(key => (isRecord(set[key]) ? Object.keys(set[key]) : []));
    const series = listOf(set.time_series).filter(isRecord);
    for (const name of [named, marked, ...series.map(entry => namesIn(entry.streams))].flat()) {
      streams.add(name);
    }
    for (const name of marked) emptied.push(name);
    for (const name in isRecord(set.links) ? set.links : {}) links.push(name);
  }
  if (start > end) return {type};
  const kind = toUpdateType(updateType) ?? 'INCREMENTAL';
  const linksOnly = [...new Set(links)].filter(name => !streams.has(name));
  const names = {streams: [...streams, ...linksOnly], emptied, links};
  const update: UpdateSummary = {updateType: kind, start, end, ...names};
  if (linksOnly.length > 0) update.linksOnly = linksOnly;
  return {type, update};
}

/** What an index keeps of an update. The names are sorted, so that equal contents look equal. */
export function getContents({updateType, streams, links, linksOnly}: FrameContents): FrameContents {
  const contents: FrameContents = {updateType, streams: streams.toSorted()};
  if (links?.length) contents.links = links.toSorted();
  if (linksOnly?.length) contents.linksOnly = linksOnly.toSorted();
  return contents;
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const namesIn = (value: unknown): string[] =>
  listOf(value).filter(name => typeof name === 'string');
