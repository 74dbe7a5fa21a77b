import type {TimeRange, Timeslice} from '@xviz-loaders/xviz';

/** The limits of an `XVIZStreamBuffer`. With none, it keeps everything. */
export type XVIZStreamBufferOptions = {
  /** Seconds from the playhead to the first time kept: zero or less. */
  startOffset?: number | null;
  /** Seconds from the playhead to the last time kept: zero or more. */
  endOffset?: number | null;
  /** The most seconds from the first timeslice to the last. */
  maxLength?: number | null;
  /** The most that `byteLength` may reach before timeslices far from the playhead go. */
  maxBytes?: number | null;
  /** Hears the span of the timeslices that were just evicted from one end, persistent ones too. */
  onEvict?: (range: TimeRange) => void;
};

/** A timeslice to insert. It is incremental unless it says otherwise. */
export type TimesliceInput<Datum> = Partial<Timeslice<Datum>> & {timestamp: number};

/** The times that a buffer accepts. Null means no limit on that side. */
export type BufferRange = {start: number | null; end: number | null};

/** A fixed buffer's range after and before a change. */
export type BufferRangeChange = TimeRange & {oldStart: number | null; oldEnd: number | null};
