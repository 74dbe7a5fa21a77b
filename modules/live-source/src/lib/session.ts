import {XVIZError, type XVIZMessage, type XVIZMetadata} from '@xviz-loaders/xviz';
import type {LiveState} from '../types.js';
import {Configuration, type ReconfigureType} from './configuration.js';
import {Connection} from './connection.js';
import type {Handshake} from './handshake.js';
import type {Settings} from './settings.js';

export type StateListener = (state: LiveState, error?: XVIZError) => void;

/** How long a socket opened just for the metadata waits for the read that usually follows. */
const LINGER_MS = 1000;
const MAX_IDLE_CONNECTIONS = 3;
/** They go out at once, so they must fit the burst that an `XVIZServer` allows by default. */
const MAX_UNSENT_MESSAGES = 256;
/** With several connections, the state that says most. */
const STATES: LiveState[] = ['retrying', 'open', 'connecting'];

/** The connections of one source, and what they share. They stay open only while it has users. */
export class Session {
  readonly settings: Settings;
  readonly stats = {received: 0, dropped: 0, retries: 0};
  readonly listeners = new Set<StateListener>();
  readonly connections = new Set<Connection>();
  state: LiveState = 'closed';
  /** The latest, as data and as it came. Null until the server has had its chance to send any. */
  metadata: {data: XVIZMetadata | null; message?: XVIZMessage} | null = null;
  /** A handshake that has found the session's type. */
  known: Handshake | undefined;

  #idle: Connection[] = [];
  /** The metadata that the last socket started with, as JSON. */
  #greeting = '';
  #users = 0;
  #lingering: ReturnType<typeof setTimeout> | undefined;
  #unsent: (string | Uint8Array)[] = [];
  readonly #configuration = new Configuration();

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** Keeps the sockets open until the returned function is called, or a moment longer. */
  use(): (shouldLinger?: boolean) => void {
    this.#users++;
    clearTimeout(this.#lingering);
    return shouldLinger => {
      if (--this.#users > 0 || this.settings.keepOpen) return;
      const stop = (): void => {
        for (const {socket} of this.connections) socket.stop();
      };
      if (shouldLinger && this.state !== 'closed') this.#lingering = setTimeout(stop, LINGER_MS);
      else stop();
    };
  }

  /** The connection that the next read will get, started. */
  #peek(): Connection {
    for (const connection of this.#idle) {
      const {ending, handshake, inbox} = connection;
      // A log server may close a socket that has nothing to do.
      const isSpent = ending && !ending.error && handshake.type === 'LOG' && inbox.length === 0;
      if (isSpent) this.#discard(connection);
    }
    if (this.#idle.length === 0) {
      this.#idle.push(new Connection(this));
      this.connections.add(this.#idle[0]);
    }
    const connection = this.#idle.find(({socket}) => socket.state === 'open') ?? this.#idle[0];
    if (!connection.ending) connection.socket.start();
    return connection;
  }

  /** Connects, unless the answer is known, and waits for it or for the connection's end. */
  async learn(isKnown: () => unknown, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    while (!isKnown()) {
      signal.throwIfAborted();
      const connection = this.#peek();
      // A read may take this connection meanwhile, and end.
      const isOver = (): unknown => connection.ending || !this.connections.has(connection);
      await connection.waiter.until(() => isKnown() || isOver(), signal);
      if (isKnown() || !connection.ending) continue;
      if (!connection.ending.error) return;
      if (this.#idle.includes(connection)) this.#discard(connection);
      throw connection.ending.error;
    }
  }

  take(): Connection {
    const connection = this.#peek();
    this.#idle = this.#idle.filter(other => other !== connection);
    return connection;
  }

  giveBack(connection: Connection): void {
    const {handshake, ending} = connection;
    // A new live read must start with what a late joiner is sent.
    const isReusable = handshake.type === 'LOG' && !ending && this.connections.has(connection);
    if (isReusable && this.#idle.length < MAX_IDLE_CONNECTIONS) {
      this.#idle.push(connection);
      connection.cancel();
    } else {
      this.#discard(connection);
    }
  }

  #discard(connection: Connection): void {
    this.#idle = this.#idle.filter(other => other !== connection);
    this.connections.delete(connection);
    connection.inbox.clear();
    connection.socket.dispose();
    connection.waiter.wake();
  }

  close(): void {
    clearTimeout(this.#lingering);
    for (const connection of this.connections) this.#discard(connection);
  }

  send(message: string | Uint8Array): void {
    const open = [...this.connections].find(({socket}) => socket.state === 'open');
    if (open) {
      open.socket.send(message);
    } else if (this.#unsent.length < MAX_UNSENT_MESSAGES) {
      this.#unsent.push(typeof message === 'string' ? message : message.slice());
    } else {
      throw new XVIZError('limit', `${MAX_UNSENT_MESSAGES} messages already wait for a connection`);
    }
  }

  reconfigure(config: Record<string, unknown>, type: ReconfigureType): void {
    const message = this.#configuration.add(config, type);
    for (const {socket} of this.connections) socket.send(message);
  }

  /** Returns whether a reader should get it. The first of all goes out through `getMetadata`. */
  noteMetadata(data: XVIZMetadata, message: XVIZMessage, isGreeting: boolean): boolean {
    if (isGreeting) {
      const greeting = JSON.stringify(data);
      if (greeting === this.#greeting) return false;
      this.#greeting = greeting;
    }
    const isFirst = this.metadata === null;
    this.metadata = {data, message};
    return !isFirst;
  }

  onOpen({socket}: Connection): void {
    const messages = [...this.#configuration.messages, ...this.#unsent.splice(0)];
    for (const message of messages) socket.send(message);
  }

  onEnd(error?: XVIZError): void {
    // The last change may be what the server refused, and sent again it would end every read.
    if (error?.code === 'server-error') this.#configuration.undo();
  }

  onState(error?: XVIZError): void {
    const states = [...this.connections].map(({socket}) => socket.state);
    const state = STATES.find(candidate => states.includes(candidate)) ?? 'closed';
    if (state === 'closed') clearTimeout(this.#lingering);
    if (error) this.stats.retries++;
    else if (state === this.state) return;
    this.state = state;
    // Later, so that a listener which throws or closes the source finds nothing half done.
    for (const listener of this.listeners) {
      queueMicrotask(() => this.listeners.has(listener) && listener(state, error));
    }
  }
}
