/** Timeslices are the caller's, so every change here makes a new one. */
import type {Timeslice} from '@xviz-loaders/xviz';

/** The records of a timeslice that map a name to a value. */
export const SECTIONS = ['streams', 'poses', 'links'] as const;
export type Section = (typeof SECTIONS)[number];

/** A timeslice of either shape. `@xviz/parser` adds the other two fields to XVIZ v1 data. */
export type Slice = Timeslice<unknown> & {videos?: Record<string, unknown>; vehiclePose?: unknown};

export function withDefaults(slice: Partial<Slice>): Slice {
  const {updateType, streams, poses, links} = slice;
  if (updateType && streams && poses && links) return slice as Slice;
  return {
    ...slice,
    updateType: updateType ?? 'INCREMENTAL',
    streams: streams ?? {},
    poses: poses ?? {},
    links: links ?? {}
  } as Slice;
}

/** Two updates at one timestamp as one. Gives `earlier` itself when `later` adds nothing. */
export function combine(earlier: Slice, later: Slice): Slice {
  let both = later;
  if (later.updateType !== 'COMPLETE') {
    const poses = {...earlier.poses};
    for (const name of Object.keys(poses)) if (later.streams[name] === null) delete poses[name];
    both = {
      ...earlier,
      ...later,
      // What is added to a complete state leaves it complete.
      updateType: earlier.updateType,
      streams: {...earlier.streams, ...later.streams},
      poses: {...poses, ...later.poses},
      links: {...earlier.links, ...later.links},
      ...(later.videos && {videos: {...earlier.videos, ...later.videos}})
    };
  }
  const isSame =
    both.updateType === earlier.updateType &&
    both.vehiclePose === earlier.vehiclePose &&
    [...SECTIONS, 'videos' as const].every(key => hasSameValues(both[key], earlier[key]));
  return isSame ? earlier : both;
}

export function forEachValue(
  {streams, poses, links}: Slice,
  visit: (section: Section, name: string, value: unknown) => void
): void {
  // Timeslices come in countless layouts, and `for...in` reads any of them without a look-up.
  for (const name in streams) {
    const value = streams[name];
    if (value !== undefined) visit('streams', name, value);
    // An empty marker does not say what kind of stream it is for.
    if (value === null && !Object.hasOwn(poses, name)) visit('poses', name, null);
  }
  for (const name in poses) visit('poses', name, poses[name]);
  for (const name in links) visit('links', name, links[name]);
}

export function without(slice: Slice, section: Section, name: string): Slice {
  const {[name]: _, ...rest} = slice[section];
  return {...slice, [section]: rest};
}

export function isEmpty(slice: Slice): boolean {
  return SECTIONS.every(section => Object.keys(slice[section]).length === 0);
}

export function hasSameValues(
  a: Record<string, unknown> = {},
  b: Record<string, unknown> = {}
): boolean {
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every(name => a[name] === b[name]);
}
