import type {WebSocketClass} from '@xviz-loaders/live-source';
import type {FeatureDatum, ParsedMetadata, Timeslice, XVIZError} from '@xviz-loaders/xviz';
import type {XVIZPlayerOptions} from '../types.js';

/** What is used of `XVIZObject` from `@xviz/parser`. */
export type ObjectRegistry = {
  observe(id: string, timestamp: number): unknown;
  get(id: string): {state: object} | null | undefined;
};

/** The options that streetscape.gl's three loaders share. */
export type LoaderInterfaceOptions = {
  /** False decodes on the main thread, and a URL names the script. Default true: where it pays. */
  worker?: boolean | string;
  /** The most workers, and for files the most requests, at a time. */
  maxConcurrency?: number;
  /** `XVIZObject` from `@xviz/parser`, where `LogViewer` keeps the states that styles can match. */
  XVIZObject?: ObjectRegistry;
  /** More options for the player inside, such as `maxBytes`, `timeWindow` and `backfill`. */
  playerOptions?: XVIZPlayerOptions;
};

/** Options of `XVIZFileLoader`. */
export type XVIZFileLoaderOptions = LoaderInterfaceOptions & {
  /** The URL of the index, `0-frame.json`. */
  timingsFilePath: string;
  /** The URL of the metadata for 0, and of the frames from 1 on. */
  getFilePath: (index: number) => string;
};

/** Options of `XVIZLiveLoader`. Any other string, number or boolean becomes a URL parameter. */
export type XVIZLiveLoaderOptions = LoaderInterfaceOptions & {
  serverConfig: {
    serverUrl: string;
    queryParams?: Record<string, string | number | boolean>;
    /** The `duration` of an `XVIZStreamLoader` that is given none. Default 30. */
    defaultLogLength?: number;
    /** Default 3. */
    retryAttempts?: number;
  };
  logGuid?: string;
  /** Default 'default'. */
  logProfile?: string;
  /** The seconds to keep around the playhead. Default 30. */
  bufferLength?: number;
  WebSocketClass?: WebSocketClass;
  [parameter: string]: unknown;
};

/** Options of `XVIZStreamLoader`. */
export type XVIZStreamLoaderOptions = XVIZLiveLoaderOptions & {
  logGuid: string;
  /** Where to start. It is also sent to the server. */
  timestamp?: number;
  /** The length of the log to ask the server for. */
  duration?: number;
};

/** The events of a loader, and the second argument of their callbacks. */
export type LoaderEvents = {
  ready: ParsedMetadata;
  update: Timeslice<FeatureDatum> & {type: 'TIMESLICE'};
  /** Loading has reached the end of the log, or the live session is over. */
  finish: {type: 'DONE'};
  /** The name that streetscape.gl's file loader has for `finish`. */
  done: undefined;
  error: XVIZError;
};
