import {
  type CustomEnvelope,
  type SourceEntry,
  type SourceRequest,
  type TimeRange,
  XVIZError,
  type XVIZMetadata,
  type XVIZSource
} from '@xviz-loaders/xviz';
import {iterateSource, linkAbort, toBytes} from '@xviz-loaders/xviz/internal';
import {EXTENSION} from './lib/extension.js';
import type {Query} from './lib/log-request.js';
import {Session} from './lib/session.js';
import {readSettings} from './lib/settings.js';
import type {LiveState, LiveStats, XVIZLiveSourceOptions} from './types.js';

/**
 * A WebSocket session, live or log, as a source. It connects at its first use, reconnects by
 * itself, and holds no socket or timer while nothing is reading.
 *
 * @example
 * const source = new XVIZLiveSource('ws://localhost:8081');
 * for await (const batch of await parseInBatches(source, XVIZLoader)) draw(batch.data);
 */
export class XVIZLiveSource implements XVIZSource {
  readonly #session: Session;
  readonly #closing: AbortController;

  /** @param url A function is called before each try to connect, to put in a fresh token. */
  constructor(
    url: string | URL | (() => string | URL | Promise<string | URL>),
    options: XVIZLiveSourceOptions = {}
  ) {
    this.#session = new Session(readSettings(url, options));
    this.#closing = linkAbort(options.signal);
    this.#closing.signal.addEventListener('abort', () => this.#session.close());
  }

  /** The state of the connection. */
  get state(): LiveState {
    return this.#session.state;
  }

  /** Lag and counts, as they are now. */
  get stats(): LiveStats {
    const inboxes = [...this.#session.connections].map(({inbox}) => inbox);
    return {
      lag: Math.max(0, ...inboxes.map(({lag}) => lag)),
      bufferedBytes: inboxes.reduce((total, {bytes}) => total + bytes, 0),
      ...this.#session.stats
    };
  }

  /** Hears of each change of state, and of each retry with its cause. Returns how to stop. */
  subscribe(listener: (state: LiveState, error?: XVIZError) => void): () => void {
    this.#session.listeners.add(listener);
    return () => void this.#session.listeners.delete(listener);
  }

  /**
   * The latest metadata, or null if the server sends none.
   *
   * @param request Until its `signal` aborts, sockets stay open between reads.
   */
  async getMetadata({signal}: {signal?: AbortSignal} = {}): Promise<XVIZMetadata | null> {
    const session = this.#session;
    if (signal && !signal.aborted) {
      const release = session.use();
      linkAbort(signal, this.#closing.signal).signal.addEventListener('abort', () => release());
    }
    await this.#learn(() => session.metadata, signal);
    return session.metadata?.data ?? null;
  }

  /** Null when the session is live. */
  async getTimeRange(): Promise<TimeRange | null> {
    const session = this.#session;
    await this.#learn(() => session.known);
    return session.known?.type === 'LOG' ? session.known.range : null;
  }

  /** In a log session, a `transform_log`. In a live one, all that comes, whatever the range. */
  read(request: SourceRequest = {}): AsyncGenerator<SourceEntry> {
    const data = {start_timestamp: finite(request.start), end_timestamp: finite(request.end)};
    return this.#read({type: 'xviz/transform_log', data}, request);
  }

  /** Null unless this is a log session of an `XVIZServer`. */
  async readHistory(
    time: number,
    request: SourceRequest = {}
  ): Promise<AsyncIterable<SourceEntry> | null> {
    const session = this.#session;
    await this.#learn(() => session.known, request.signal);
    if (!session.known?.hasHistory) return null;
    const data = {query_timestamp: time, start_timestamp: finite(request.start ?? time)};
    return this.#read({type: EXTENSION.history, data}, request);
  }

  /** The state of a log at one time, through `transform_point_in_time`. */
  readPointInTime(
    time: number,
    request: Omit<SourceRequest, 'start' | 'end'> = {}
  ): AsyncGenerator<SourceEntry> {
    const data = {query_timestamp: time};
    return this.#read({type: 'xviz/transform_point_in_time', data}, request);
  }

  /** Changes the server's configuration for this source, on this connection and later ones. */
  reconfigure(config: Record<string, unknown>, updateType: 'DELTA' | 'FULL' = 'DELTA'): void {
    this.#closing.signal.throwIfAborted();
    this.#session.reconfigure(config, updateType);
  }

  /** Sends an application's own message, at most once: now, or when a socket is next open. */
  send(message: CustomEnvelope | string | ArrayBuffer | ArrayBufferView): void {
    this.#closing.signal.throwIfAborted();
    const isText = typeof message === 'string';
    this.#session.send(isText ? message : (toBytes(message) ?? JSON.stringify(message)));
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const iterating = new AbortController();
    try {
      await this.getMetadata(iterating);
      yield* iterateSource(this.#session.metadata?.message, this.read());
    } finally {
      iterating.abort();
    }
  }

  /** Closes the sockets for good. Running reads end as if the server had closed normally. */
  async close(): Promise<void> {
    this.#closing.abort(new XVIZError('closed', 'the source was closed'));
  }

  async *#read(query: Query, request: SourceRequest): AsyncGenerator<SourceEntry> {
    const session = this.#session;
    const reading = linkAbort(request.signal, this.#closing.signal);
    const {signal} = reading;
    try {
      signal.throwIfAborted();
      const release = session.use();
      const connection = session.take();
      // On abort too, because a reader that has walked away never resumes this generator.
      signal.addEventListener('abort', () => {
        session.giveBack(connection);
        release();
      });
      const streams = request.streams?.length ? {desired_streams: request.streams} : {};
      yield* connection.read({...query, data: {...query.data, ...streams}}, request, signal);
    } catch (error) {
      if (!this.#isOwnClose(error)) throw error;
    } finally {
      reading.abort();
    }
  }

  async #learn(isKnown: () => unknown, signal?: AbortSignal): Promise<void> {
    const session = this.#session;
    const learning = linkAbort(signal, this.#closing.signal);
    const release = session.use();
    try {
      await session.learn(isKnown, learning.signal);
    } catch (error) {
      if (!this.#isOwnClose(error)) throw error;
    } finally {
      release(!learning.signal.aborted);
      learning.abort();
    }
  }

  #isOwnClose(error: unknown): boolean {
    const {reason} = this.#closing.signal;
    return error === reason && reason !== this.#session.settings.signal?.reason;
  }
}

/** JSON has no infinity, and leaving a bound out means the same. */
const finite = (time?: number): number | undefined => (Number.isFinite(time) ? time : undefined);
