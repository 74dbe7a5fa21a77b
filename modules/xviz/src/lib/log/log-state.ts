import type {XVIZOptions} from '../../types/loader-options.js';
import type {CustomEnvelope, XVIZMetadata} from '../../types/protocol.js';
import type {Diagnostic, Timeslice} from '../../types/timeslice.js';
import {resolveLimits} from '../limits.js';
import type {Decoded, DecodeOptions} from '../message/decode-message.js';
import {toFeatureTimeslice} from '../timeslice/to-features.js';
import {XVIZError} from '../xviz-error.js';
import {type Aliases, applyAliases, readAliases, withAliases} from './stream-aliases.js';

const NO_ALIASES: Aliases = new Map();

/** Gathers the decoded messages of one log, in order, and decides which faults end it. */
export class LogState {
  metadata: XVIZMetadata | null = null;
  /** Those not yet taken. In the 'features' shape, their type is not the true one. */
  timeslices: Timeslice[] = [];
  diagnostics: Diagnostic[] = [];
  /** How to decode the next message. It is replaced when metadata changes what is selected. */
  decodeOptions: DecodeOptions;
  messageCount = 0;

  readonly #options: XVIZOptions;
  #aliases = NO_ALIASES;
  #hasRead = false;
  #firstFailure: XVIZError | null = null;

  constructor(options: XVIZOptions) {
    this.#options = options;
    this.decodeOptions = this.#getDecodeOptions();
  }

  readonly report = (diagnostic: Diagnostic): void => {
    if (this.#options.strict) throw new XVIZError(diagnostic.code, diagnostic.message);
    this.diagnostics.push(diagnostic);
  };

  setMetadata(metadata: XVIZMetadata | null): void {
    this.metadata = metadata;
    const aliases = readAliases(metadata);
    if (aliases.size === 0 && this.#aliases.size === 0) return;
    this.#aliases = aliases;
    this.decodeOptions = this.#getDecodeOptions();
  }

  /** @param name Where the message came from, if its source says. */
  add(decoded: Decoded, name?: string): void {
    this.messageCount++;
    const place = name ?? (this.messageCount > 1 ? `message ${this.messageCount}` : '');
    const locate = (words: string): string => (place ? `${place}: ${words}` : words);

    if (decoded.kind === 'failure') {
      const error = new XVIZError(decoded.code, locate(decoded.message));
      this.#firstFailure ??= error;
      this.report({code: error.code, message: `${error.message}; message skipped`});
      return;
    }
    this.#hasRead = true;
    if (decoded.kind === 'envelope') {
      this.#addEnvelope(decoded.envelope);
      return;
    }
    for (const diagnostic of decoded.diagnostics) {
      this.report({...diagnostic, message: locate(diagnostic.message)});
    }
    for (const slice of decoded.timeslices) {
      const named = this.#aliases.size > 0 ? applyAliases(slice, this.#aliases) : slice;
      const isFeatures = this.#options.shape === 'features';
      this.timeslices.push(isFeatures ? (toFeatureTimeslice(named) as Timeslice) : named);
    }
  }

  /** Throws if the input, so far, is of some other kind altogether. */
  checkIsXVIZ(): void {
    if (!this.#hasRead && this.#firstFailure?.code === 'not-xviz') throw this.#firstFailure;
  }

  /** Throws if there were messages and none could be read. */
  end(): void {
    if (this.#firstFailure && !this.#hasRead && !this.metadata) throw this.#firstFailure;
  }

  #addEnvelope(envelope: CustomEnvelope): void {
    if (envelope.type === 'xviz/metadata') {
      this.setMetadata(envelope.data as XVIZMetadata);
    } else if (envelope.type === 'xviz/error') {
      const {message} = envelope.data as {message?: unknown};
      const words = typeof message === 'string' && message ? message : 'an error with no message';
      throw new XVIZError('server-error', words);
    } else {
      this.#options.onMessage?.(envelope);
    }
  }

  #getDecodeOptions(): DecodeOptions {
    const {start, end, streams, excludeStreams} = this.#options;
    return {
      limits: resolveLimits(this.#options),
      selection: {
        start: start ?? undefined,
        end: end ?? undefined,
        streams: streams ? withAliases(streams, this.#aliases) : undefined,
        excludeStreams: excludeStreams?.length
          ? withAliases(excludeStreams, this.#aliases)
          : undefined
      }
    };
  }
}
