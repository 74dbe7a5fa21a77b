import {STATE_UPDATE} from '@xviz-loaders/live-source/internal';
import type {XVIZFormat, XVIZMessage} from '@xviz-loaders/xviz';
import {
  describeError,
  type EncodeOptions,
  filterMessage,
  getMessageFormat,
  type MessageSummary,
  summarizeMessage,
  toBytes
} from '@xviz-loaders/xviz/internal';
import {Frame, toWireBytes} from './wire-format.js';

/** What a client wants of each message. Clients with the same `key` share their bytes. */
export type Variant = {key: string; format?: XVIZFormat; streams?: readonly string[]};

/** A message of a channel, encoded at once because its publisher may change it afterwards. */
export class Published {
  readonly summary: MessageSummary;
  /** In the server's format, and whole. */
  readonly frame: Frame;
  readonly #format: XVIZFormat | undefined;
  readonly #options: EncodeOptions;

  /** Throws if the message is no XVIZ. */
  constructor(message: XVIZMessage, format: XVIZFormat | undefined, options: EncodeOptions) {
    const stored = getMessageFormat(message);
    const own = toBytes(message)?.slice() ?? message;
    // Of an object, the encoded form is the quicker to summarize.
    let bytes = toWireBytes(own, format, options);
    this.summary = summarizeMessage(stored ? own : bytes);
    // Only updates gain from being binary, and text is easier on whoever debugs a session.
    if (!stored && !format && this.summary.type !== STATE_UPDATE) bytes = toWireBytes(own, 'json');
    this.frame = new Frame(bytes, this.summary);
    this.#format = getMessageFormat(bytes) ?? undefined;
    this.#options = options;
  }

  /**
   * Null when the variant wants nothing of it.
   *
   * @param original While it is at hand, it spares a decoding, and a second rounding.
   */
  encode(variant: Variant, original: XVIZMessage = this.frame.message): Frame | null {
    try {
      return this.#convert(variant, original);
    } catch (error) {
      // What one client asks for must not fail the publisher, and it can read the message as it is.
      const message = `cannot convert a message for a client: ${describeError(error)}; sent as it is`;
      this.#options.onDiagnostic?.({code: 'not-converted', message});
      return this.frame;
    }
  }

  #convert({format, streams}: Variant, original: XVIZMessage): Frame | null {
    const part = filterMessage(original, {streams});
    if (!part) return null;
    const isWhole = part === original;
    if (isWhole && (!format || format === this.#format)) return this.frame;
    const bytes = toWireBytes(part, format ?? this.#format, this.#options);
    const isBorrowed = bytes.buffer === toBytes(original)?.buffer;
    return new Frame(isBorrowed ? bytes.slice() : bytes, isWhole ? this.summary : undefined);
  }
}
