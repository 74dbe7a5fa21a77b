import type {XVIZMessage, XVIZMetadata} from './protocol.js';
import type {Diagnostic} from './timeslice.js';

/** Seconds, both ends included. */
export type TimeRange = {start: number; end: number};

/** Which messages to read from a source. */
export type SourceRequest = Partial<TimeRange> & {
  /** The streams that are wanted. A source may use this to skip work; the reader still filters. */
  streams?: readonly string[];
  /** Ends the reading with the signal's reason. */
  signal?: AbortSignal;
  /** Hears of what the source had to skip, such as a missing frame. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
};

/** One whole message, with what its source knows about it without decoding it. */
export type SourceEntry = {
  message: XVIZMessage;
  /** Where it came from, for diagnostics: `12-frame.glb`. */
  name?: string;
  /** Its first timestamp. */
  start?: number;
  /** Its last timestamp. */
  end?: number;
  /** How much of the request is read with this entry, from 0 to 1. */
  fraction?: number;
};

/**
 * Where messages come from: a folder, a socket, a file, a simulation. The player plays any source,
 * the server serves any, and `parseInBatches(source, XVIZLoader)` decodes any.
 *
 * Iterating a source gives the whole log as bytes, a message at a time, the metadata first.
 */
export interface XVIZSource extends AsyncIterable<Uint8Array> {
  /**
   * Null when the log has none. The error code `bad-metadata` means the frames may still be read.
   * The signal aborts when the caller is done with the source, so a live one can hang up.
   */
  getMetadata(request?: {signal?: AbortSignal}): Promise<XVIZMetadata | null>;

  /** Null when the source is live or empty. */
  getTimeRange(): Promise<TimeRange | null>;

  /**
   * The messages after the metadata that touch a time range, in order. They are passed on whole,
   * so they may hold more than was asked for. Several reads may run at once.
   */
  read(request?: SourceRequest): AsyncIterable<SourceEntry>;

  /**
   * The messages before `time` that may still be in force there, in order: the persistent
   * updates, and each stream's last update if that is no older than `request.start` (by default
   * `time`, so none). Null when the source cannot tell without reading the whole log.
   */
  readHistory?(time: number, request?: SourceRequest): Promise<AsyncIterable<SourceEntry> | null>;

  /** The first timestamp of each frame, ascending, where an index holds them. */
  getFrameTimes?(): Promise<number[]>;

  /** Ends all reads and frees what the source holds. */
  close(): Promise<void>;
}
