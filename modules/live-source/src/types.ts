import type {Limits} from '@xviz-loaders/xviz';

/** `closed` is also the state before the first use, and between uses. */
export type LiveState = 'connecting' | 'open' | 'retrying' | 'closed';

/** How a session is going. */
export type LiveStats = {
  /** Seconds that the oldest unread message has waited. */
  lag: number;
  /** The size of the unread messages. */
  bufferedBytes: number;
  /** State updates that have arrived. */
  received: number;
  /** Superseded updates that were dropped, here or by an `XVIZServer`. */
  dropped: number;
  /** Tries to connect again, after a failure of any kind. */
  retries: number;
};

/** What is used of a WebSocket, besides its four `on…` properties. */
export type WebSocketLike = {
  binaryType: string;
  send(data: never): void;
  close(code?: number): void;
};

/** The browser's `WebSocket`, that of `ws`, or a class like them. */
export type WebSocketClass = new (url: string, protocols?: string | string[]) => WebSocketLike;

type Param = string | number | boolean;

/** Options of `XVIZLiveSource`. Durations are in seconds. */
export type XVIZLiveSourceOptions = Partial<Pick<Limits, 'maxMessageBytes' | 'maxDepth'>> & {
  /** By default the server decides. */
  sessionType?: 'LIVE' | 'LOG';
  /** Which log, or which channel. */
  log?: string;
  /** The server's configuration to use. */
  profile?: string;
  /** By default messages come as the server has them. Only an `XVIZServer` knows 'PROTOBUF'. */
  messageFormat?: 'JSON' | 'BINARY' | 'PROTOBUF';
  /** More URL parameters. A list repeats its key. */
  params?: Record<string, Param | readonly Param[] | undefined>;
  /** WebSocket subprotocols. */
  protocols?: string | string[];
  /** Connects in place of the platform's own class. */
  WebSocketClass?: WebSocketClass;
  /** False adds no `xviz_loaders` parameter, for a signed URL that must not change. Default true. */
  extensions?: boolean;

  /** How many retries in a row may fail before reading rejects. Default `Infinity`. */
  retryAttempts?: number;
  /** The first wait before a retry. It doubles with each failure, and is jittered. Default 0.25. */
  retryDelay?: number;
  /** The longest wait before a retry. Default 10. */
  maxRetryDelay?: number;
  /** A socket that owes data and says nothing for this long is replaced. Default 10. */
  silenceTimeout?: number;
  /** How long a server may take over its metadata before it is taken to have none. Default 2. */
  metadataTimeout?: number;

  /** A live reader this far behind skips superseded updates. `Infinity` drops none. Default 1. */
  maxLag?: number;
  /** The most unread data that one read holds. Default 64 MiB. */
  maxBufferBytes?: number;

  /** Keeps sockets open between reads, until `close()`. Default false. */
  keepOpen?: boolean;
  /** Closes the source. Reads reject with its reason. */
  signal?: AbortSignal;
};
