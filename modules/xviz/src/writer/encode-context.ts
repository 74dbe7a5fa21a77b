import {DEFAULT_LIMITS, depthError, MAX_DIAGNOSTICS, tooManyDiagnostics} from '../lib/limits.js';
import type {Diagnostic} from '../types/timeslice.js';

/** Where the encoding of one message is, so that a loss can be told with its place. */
export class EncodeContext {
  stream: string | undefined;
  timestamp: number | undefined;

  readonly #onDiagnostic: ((diagnostic: Diagnostic) => void) | undefined;
  readonly #told = new Set<string>();

  constructor(onDiagnostic?: (diagnostic: Diagnostic) => void) {
    this.#onDiagnostic = onDiagnostic;
  }

  /** The same words about the same stream are told once. */
  report(code: string, words: string): void {
    const {stream, timestamp} = this;
    const message = stream === undefined ? words : `${stream}: ${words}`;
    if (this.#told.size > MAX_DIAGNOSTICS || this.#told.has(message)) return;
    this.#told.add(message);
    if (this.#told.size > MAX_DIAGNOSTICS) {
      this.#onDiagnostic?.(tooManyDiagnostics());
      return;
    }
    this.#onDiagnostic?.({
      code,
      message,
      ...(stream !== undefined && {stream}),
      ...(timestamp !== undefined && {timestamp})
    });
  }
}

/** Refuses what no reader would take, and with it any object that contains itself. */
export function checkNesting(depth: number): void {
  if (depth > DEFAULT_LIMITS.maxDepth) throw depthError(DEFAULT_LIMITS.maxDepth);
}

/** For callers that do not listen: a loss is never silent. */
export function warn({message}: Diagnostic): void {
  // A stream's name must not reach a terminal as control codes.
  console.warn(`XVIZ writer: ${message.replace(/\p{Cc}/gu, '?')}`);
}
