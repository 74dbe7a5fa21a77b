/** The contents of a store, stream by stream. */
import type {Scalar, TimeSeriesSample} from '@xviz-loaders/xviz';
import {createRecord} from '../create-record.js';
import type {Store} from './store.js';

/** The samples of a signal for one object, in order of time. */
export type Series = {
  /** The object that the samples are about, or null. */
  id: string | null;
  times: number[];
  values: Scalar[];
};

export function groupByName<T>(store: Store, field: 'streams' | 'videos'): Record<string, T[]> {
  const groups = createRecord<T[]>();
  for (const slice of store.ordinary.between(-Infinity, Infinity)) {
    for (const [name, value] of Object.entries(slice[field] ?? {})) {
      if (value === undefined) continue;
      groups[name] ??= [];
      groups[name].push(value as T);
    }
  }
  return groups;
}

export function readSeries(store: Store, stream: string, start: number, end: number): Series[] {
  const track = store.tracks.streams.get(stream);
  if (!track) return [];
  const samples: TimeSeriesSample[] = [];
  const data = [
    ...track.persistent.between(start, end),
    ...track.ordinary.between(Math.max(start, store.ordinary.first), end)
  ];
  for (const datum of data) {
    if (Array.isArray(datum)) for (const sample of datum) samples.push(sample);
  }
  // A sample has a time of its own, which may lag behind that of its timeslice.
  samples.sort((a, b) => a.time - b.time);

  const byId = new Map<string | null, Series>();
  for (const {id = null, time, variable} of samples) {
    const series = byId.get(id) ?? {id, times: [], values: []};
    if (series.times.length === 0) byId.set(id, series);
    series.times.push(time);
    series.values.push(variable);
  }
  return [...byId.values()];
}
