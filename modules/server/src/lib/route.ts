import type {SessionFacts, SessionType} from '@xviz-loaders/live-source/internal';
import type {CustomEnvelope, Diagnostic, XVIZFormat} from '@xviz-loaders/xviz';
import type {Outbox} from './outbox.js';
import type {Frame} from './wire-format.js';

/** One client's session, as that which serves it sees it. */
export type Viewer = {
  readonly outbox: Outbox;
  /** The type that the client asked for, if any. */
  readonly type: SessionType | undefined;
  readonly format: XVIZFormat | undefined;
  /** The streams that a live client asked for in its URL, if any. */
  readonly streams: readonly string[] | undefined;
  /** Whether the client knows `EXTENSION`. */
  readonly isExtended: boolean;
  /** Aborts when the session ends. */
  readonly signal: AbortSignal;
  /** Sends the facts to a client that knows of them, and then `frames`. */
  greet(facts: SessionFacts, frames: Frame[]): void;
  report(diagnostic: Diagnostic): void;
  /** Ends the session normally, after all that waits. */
  end(): void;
  /** Ends the session with an `xviz/error`. */
  fail(error: unknown): void;
};

/** Answers the requests of a log session. Throws at one that makes no sense. */
export type RequestHandler = {
  handle(message: CustomEnvelope): void;
  /** Whether this acknowledged something new. */
  acknowledge(data: unknown): boolean;
  /** Whether an answer has earned the client this request, which is then no part of a flood. */
  takeTurn(): boolean;
};

/** What is served under a name. */
export type Route = {
  join(viewer: Viewer): Promise<RequestHandler | undefined> | undefined;
};
