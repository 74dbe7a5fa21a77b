/** The answer to `transform_point_in_time`: the latest value of each stream, as one update. */
import {
  decodeXVIZMessage,
  type SourceEntry,
  type SourceRequest,
  type StateUpdate,
  type StreamSet,
  type XVIZMessage
} from '@xviz-loaders/xviz';
import {
  describeError,
  filterMessage,
  getOwn,
  isRecord,
  NAMED_SECTIONS,
  setOwn,
  trySummarize,
  type UnknownRecord
} from '@xviz-loaders/xviz/internal';
import type {ServedSource} from './served-source.js';

type Held = {set: StreamSet; isPersistent: boolean};

export async function* readSnapshot(
  served: ServedSource,
  time: number,
  request: SourceRequest
): AsyncGenerator<SourceEntry> {
  const latest = new Map<string, Held>();
  const links: UnknownRecord = {};
  const parts = [
    served.history.read(time, {...request, start: -Infinity}),
    served.source.read({...request, start: time, end: time})
  ];
  for (const entries of parts) {
    for await (const {message, name = 'a message'} of entries) {
      try {
        const part = filterMessage(message, {end: time, streams: request.streams});
        if (part) apply(part, latest, links);
      } catch (error) {
        const words = `${name}: ${describeError(error)}; message skipped`;
        request.onDiagnostic?.({code: 'malformed', message: words});
      }
    }
  }

  const merged: UnknownRecord & {time_series: unknown[]} = {timestamp: time, time_series: []};
  for (const held of new Set(latest.values())) {
    const streams = [...latest].flatMap(([name, holder]) => (holder === held ? [name] : []));
    for (const set of setsOf(filterMessage(toUpdate(held.set), {streams}))) merge(set, merged);
  }
  const {time_series: series, ...rest} = merged;
  const set = {primitives: {}, ...rest, ...(series.length > 0 && {time_series: series})};
  if (Object.keys(links).length > 0) Object.assign(set, {links});
  yield {
    message: {type: 'xviz/state_update', data: {update_type: 'COMPLETE_STATE', updates: [set]}}
  };
}

function apply(message: XVIZMessage, latest: Map<string, Held>, allLinks: UnknownRecord): void {
  const updateType = trySummarize(message)?.update?.updateType;
  if (!updateType) return;
  let clearedAt: number | undefined;
  for (const {links, ...set} of setsOf(message).toSorted((a, b) => a.timestamp - b.timestamp)) {
    if (updateType === 'COMPLETE' && set.timestamp !== clearedAt) {
      for (const [name, {isPersistent}] of latest) if (!isPersistent) latest.delete(name);
      clearedAt = set.timestamp;
    }
    // A link shares its name with its stream, and neither replaces the other.
    for (const [name, link] of Object.entries(links ?? {})) setOwn(allLinks, name, link);
    const {streams = [], emptied = []} = trySummarize(toUpdate(set))?.update ?? {};
    const held = {set, isPersistent: updateType === 'PERSISTENT'};
    for (const name of streams) latest.set(name, held);
    for (const name of emptied) latest.delete(name);
  }
}

function merge(set: StreamSet, merged: UnknownRecord & {time_series: unknown[]}): void {
  merged.time_series.push(...(set.time_series ?? []));
  for (const section of NAMED_SECTIONS) {
    const streams = getOwn(set as UnknownRecord, section);
    if (isRecord(streams)) merged[section] = {...(merged[section] as object), ...streams};
  }
}

const toUpdate = (set: StreamSet): StateUpdate => ({update_type: 'INCREMENTAL', updates: [set]});

function setsOf(message: XVIZMessage | null): StreamSet[] {
  return message ? (decodeXVIZMessage(message).data as StateUpdate).updates.filter(isRecord) : [];
}
