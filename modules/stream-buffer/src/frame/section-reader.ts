import {createRecord} from '../create-record.js';
import {isSameList} from '../is-same-list.js';
import type {Track} from '../store/track.js';

/** Values by name, and the same as two lists, which are several times quicker to walk. */
export type Reading<T> = {record: Record<string, T>; names: string[]; values: T[]};

/** Reads the values in force, and gives the same reading until one changes. */
export class SectionReader<T> {
  #last: Reading<T> = {record: createRecord(), names: [], values: []};

  /** @param read A track's value, or null to leave it out. */
  read(tracks: Map<string, Track>, read: (track: Track) => unknown): Reading<T> {
    const names: string[] = [];
    const values: T[] = [];
    for (const track of tracks.values()) {
      const value = read(track);
      if (value === null || value === undefined) continue;
      names.push(track.name);
      values.push(value as T);
    }
    if (!isSameList(values, this.#last.values) || !isSameList(names, this.#last.names)) {
      const record = createRecord<T>();
      for (let index = 0; index < names.length; index++) record[names[index]] = values[index];
      this.#last = {record, names, values};
    }
    return this.#last;
  }
}
