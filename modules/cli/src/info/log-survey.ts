import type {StreamMetadata, XVIZFormat, XVIZMessage, XVIZMetadata} from '@xviz-loaders/xviz';
import {
  getMessageFormat,
  getMessageSize,
  getSetTime,
  isRecord,
  openMessage,
  type UnknownRecord
} from '@xviz-loaders/xviz/internal';
import {splitStreams} from './split-streams.js';

/** What `xviz info --json` prints. Times are in seconds and rates in hertz. */
export type LogInfo = {
  version: string | null;
  formats: XVIZFormat[];
  start: number | null;
  end: number | null;
  duration: number | null;
  frames: number;
  rate: number | null;
  bytes: number;
  streams: StreamInfo[];
  /** The file that holds the messages, if it is MCAP. */
  mcap?: {bytes: number; chunks: number; compression: string[]; indexed: boolean};
};

export type StreamInfo = {
  name: string;
  kind: string | null;
  declared: boolean;
  updates: number;
  rate: number | null;
  bytes: number;
};

/** Counts moments without keeping them. */
class Moments {
  count = 0;
  first = Infinity;
  last = -Infinity;
  #latest: number | undefined;

  add(time: number): void {
    if (time !== this.#latest) this.count++;
    this.#latest = time;
    this.first = Math.min(this.first, time);
    this.last = Math.max(this.last, time);
  }

  get rate(): number | null {
    return this.last > this.first ? (this.count - 1) / (this.last - this.first) : null;
  }
}

type Tally = {kinds: Set<string>; times: Moments; bytes: number; declared?: StreamMetadata};

/** Sums up a log, a message at a time. */
export class LogSurvey {
  frames = 0;
  #bytes = 0;
  /** Whether frames are made on demand. Their metadata may still come encoded. */
  #isGenerated = false;
  #version: string | null = null;
  readonly #times = new Moments();
  readonly #formats = new Set<XVIZFormat>();
  readonly #streams = new Map<string, Tally>();

  add(message: XVIZMessage): void {
    const format = getMessageFormat(message);
    const {type, data} = openMessage(message);
    if (format) this.#formats.add(format);
    this.#bytes += getMessageSize(message);

    if (type === 'xviz/metadata') {
      const {version, streams} = data as XVIZMetadata;
      this.#version = version;
      for (const [name, stream] of Object.entries(streams)) this.#tally(name).declared = stream;
    } else if (type === 'xviz/state_update') {
      this.frames++;
      this.#isGenerated ||= !format;
      const {updates} = data as UnknownRecord;
      for (const set of Array.isArray(updates) ? updates : []) this.#addSet(set, format);
    }
  }

  finish(): LogInfo {
    const {count, first, last, rate} = this.#times;
    const streams = [...this.#streams].map(
      ([name, {kinds, times, bytes, declared}]): StreamInfo => ({
        name,
        kind: [...kinds].sort().join('+') || getDeclaredKind(declared),
        declared: declared !== undefined,
        updates: times.count,
        rate: times.rate,
        bytes: Math.round(bytes)
      })
    );
    return {
      version: this.#version,
      formats: this.#isGenerated ? [] : [...this.#formats],
      start: count > 0 ? first : null,
      end: count > 0 ? last : null,
      duration: count > 0 ? last - first : null,
      frames: this.frames,
      rate,
      bytes: Math.round(this.#bytes),
      streams: streams.sort((a, b) => (a.name < b.name ? -1 : 1))
    };
  }

  #addSet(set: unknown, format: XVIZFormat | null): void {
    if (!isRecord(set)) return;
    const time = getSetTime(set);
    if (typeof time !== 'number' || !Number.isFinite(time)) return;
    this.#times.add(time);
    // Messages that are made on demand, as a KITTI drive's are, are measured as GLB.
    for (const {name, kinds, bytes} of splitStreams(set, format ?? 'glb')) {
      const tally = this.#tally(name);
      for (const kind of kinds) tally.kinds.add(kind);
      tally.times.add(time);
      tally.bytes += bytes;
      if (!format) this.#bytes += bytes;
    }
  }

  #tally(name: string): Tally {
    const tally = this.#streams.get(name) ?? {kinds: new Set(), times: new Moments(), bytes: 0};
    this.#streams.set(name, tally);
    return tally;
  }
}

/** For a stream that never has data. */
function getDeclaredKind(stream: StreamMetadata | undefined): string | null {
  if (stream?.category === 'FUTURE_INSTANCE') return 'future';
  const kind = stream?.primitive_type ?? stream?.ui_primitive_type ?? stream?.category;
  return typeof kind === 'string' ? kind.toLowerCase() : null;
}
