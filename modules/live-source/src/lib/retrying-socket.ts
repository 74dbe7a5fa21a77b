import {XVIZError} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import {WebSocket as PlatformWebSocket} from '#websocket';
import type {LiveState} from '../types.js';
import {buildURL, type Settings, toMilliseconds} from './settings.js';

/** With the extras of `ws`, where that is the class. */
type Socket = WebSocket & {pause?(): void; resume?(): void; terminate?(): void};

export type SocketEvents = {
  onOpen(url: URL): void;
  onMessage(data: string | ArrayBuffer): void;
  /** The state has changed. With 'retrying' comes the reason. */
  onState(error?: XVIZError): void;
  /** No more will come: after a normal close, or with an error that retrying does not cure. */
  onEnd(error?: XVIZError): void;
  /** Nothing has come for a while. Returns whether something should have. */
  onQuiet(): boolean;
};

/** 1005 is a close frame with no code, which is what a plain `close()` sends. */
const NORMAL_CLOSE_CODES = [1000, 1005];
/** Silence is counted in ticks, so that a blocked thread or a sleeping laptop counts only once. */
const TICKS_TO_SILENCE = 4;
const MAX_PATIENCE = 16;
/** A socket that has spoken and lasted this long was no failed try, even if no update came. */
const SOUND_MS = 1000;

/** A WebSocket that is replaced when it fails to open, drops or goes silent. */
export class RetryingSocket {
  state: LiveState = 'closed';
  readonly #settings: Settings;
  readonly #events: SocketEvents;
  #socket: Socket | null = null;
  /** Waits to retry, or watches for silence. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** Tells a URL function's late answer that its try is over. */
  #try = 0;
  #failures = 0;
  #firstHeardAt: number | undefined;
  #quietTicks = 0;
  /** Stretches the silence timeout, so that a slow answer is not cut off again and again. */
  #patience = 1;
  #isPaused = false;
  #isDisposed = false;
  /** The URL without its query, which may hold a token. */
  #label = 'the server';

  constructor(settings: Settings, events: SocketEvents) {
    this.#settings = settings;
    this.#events = events;
  }

  start(): void {
    if (this.state !== 'closed' || this.#isDisposed) return;
    this.#failures = 0;
    void this.#connect();
    this.#setState('connecting');
  }

  stop(): void {
    this.#drop();
    this.#setState('closed');
  }

  /** Stops for good, whoever calls `start` later. */
  dispose(): void {
    this.#isDisposed = true;
    this.stop();
  }

  send(data: string | Uint8Array): void {
    if (this.state === 'open') this.#socket?.send(data as string);
  }

  /** Stops or resumes reading. False where the socket cannot, as in a browser. */
  setPaused(isPaused: boolean): boolean {
    if (this.state !== 'open' || !this.#socket?.pause) return false;
    this.#isPaused = isPaused;
    this.#socket[isPaused ? 'pause' : 'resume']?.();
    return true;
  }

  /** Data is flowing, as a greeting alone does not prove. */
  noteProgress(): void {
    this.#patience = 1;
    this.#failures = 0;
  }

  async #connect(): Promise<void> {
    const thisTry = ++this.#try;
    const {url} = this.#settings;
    this.#watch();
    let base: string | URL;
    try {
      base = await (typeof url === 'function' ? url() : url);
    } catch (error) {
      if (thisTry === this.#try) this.#retry(`the URL function failed: ${describeError(error)}`);
      return;
    }
    try {
      if (thisTry === this.#try) this.#open(buildURL(base, this.#settings));
    } catch (cause) {
      const words = `cannot connect to ${this.#label}: ${describeError(cause)}`;
      this.#end(cause instanceof XVIZError ? cause : new XVIZError('bad-url', words, {cause}));
    }
  }

  #open(url: URL): void {
    const {WebSocketClass, protocols, maxMessageBytes} = this.#settings;
    this.#label = `${url.protocol}//${url.host}${url.pathname}`;
    // Browsers ignore the third argument. `ws` would otherwise stop at 100 MiB.
    const socket = (WebSocketClass
      ? new WebSocketClass(url.href, protocols)
      : new PlatformWebSocket(url.href, protocols, {
          maxPayload: Math.min(maxMessageBytes, 2 ** 31 - 1)
        })) as unknown as Socket;
    this.#socket = socket;
    let problem = '';

    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      this.#quietTicks = 0;
      this.#setState('open');
      if (this.#socket === socket) this.#events.onOpen(url);
    };
    socket.onmessage = ({data}) => {
      this.#quietTicks = 0;
      this.#firstHeardAt ??= performance.now();
      this.#events.onMessage(data);
    };
    socket.onerror = event => {
      const {error, message} = event as Partial<ErrorEvent>;
      problem = message || error?.code || '';
      if (error?.code !== 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') return;
      const words = `a message is past the limit of ${maxMessageBytes} bytes (maxMessageBytes)`;
      this.#end(new XVIZError('limit', words));
    };
    socket.onclose = ({code, reason}) => {
      if (NORMAL_CLOSE_CODES.includes(code)) this.#end();
      else this.#retry(problem || `closed with code ${code}${reason ? ` (${reason})` : ''}`);
    };
  }

  #watch(): void {
    const seconds = (this.#settings.silenceTimeout * this.#patience) / TICKS_TO_SILENCE;
    if (seconds === Infinity) return;
    this.#timer = setTimeout(() => {
      const isOwed =
        this.state !== 'open' ||
        (!this.#isPaused && (this.#quietTicks === 0 || this.#events.onQuiet()));
      this.#quietTicks = isOwed ? this.#quietTicks + 1 : 0;
      if (this.#quietTicks <= TICKS_TO_SILENCE) return this.#watch();
      this.#patience = Math.min(this.#patience * 2, MAX_PATIENCE);
      this.#retry(`silent for ${seconds * TICKS_TO_SILENCE} s`);
    }, toMilliseconds(seconds));
  }

  #retry(reason: string): void {
    const {retryAttempts, retryDelay, maxRetryDelay} = this.#settings;
    const what = this.state === 'open' ? 'lost the connection to' : 'cannot connect to';
    const error = new XVIZError('connection-failed', `${what} ${this.#label}: ${reason}`);
    if (performance.now() - (this.#firstHeardAt ?? Infinity) > SOUND_MS) this.#failures = 0;
    if (this.#failures >= retryAttempts) {
      this.#end(error);
      return;
    }
    this.#drop();
    const longest = Math.min(retryDelay * 2 ** Math.min(this.#failures++, 32), maxRetryDelay);
    // Jitter keeps the viewers of a restarted server from all coming back at once.
    const delay = longest * (0.5 + Math.random() / 2);
    this.#timer = setTimeout(() => this.#connect(), toMilliseconds(delay));
    this.state = 'retrying';
    this.#events.onState(error);
  }

  #end(error?: XVIZError): void {
    this.#drop();
    this.#events.onEnd(error);
    this.#setState('closed');
  }

  #drop(): void {
    const socket = this.#socket;
    clearTimeout(this.#timer);
    this.#try++;
    this.#socket = null;
    this.#firstHeardAt = undefined;
    this.#quietTicks = 0;
    this.#isPaused = false;
    if (!socket) return;
    socket.onopen = socket.onmessage = socket.onclose = null;
    // `ws` throws an error that has no listener, and closing while connecting is one.
    socket.onerror = () => {};
    socket.close(1000);
    // `ws` would keep the socket and a timer for 30 s, waiting for a dead peer's answer.
    socket.terminate?.();
  }

  #setState(state: LiveState): void {
    if (state === this.state) return;
    this.state = state;
    this.#events.onState();
  }
}
