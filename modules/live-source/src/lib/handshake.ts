import type {TimeRange, XVIZMetadata} from '@xviz-loaders/xviz';
import type {SessionFacts, SessionType} from './extension.js';
import {type Settings, toMilliseconds} from './settings.js';

/** How long a server whose metadata has a log's times may take to show that it pushes anyway. */
const PUSH_WAIT_MS = 200;
/** The same for any other server, before it is asked for a log. */
const QUIET_WAIT_MS = 1000;
/** An update this soon after the asking is its answer. */
const ANSWER_WAIT_MS = 300;
const STEPS_IN_WAIT = 4;

export type HandshakeEvents = {
  /** The greeting is over, or the session's type has become known. */
  onProgress(): void;
  /** Asks for the whole log. */
  onProbe(): void;
};

/**
 * Follows the start of each connection, to learn whether the server pushes or waits to be asked.
 * An `XVIZServer` says which. The protocol has no way to, and the old xvizserver waits even with
 * `--live`, so any other server is watched for a moment, and asked if it stays quiet.
 */
export class Handshake {
  /** Once known, it holds for later connections. */
  type: SessionType | undefined;
  range: TimeRange | null = null;
  hasHistory = false;
  /** Whether this connection's metadata has come, or is not coming. */
  isGreeted = false;
  /** Whether this connection's server knows `EXTENSION`. */
  isExtended = false;
  /** Whether a probe has had no answer yet. */
  isProbing = false;

  readonly #settings: Settings;
  readonly #events: HandshakeEvents;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(settings: Settings, events: HandshakeEvents, type?: SessionType) {
    this.#settings = settings;
    this.#events = events;
    this.type = type;
  }

  onOpen(url: URL): void {
    const asked = url.searchParams.get('session_type')?.toUpperCase();
    if (asked) this.type ??= asked === 'LIVE' ? 'LIVE' : 'LOG';
    this.#after(toMilliseconds(this.#settings.metadataTimeout), () => this.onMetadata(null));
  }

  onClose(): void {
    clearTimeout(this.#timer);
    this.isGreeted = this.isExtended = this.isProbing = false;
  }

  onExtension(): void {
    if (!this.isExtended) clearTimeout(this.#timer);
    this.isExtended = true;
  }

  onSession({type, range, hasMetadata}: SessionFacts): void {
    this.type = type;
    this.range = range;
    this.hasHistory = type === 'LOG';
    if (!hasMetadata) this.onMetadata(null);
  }

  onMetadata(metadata: XVIZMetadata | null): void {
    if (this.isGreeted) return;
    clearTimeout(this.#timer);
    this.isGreeted = true;
    if (!this.isExtended) this.#watchForPush(metadata);
    this.#events.onProgress();
  }

  onUpdate(): void {
    if (this.isGreeted && this.#timer === undefined && !this.isProbing) return;
    const type = this.isProbing ? 'LOG' : 'LIVE';
    this.isProbing = false;
    this.#settle(type);
  }

  /** Returns whether the error only refuses a probe, which the user never asked for. */
  onError(): boolean {
    if (!this.isProbing) return false;
    this.isProbing = false;
    this.#settle('LIVE');
    return true;
  }

  #watchForPush(metadata: XVIZMetadata | null): void {
    const {start_time: start = NaN, end_time: end = NaN} = metadata?.log_info ?? {};
    this.range = Number.isFinite(start) && end >= start && end > 0 ? {start, end} : null;
    if (this.type === 'LOG') return;
    this.#after(this.range ? PUSH_WAIT_MS : QUIET_WAIT_MS, () => {
      if (this.range && !this.type) return this.#settle('LOG');
      this.isProbing = true;
      this.#after(ANSWER_WAIT_MS, () => this.onError());
      this.#events.onProbe();
    });
  }

  #settle(type: SessionType): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.type ??= type;
    this.isGreeted = true;
    this.#events.onProgress();
  }

  /** In steps, since after a blocked thread a timer fires before the socket has been read. */
  #after(ms: number, act: () => void, steps = STEPS_IN_WAIT): void {
    const next = steps > 1 ? () => this.#after(ms, act, steps - 1) : act;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(next, ms / STEPS_IN_WAIT);
  }
}
