import {setTimeout} from 'node:timers/promises';
import {EXTENSION, EXTENSION_PARAM} from '@xviz-loaders/live-source/internal';
import {
  type CustomEnvelope,
  decodeXVIZMessage,
  XVIZError,
  type XVIZMessage
} from '@xviz-loaders/xviz';
import {describeError, getMessageFormat, toBytes} from '@xviz-loaders/xviz/internal';
import type {WebSocket} from 'ws';
import type {SessionRequest, XVIZClient} from '../types.js';
import {checkAccess, readName} from './access.js';
import {Outbox} from './outbox.js';
import {RateLimit} from './rate-limit.js';
import {REQUEST_TYPES} from './read-request.js';
import type {RequestHandler, Viewer} from './route.js';
import type {Router} from './router.js';
import {quote, type Settings} from './settings.js';
import {isSameSession, readStartParams, withStartMessage} from './start-params.js';
import {controlFrame, Frame, toWireBytes} from './wire-format.js';

export const CLOSE = {normal: 1000, goingAway: 1001, refused: 1008, tryLater: 1013} as const;

/** How long a client whose URL names nothing has to send a `start` message that does. */
const START_WAIT_MS = 1000;
const MAX_EARLY_MESSAGES = 100;
const NO_NAME = 'name a log or channel, in the path or in the log parameter';

export type ClientContext = {id: number; path: string; settings: Settings; router: Router};

/** One socket: its session, and the messages that come over it. */
export class Client implements XVIZClient {
  readonly id: number;
  /** Always one that `authorize` has let in, because applications choose clients by it. */
  request: SessionRequest;
  /** The latest, let in or not. */
  #asked: SessionRequest;
  readonly #context: ClientContext;
  readonly #outbox: Outbox;
  readonly #rate: RateLimit;
  readonly #isExtended: boolean;
  #session = new AbortController();
  #handler: RequestHandler | undefined;
  /** Messages that came while the session was opening. Null once it is open. */
  #early: CustomEnvelope[] | null = [];
  #isEnded = false;

  constructor(socket: WebSocket, request: SessionRequest, context: ClientContext) {
    const {settings} = context;
    this.id = context.id;
    this.request = this.#asked = request;
    this.#context = context;
    this.#rate = new RateLimit(settings.maxClientMessageRate);
    this.#isExtended = request.params.has(EXTENSION_PARAM);
    this.#outbox = new Outbox(socket, {
      settings,
      isExtended: this.#isExtended,
      onOverflow: () => {
        this.#log('warn', 'is too far behind to catch up (maxBacklogBytes); disconnected');
        this.#disconnect(CLOSE.tryLater, 'too far behind');
      }
    });
    socket.on('message', data => this.#receive(data as Buffer));
    // `ws` answers pings for as long as the socket is open, even once the session has ended.
    socket.on('ping', () => socket.readyState === socket.OPEN && this.#isWithinRate());
    socket.on('error', error => this.#log('warn', `broke the protocol: ${error.message}`));
    socket.on('close', code => {
      this.#end();
      this.#outbox.open(false, []);
      this.#log('info', `left with code ${code}; ${this.#outbox.dropped} updates were dropped`);
    });
    this.#log(
      'info',
      `connected from ${request.http.socket.remoteAddress} to ${quote(request.name)}`
    );
    if (this.#isExtended) this.#outbox.send(controlFrame(EXTENSION.alive, {}));
    void this.#open();
  }

  send(message: XVIZMessage): void {
    const own = toBytes(message)?.slice() ?? message;
    this.#outbox.send(new Frame(toWireBytes(own, getMessageFormat(own) ?? 'json')));
  }

  close(error?: string): void {
    this.#end();
    if (error !== undefined) this.#outbox.send(controlFrame('xviz/error', {message: error}));
    this.#outbox.close(error === undefined ? CLOSE.normal : CLOSE.refused);
  }

  /** A session that has already ended keeps its own close code, and its chance to finish. */
  shutDown(): void {
    if (!this.#isEnded) this.#disconnect(CLOSE.goingAway, 'the server is closing');
  }

  /** Closes without sending what waits. */
  #disconnect(code: number, reason: string, last: Frame[] = []): void {
    this.#end();
    this.#outbox.close(code, reason, last);
  }

  async #open(): Promise<void> {
    const {settings, router, path} = this.#context;
    const request = this.#asked;
    const {signal} = this.#session;
    const fail = (error: unknown): void => {
      if (signal.aborted) return;
      this.#log('warn', `was told: ${describeError(error)}`);
      this.close(describeError(error));
    };
    try {
      const refusal = request === this.request ? null : await checkAccess(request, settings);
      if (refusal) throw new XVIZError('refused', refusal.words);
      signal.throwIfAborted();
      this.request = request;
      const wishes = readStartParams(request.params, settings.format);
      let route = await router.find(request.name, signal);
      // streetscape.gl must always name a log, even to a server that has just one.
      const mayFallBack = !route && !path && request.name;
      if (mayFallBack && !(await checkAccess({...request, name: ''}, settings))) {
        route = await router.find('', signal);
      }
      signal.throwIfAborted();
      if (!route) {
        if (!request.name && !this.#isExtended) await setTimeout(START_WAIT_MS, null, {signal});
        const words = request.name ? `there is no log or channel ${quote(request.name)}` : NO_NAME;
        throw new XVIZError('not-found', words);
      }
      const handler = await route.join({...wishes, ...this.#getViewer(signal), fail});
      if (signal.aborted) return;
      const early = this.#early ?? [];
      this.#handler = handler;
      this.#early = null;
      for (const message of early) void this.#handle(message);
    } catch (error) {
      fail(error);
    }
  }

  #getViewer(signal: AbortSignal): Omit<Viewer, 'type' | 'format' | 'streams' | 'fail'> {
    const [outbox, isExtended] = [this.#outbox, this.#isExtended];
    return {
      outbox,
      isExtended,
      signal,
      greet: (facts, frames) => {
        const first = isExtended ? [controlFrame(EXTENSION.session, facts)] : [];
        outbox.open(facts.type === 'LIVE', [...first, ...frames]);
      },
      report: diagnostic => {
        this.#log('warn', `is spared a fault: ${diagnostic.message}`);
        if (isExtended) outbox.send(controlFrame(EXTENSION.diagnostic, diagnostic));
      },
      end: () => void (signal.aborted || this.close())
    };
  }

  #receive(bytes: Buffer): void {
    if (this.#isEnded) return;
    const {maxClientMessageBytes: limit} = this.#context.settings;
    let message: CustomEnvelope;
    try {
      if (bytes.length > limit) {
        const words = `a message of ${bytes.length} bytes is past the limit of ${limit}`;
        throw new XVIZError('limit', words);
      }
      message = decodeXVIZMessage(bytes);
    } catch (error) {
      if (this.#isWithinRate()) this.#refuse(error);
      return;
    }
    // A fast reader acknowledges often, but never more often than the server sends.
    if (message.type === EXTENSION.ack && this.#handler?.acknowledge(message.data)) return;
    const isInTurn = REQUEST_TYPES.includes(message.type) && this.#handler?.takeTurn();
    if (!isInTurn && !this.#isWithinRate()) return;
    if (message.type !== EXTENSION.ack) void this.#handle(message);
  }

  async #handle(message: CustomEnvelope): Promise<void> {
    const {type, data} = message;
    const {onMessage} = this.#context.settings;
    try {
      if (type === EXTENSION.ping) return this.#outbox.send(controlFrame(EXTENSION.alive, {}));
      if (type === 'xviz/start') return this.#restart(data);
      if (this.#early) {
        if (this.#early.length < MAX_EARLY_MESSAGES) return void this.#early.push(message);
        throw new XVIZError('limit', 'too many messages before the metadata');
      }
      this.#log('debug', `sent ${quote(type)}`);
      if (REQUEST_TYPES.includes(type)) {
        if (this.#handler) return this.#handler.handle(message);
        throw new XVIZError('bad-request', `${type} is not supported in a live session`);
      }
      if (!onMessage || (type.startsWith('xviz/') && type !== 'xviz/reconfigure')) {
        throw new XVIZError('bad-request', `this server does not take ${quote(type)} messages`);
      }
      await onMessage(message, this);
    } catch (error) {
      this.#refuse(error);
    }
  }

  /** The session began with the URL alone. It begins again only if the message asks for another. */
  #restart(data: unknown): void {
    const earlier = this.#asked;
    const params = withStartMessage(earlier.params, data);
    if (isSameSession(params, earlier.params)) return;
    this.#asked = {...earlier, name: readName(this.#context.path, params), params};
    this.#session.abort();
    this.#session = new AbortController();
    this.#handler = undefined;
    this.#early = [];
    void this.#open();
  }

  #isWithinRate(): boolean {
    if (this.#rate.allow()) return true;
    const message = `more than ${this.#context.settings.maxClientMessageRate} messages a second`;
    this.#log('warn', `sent ${message}; disconnected`);
    this.#disconnect(CLOSE.refused, 'too many messages', [controlFrame('xviz/error', {message})]);
    return false;
  }

  #refuse(error: unknown): void {
    const message = describeError(error);
    this.#log('warn', `was told: ${message}`);
    this.#outbox.send(controlFrame('xviz/error', {message}));
  }

  #end(): void {
    this.#isEnded = true;
    this.#session.abort();
  }

  #log(level: 'warn' | 'info' | 'debug', words: string): void {
    this.#context.settings.log(level, `client ${this.id} ${words}`, this);
  }
}
