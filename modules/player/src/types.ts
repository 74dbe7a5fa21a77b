import type {LiveState} from '@xviz-loaders/live-source';
import type {StreamSynchronizerOptions, XVIZFrame} from '@xviz-loaders/stream-buffer';
import type {
  Diagnostic,
  StreamDatum,
  StreamMetadata,
  TimeRange,
  Timeslice,
  XVIZError,
  XVIZFileSourceOptions,
  XVIZLoaderOptions,
  XVIZMetadata,
  XVIZSource
} from '@xviz-loaders/xviz';

/** Where a log is: a URL, a path in Node, a Blob or File, or the Files of a drop. */
export type LogLocation = string | URL | Blob | ArrayLike<File>;

/** A class of source for one kind of file, such as `MCAPSource`. */
export type SourceType = {
  new (location: string | Blob, options: XVIZFileSourceOptions): XVIZSource;
  /** Without the dot. They decide only when the file's first bytes cannot be read. */
  readonly extensions?: readonly string[];
  /** Whether a file that starts with these bytes, 64 or fewer, is of this kind. */
  test?(head: Uint8Array): boolean;
};

/** Options of `XVIZPlayer`. Times are in seconds. */
export type XVIZPlayerOptions = StreamSynchronizerOptions & {
  /** Where a log opens. By default, at its start. */
  startTime?: number;
  /** Plays as soon as it can. By default a log waits, and a live session is followed. */
  autoPlay?: boolean;
  /** Default 1. */
  speed?: number;
  /** Starts a log again at its end. Default false. */
  loop?: boolean;
  /** How far ahead `frame.lookAheads` looks. Default 0. */
  lookAhead?: number;
  /** The streams that start out hidden. */
  hiddenStreams?: Iterable<string>;
  /** Keeps each stream's last value, whatever `timeWindow` is. Default false. */
  holdLastValue?: boolean;

  /** The budget for buffered data. Default 256 MiB. */
  maxBytes?: number;
  /** How much of a log is loaded ahead of the playhead, if it fits the budget. Default 10. */
  bufferAhead?: number;
  /** How much of a log is loaded behind the playhead, if it fits the budget. Default 5. */
  bufferBehind?: number;
  /** How much of a live session is kept: two thirds behind the playhead, one ahead. Default 30. */
  bufferLength?: number;
  /**
   * After a seek in a source that cannot tell what is still in force, reads the log from its start
   * to find out. Default true.
   */
  backfill?: boolean;

  /** More kinds of file to open: `[MCAPSource]`. */
  sources?: readonly SourceType[];
  /** The options of `XVIZLoader`: fetch, workers, limits and shape. */
  loadOptions?: XVIZLoaderOptions;
  /** Whether `close()` also closes a source that was handed in. Default false. */
  closeSource?: boolean;
};

/** What the player is waiting for. */
export type LoadProgress = {
  /** The log's index and metadata, the frame at the playhead, or older data that may belong in it. */
  task: 'open' | 'frame' | 'backfill';
  /** From 0 to 1, or null when it is not known. */
  fraction: number | null;
};

/** A snapshot of a player. It is replaced and never changed, and keeps the fields that are equal. */
export type PlayerState<Datum = StreamDatum> = {
  status: 'opening' | 'ready' | 'error' | 'closed';
  /** Why loading stopped. What is buffered still plays. */
  error: XVIZError | null;
  /** The state of the socket, or null for a source that has none. */
  connection: LiveState | null;
  progress: LoadProgress | null;

  metadata: XVIZMetadata | null;
  /** The declared streams, and those found in the data so far. It has no prototype. */
  streams: Readonly<Record<string, StreamMetadata>>;
  /** The last 100, oldest first, each once. */
  diagnostics: readonly Diagnostic[];

  isLive: boolean;
  /** Where the playhead can go: the whole log, or what is kept of a live session. */
  timeRange: TimeRange | null;
  /** The times whose frames are at hand. */
  buffered: readonly TimeRange[];
  /** A number that grows whenever buffered data changes: the time to read `getSeries` again. */
  dataVersion: number;

  /** The playhead. Null until a time is known. */
  time: number | null;
  /** The frame at the playhead or, while buffering, the last whole frame. */
  frame: XVIZFrame<Datum> | null;
  isPlaying: boolean;
  /** Whether the playhead is waiting for data. */
  isBuffering: boolean;
  /** Whether the playhead moves with the newest live data. */
  isFollowing: boolean;
  speed: number;
  loop: boolean;
  lookAhead: number;
  holdLastValue: boolean;
  hiddenStreams: ReadonlySet<string>;
};

/** The events of a player, and what their listeners are given. */
export type PlayerEvents<Datum = StreamDatum> = {
  /** The source is open, and `state.metadata` and `state.isLive` are known. */
  ready: undefined;
  /** The first metadata, and any that is sent later. */
  metadata: XVIZMetadata;
  /** `state.frame` is another one. */
  frame: XVIZFrame<Datum>;
  /** A timeslice was loaded. That of a log may come again after a seek. */
  timeslice: Timeslice<Datum>;
  /** Playback reached the end of a log that does not loop, or a live session is over. */
  end: undefined;
  diagnostic: Diagnostic;
  error: XVIZError;
};
