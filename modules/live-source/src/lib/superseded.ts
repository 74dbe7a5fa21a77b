/** Which waiting updates a reader can do without, and what must be saved from them. */
import {decodeXVIZMessage, type StateUpdate, type StreamSet} from '@xviz-loaders/xviz';
import type {UpdateSummary} from '@xviz-loaders/xviz/internal';
import {Packet, STATE_UPDATE} from './packet.js';

/** Past this many in a row, only each stream's first and last empty marker are kept. */
const MAX_MARKERS = 1024;

/** Stands for the clearing that a complete state does, which only another one repeats. */
const CLEARING = 'clearing';

/** What an update sets. A link shares its name with its stream, and neither replaces the other. */
export function getValueKeys({streams, links, linksOnly}: UpdateSummary): string[] {
  const valueless = new Set(linksOnly);
  const values = streams.filter(name => !valueless.has(name));
  return [...values.map(toStreamKey), ...new Set(links.map(name => `link ${name}`))];
}

const toStreamKey = (name: string): string => `stream ${name}`;

/** Is shown the waiting updates from the newest back, and tells which later ones have replaced. */
export class LaterValues {
  /** For each stream, the time up to which earlier updates are replaced. */
  readonly #replacedUpTo = new Map<string, number>();

  isSuperseded(update: UpdateSummary | undefined): boolean {
    if (!update || update.updateType === 'PERSISTENT') return false;
    const {start, end, emptied, updateType} = update;
    const keys = getValueKeys(update);
    // A marker is saved apart. With several times, its stream may have a value here as well.
    const markers = new Set(start === end ? emptied.map(toStreamKey) : []);
    let isSuperseded = true;
    for (const name of updateType === 'COMPLETE' ? [...keys, CLEARING] : keys) {
      const later = this.#replacedUpTo.get(name);
      if (!markers.has(name) && (later === undefined || later < end)) isSuperseded = false;
      // One update from the past is a stray, and replaces nothing. Two are a clock that restarted.
      this.#replacedUpTo.set(name, later === undefined ? end : Infinity);
    }
    return isSuperseded;
  }
}

/** The empty markers of a run of dropped updates, as one message that costs one turn to read. */
export class Markers extends Packet {
  readonly sets: StreamSet[];

  constructor(all: StreamSet[]) {
    const sets = all.length > MAX_MARKERS ? withoutRepeats(all) : all;
    const data = {update_type: 'INCREMENTAL', updates: sets};
    super(JSON.stringify({type: STATE_UPDATE, data}));
    this.sets = sets;
  }
}

export function getMarkers(packet: Packet): StreamSet[] {
  if (packet instanceof Markers) return packet.sets;
  const {start, end, emptied} = packet.summary.update as UpdateSummary;
  if (emptied.length === 0) return [];
  if (start === end) return [{timestamp: end, no_data_streams: emptied}];
  try {
    return (decodeXVIZMessage(packet.message).data as StateUpdate).updates
      .filter(set => set.no_data_streams?.length)
      .map(set => ({timestamp: set.timestamp ?? end, no_data_streams: set.no_data_streams}));
  } catch {
    // Damage elsewhere in the message must not cost its markers.
    return [{timestamp: end, no_data_streams: emptied}];
  }
}

/** With no value between them, the markers in the middle change nothing. */
function withoutRepeats(sets: StreamSet[]): StreamSet[] {
  const [first, last] = [new Map<string, StreamSet>(), new Map<string, StreamSet>()];
  for (const set of sets) {
    for (const name of set.no_data_streams ?? []) (first.has(name) ? last : first).set(name, set);
  }
  const kept = new Set([...first.values(), ...last.values()]);
  return sets.filter(set => kept.has(set));
}
