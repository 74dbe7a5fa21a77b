/** `stream_aliases` maps old names to new. A stream is delivered under its new name alone. */
import type {XVIZMetadata} from '../../types/protocol.js';
import type {Timeslice} from '../../types/timeslice.js';
import {isRecord, mapValues, setOwn} from '../records.js';

/** Each old name's final name. */
export type Aliases = ReadonlyMap<string, string>;

const MAX_RENAMES = 16;

export function readAliases(metadata: XVIZMetadata | null): Aliases {
  const entries = isRecord(metadata?.stream_aliases) ? Object.entries(metadata.stream_aliases) : [];
  const steps = new Map(entries.filter(([, name]) => typeof name === 'string'));
  const aliases = new Map<string, string>();
  for (const old of steps.keys()) {
    let name = old;
    for (let i = 0; i < MAX_RENAMES; i++) name = steps.get(name) ?? name;
    // Names in a cycle have no final name, and stay as they are.
    if (!steps.has(name)) aliases.set(old, name);
  }
  return aliases;
}

/** The names, with every other name that their streams go by. */
export function withAliases(names: readonly string[], aliases: Aliases): Set<string> {
  const all = new Set(names.map(name => aliases.get(name) ?? name));
  for (const [old, name] of aliases) if (all.has(name)) all.add(old);
  return all;
}

export function applyAliases(slice: Timeslice, aliases: Aliases): Timeslice {
  function rename<T>(record: Record<string, T>): Record<string, T> {
    const renamed: Record<string, T> = {};
    for (const [old, value] of Object.entries(record)) {
      const name = aliases.get(old) ?? old;
      // Where a message has both names, neither may be lost.
      const isTaken = Object.hasOwn(record, name) || Object.hasOwn(renamed, name);
      setOwn(renamed, isTaken ? old : name, value);
    }
    return renamed;
  }
  const links = mapValues(slice.links, link => ({
    ...link,
    target_pose: aliases.get(link.target_pose) ?? link.target_pose
  }));
  return {
    ...slice,
    streams: rename(slice.streams),
    poses: rename(slice.poses),
    links: rename(links)
  };
}
