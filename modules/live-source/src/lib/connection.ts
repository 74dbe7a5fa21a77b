import {
  type CustomEnvelope,
  type Diagnostic,
  type SourceEntry,
  type SourceRequest,
  XVIZError,
  type XVIZMetadata
} from '@xviz-loaders/xviz';
import {CatchUp} from './catch-up.js';
import {EXTENSION, type SessionFacts} from './extension.js';
import {Handshake} from './handshake.js';
import {Inbox} from './inbox.js';
import {LogRequest, type Query} from './log-request.js';
import {Packet, STATE_UPDATE} from './packet.js';
import {RetryingSocket} from './retrying-socket.js';
import type {Session} from './session.js';
import {Waiter} from './waiter.js';

const WHOLE_LOG: Query = {type: 'xviz/transform_log', data: {}};

/**
 * A socket, through all its retries, with what has come over it. Updates do not say which request
 * they answer, so a connection serves one read at a time.
 */
export class Connection {
  readonly socket: RetryingSocket;
  readonly handshake: Handshake;
  readonly inbox: Inbox;
  readonly waiter = new Waiter();
  /** Set when no more will come. */
  ending: {error?: XVIZError} | null = null;

  readonly #session: Session;
  readonly #catchUp = new CatchUp();
  readonly #diagnostics: Diagnostic[] = [];
  #request: LogRequest | null = null;
  #requestCount = 0;
  /** A cancelled request, whose updates are still on their way. */
  #cancelledId: string | null = null;
  #hasHeard = false;
  #wasGreeted = false;

  constructor(session: Session) {
    const {settings, stats} = session;
    this.#session = session;
    this.handshake = new Handshake(
      settings,
      {onProgress: () => this.#proceed(), onProbe: () => this.#begin(WHOLE_LOG)},
      session.known?.type
    );
    this.socket = new RetryingSocket(settings, {
      onOpen: url => {
        this.handshake.onOpen(url);
        session.onOpen(this);
      },
      onMessage: data => this.#receive(new Packet(data, {limits: settings})),
      onState: error => this.#onState(error),
      onEnd: error => this.#end(error),
      onQuiet: () => {
        const {isExtended, type} = this.handshake;
        if (isExtended) this.#send({type: EXTENSION.ping, data: {}});
        return isExtended || type === 'LIVE' || this.#request?.isDone === false;
      }
    });
    this.inbox = new Inbox(this.socket, {
      maxLag: Infinity,
      maxBytes: settings.maxBufferBytes,
      onDrop: count => {
        stats.dropped += count;
      }
    });
  }

  /** What the server pushes, or in a log session its answer to `query`. */
  async *read(query: Query, request: SourceRequest, signal: AbortSignal) {
    const {handshake, inbox, waiter} = this;
    await waiter.until(() => handshake.type || this.ending, signal);
    // An abort in the moment since then has already given this connection to someone else.
    signal.throwIfAborted();
    const isLive = handshake.type !== 'LOG';
    const isRange = query.type === WHOLE_LOG.type;
    if (isLive && !isRange && !this.ending) {
      throw new XVIZError('not-a-log', 'a live session has no past to ask about');
    }
    // The answer to a probe holds every range.
    if (!isLive && !(isRange && this.#request)) this.#begin(query);

    for (;;) {
      if (isLive && this.#catchUp.isDue() && !this.ending) await this.#catchUp.run(waiter, signal);
      signal.throwIfAborted();
      for (const diagnostic of this.#diagnostics.splice(0)) request.onDiagnostic?.(diagnostic);
      const packet = inbox.take();
      if (packet) {
        if (this.#request?.isCounted && packet.type === STATE_UPDATE) {
          this.#send(this.#request.consume(packet));
        }
        this.#catchUp.noteHandOver();
        yield {message: packet.message} satisfies SourceEntry;
        continue;
      }
      if (this.#request?.isDone) return;
      if (this.ending?.error) throw this.ending.error;
      if (this.ending) {
        const message = 'the server closed the connection before its answer was done';
        if (!isLive && this.#hasHeard) request.onDiagnostic?.({code: 'truncated', message});
        return;
      }
      this.#catchUp.noteHandOver();
      await waiter.next(signal);
    }
  }

  /** Gives up the request of a read that has ended, and whatever is left of its answer. */
  cancel(): void {
    const request = this.#request;
    if (!request) return;
    this.#request = null;
    this.#diagnostics.length = 0;
    this.inbox.clear();
    this.inbox.forgetHold();
    if (request.isDone || !request.isSent) return;
    if (request.isCounted) {
      this.#cancelledId = request.id;
      this.#send({type: EXTENSION.cancel, data: {id: request.id}});
    } else {
      // The protocol has no other way to stop an answer.
      this.socket.stop();
    }
  }

  #begin(query: Query): void {
    if (this.ending) return;
    if (this.handshake.type === 'LOG') this.cancel();
    const {maxBufferBytes} = this.#session.settings;
    this.#request = new LogRequest(String(++this.#requestCount), query, maxBufferBytes);
    this.socket.start();
    this.#proceed();
  }

  #proceed(): void {
    const {type, isGreeted, isExtended} = this.handshake;
    if (type === 'LIVE') this.inbox.maxLag = this.#session.settings.maxLag;
    if (isGreeted && this.#request && !this.#request.isSent && !this.#request.isDone) {
      const message = this.#request.ask(isExtended);
      if (message) this.#send(message);
      else this.#fail('server-changed', 'the server came back as one that cannot resume the read');
    }
    if (isGreeted) this.#session.metadata ??= {data: null};
    if (isGreeted && type) this.#session.known = this.handshake;
    this.#wasGreeted ||= isGreeted;
    this.waiter.wake();
  }

  #receive(packet: Packet): void {
    const {type} = packet;
    this.#hasHeard = true;
    this.#catchUp.noteArrival();
    if (type === STATE_UPDATE) this.#receiveUpdate(packet);
    else if (type.startsWith('xviz-loaders/')) this.#receiveExtension(type, packet.summary.data);
    else if (type === 'xviz/metadata') this.#receiveMetadata(packet);
    else if (type === 'xviz/transform_log_done') this.#receiveDone(Object(packet.summary.data).id);
    else if (type === 'xviz/error') this.#receiveError(Object(packet.summary.data).message);
    else if (this.#isNews(packet)) this.#keep(packet);
    this.waiter.wake();
  }

  #receiveUpdate(packet: Packet): void {
    this.socket.noteProgress();
    this.handshake.onUpdate();
    if (this.#cancelledId !== null || !this.#isNews(packet)) return;
    this.#session.stats.received++;
    this.#keep(packet);
  }

  /** False for what a resumed request brings a second time. */
  #isNews(packet: Packet): boolean {
    return this.handshake.type !== 'LOG' || this.#request?.accept(packet) !== false;
  }

  #receiveMetadata(packet: Packet): void {
    const {handshake} = this;
    const data = packet.summary.data as XVIZMetadata;
    // Each socket starts with the metadata. That is news only where live data has had a break.
    const isGreeting = !handshake.isGreeted && !(this.#wasGreeted && handshake.type === 'LIVE');
    const isNews = isGreeting || this.#isNews(packet);
    if (isNews && this.#session.noteMetadata(data, packet.message, isGreeting)) this.#keep(packet);
    if (this.socket.state === 'open') handshake.onMetadata(data);
  }

  #receiveDone(id: unknown): void {
    this.socket.noteProgress();
    if (id === this.#cancelledId) {
      this.#cancelledId = null;
    } else if (this.handshake.type === 'LIVE') {
      // The old xvizserver ends a replay this way, and leaves the socket open.
      const isRefusal = this.handshake.onError();
      if (!isRefusal && (id === 'live' || id === this.#request?.id)) this.#fail();
    } else if (this.#request && (id === undefined || String(id) === this.#request.id)) {
      if (!this.handshake.onError()) this.#request.isDone = true;
    }
  }

  #receiveError(message: unknown): void {
    if (this.handshake.onError()) return;
    const words = typeof message === 'string' && message ? message : 'an error with no message';
    this.#fail('server-error', words);
  }

  #receiveExtension(type: string, data: unknown): void {
    const {handshake} = this;
    handshake.onExtension();
    if (type === EXTENSION.dropped) {
      this.#session.stats.dropped += Number(Object(data).count) || 0;
    } else if (type === EXTENSION.diagnostic) {
      if (this.#cancelledId === null) this.#diagnostics.push(Object(data));
    } else if (type === EXTENSION.session) {
      const facts: SessionFacts = Object(data);
      if (!handshake.type || handshake.type === facts.type) handshake.onSession(facts);
      else this.#fail('server-changed', `the server came back with a ${facts.type} session`);
    }
  }

  #keep(packet: Packet): void {
    this.inbox.push(packet);
    if (!this.#request?.isCounted && !this.#request?.isDone) this.inbox.holdIfFull();
  }

  #onState(error?: XVIZError): void {
    if (this.socket.state !== 'open') {
      this.handshake.onClose();
      this.#cancelledId = null;
      if (this.handshake.type !== 'LOG') this.#request = null;
      else if (this.#request) this.#request.isSent = false;
    }
    this.#session.onState(error);
  }

  /** Ends the connection from this side: with no code, as a normal end. */
  #fail(code?: string, words = ''): void {
    this.#end(code === undefined ? undefined : new XVIZError(code, words));
    this.socket.stop();
  }

  #end(error?: XVIZError): void {
    if (!error && !this.#hasHeard) {
      const message = 'the server closed the connection without a word; check the path and the log';
      this.#diagnostics.push({code: 'empty-session', message});
    }
    this.ending = {error};
    this.inbox.forgetHold();
    this.#session.onEnd(error);
    this.waiter.wake();
  }

  #send(message: CustomEnvelope | null): void {
    if (message) this.socket.send(JSON.stringify(message));
  }
}
