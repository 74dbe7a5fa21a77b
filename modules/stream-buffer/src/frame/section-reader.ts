import {createRecord} from '../create-record.js';
import type {Track} from '../store/track.js';

/** Reads the values in force into a record, and gives the same record until one changes. */
export class SectionReader<T> {
  readonly #names: string[] = [];
  readonly #values: unknown[] = [];
  #record = createRecord<T>();

  /** @param read A track's value, or null to leave it out. */
  read(tracks: Map<string, Track>, read: (track: Track) => unknown): Record<string, T> {
    const names = this.#names;
    const values = this.#values;
    let count = 0;
    let hasChanged = false;
    for (const track of tracks.values()) {
      const value = read(track);
      if (value === null || value === undefined) continue;
      if (values[count] !== value || names[count] !== track.name) {
        names[count] = track.name;
        values[count] = value;
        hasChanged = true;
      }
      count++;
    }
    if (hasChanged || count !== names.length) {
      names.length = values.length = count;
      const record = createRecord<T>();
      for (let index = 0; index < count; index++) record[names[index]] = values[index] as T;
      this.#record = record;
    }
    return this.#record;
  }
}
