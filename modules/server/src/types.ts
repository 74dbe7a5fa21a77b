import type {IncomingMessage, Server} from 'node:http';
import type {CustomEnvelope, XVIZFormat, XVIZMessage, XVIZSource} from '@xviz-loaders/xviz';

/** What a client asks for. */
export type SessionRequest = {
  /** The log or channel: the URL's path, or with no path its `log` parameter. No outer slashes. */
  name: string;
  /** The URL's parameters, with those of a `start` message over them. */
  params: URLSearchParams;
  /** The HTTP request, for its headers and address. */
  http: IncomingMessage;
};

/** One connected client. */
export type XVIZClient = {
  /** Counts up from 1. */
  readonly id: number;
  readonly request: SessionRequest;
  /** Sends a message to this client alone. An object goes as JSON. */
  send(message: XVIZMessage): void;
  /** Ends the session normally, or with an `xviz/error` that has these words. */
  close(error?: string): void;
};

/** One line for a log. Text from clients is quoted, with control characters escaped. */
export type ServerLogEntry = {
  /** Faults of the server or a source; refusals and skipped data; connections; requests. */
  level: 'error' | 'warn' | 'info' | 'debug';
  message: string;
  client?: XVIZClient;
};

/** Options of `XVIZServer`. Durations are in seconds. */
export type XVIZServerOptions = {
  /** Default 8081. With 0 the system picks one, which `listen()` returns. */
  port?: number;
  /** Default '127.0.0.1'. */
  host?: string;
  /** An HTTP or HTTPS server to attach to, in place of a port. */
  server?: Server;
  /** The URL path that the server answers under. Default '/'. */
  path?: string;
  /** For clients that ask for none. By default bytes go as they are, and objects as GLB. */
  format?: XVIZFormat;

  /**
   * Pages that may connect, besides those on loopback and on this server itself: origins such as
   * 'https://fleet.example.com', or '*' for any.
   */
  allowedOrigins?: readonly string[] | ((origin: string) => boolean);
  /** Is asked before anything is opened or sent. Only `true` lets the client in. */
  authorize?: (request: SessionRequest) => boolean | Promise<boolean>;
  /** Gets `xviz/reconfigure` and an application's own messages. What it throws, the client hears. */
  onMessage?: (message: CustomEnvelope, client: XVIZClient) => void | Promise<void>;
  /** Hears what the server does. By default nothing is printed. */
  onLog?: (entry: ServerLogEntry) => void;

  /** Default 1000. */
  maxClients?: number;
  /** The size of one message from a client. Default 256 KiB. */
  maxClientMessageBytes?: number;
  /** Messages a second from one client, who may send two seconds' worth at once. Default 200. */
  maxClientMessageRate?: number;
  /** A live client this far behind is spared superseded updates. Default 0.5. */
  maxLag?: number;
  /** The most that may wait for one client. Default 32 MiB. */
  maxBacklogBytes?: number;
};

/** How a source is played. */
export type PlayOptions = {
  /** Replays it to each client from the start, in real time, without being asked. Default false. */
  live?: boolean;
  /** Seconds between updates. By default a replay follows the timestamps, and a log has none. */
  delay?: number;
  /** Multiplies the pace of a replay that follows the timestamps. Default 1. */
  speed?: number;
  /** Starts a replay again at its end. Default false. */
  loop?: boolean;
};

/** Options of `XVIZServer.serve`. */
export type ServeOptions = PlayOptions & {
  /** What clients ask for it by. With none it is served at the server's own URL. */
  name?: string;
};

/** Options of `XVIZServer.serveFolder`. */
export type ServeFolderOptions = PlayOptions & {
  /** Opens a file or folder, known to be inside. By default `XVIZFileSource` does. */
  open?: (path: string) => XVIZSource | Promise<XVIZSource>;
};
