import {toBytes} from '../lib/bytes.js';
import {INDEX_NAME} from '../lib/folder/frame-fetcher.js';
import {getMessageFormat} from '../lib/message/read-envelope.js';
import {summarizeMessage} from '../lib/message/summarize-message.js';
import {encodeUTF8} from '../lib/text.js';
import {XVIZError} from '../lib/xviz-error.js';
import type {XVIZFormat, XVIZMessage, XVIZMetadata} from '../types/protocol.js';
import type {Diagnostic} from '../types/timeslice.js';
import {warn} from './encode-context.js';
import {checkFormat, EXTENSIONS, encodeMessage} from './encode-message.js';
import {IndexBuilder} from './index-builder.js';
import {localSink, type XVIZFileSink} from './local-sink.js';

/** Options of `XVIZLogWriter`. */
export type XVIZLogWriterOptions = {
  /** Default 'glb'. A message that is already in this format is stored byte for byte. */
  format?: XVIZFormat;
  /** Replaces a log that the folder holds. Other files there are left alone. Default false. */
  overwrite?: boolean;
  /** Hears of each thing that the format could not hold as it was. Default: a console warning. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
};

/**
 * Writes a frame folder: a file for each message, and at `close` the index.
 *
 * @example
 * const writer = new XVIZLogWriter('./drive', {format: 'glb'});
 * await writer.write(metadata);
 * for (const update of updates) await writer.write(update);
 * await writer.close();
 */
export class XVIZLogWriter {
  readonly #sink: XVIZFileSink;
  readonly #format: XVIZFormat;
  readonly #onDiagnostic: (diagnostic: Diagnostic) => void;
  readonly #index = new IndexBuilder();
  #metadata: XVIZMetadata | null = null;
  /** Once a file fails, so does all that follows: a log with a hole gets no index. */
  #stored: Promise<unknown> = Promise.resolve();
  #closed: Promise<void> | null = null;

  /** @param destination A folder's path or `file:` URL in Node, or a function that stores a file. */
  constructor(destination: string | URL | XVIZFileSink, options: XVIZLogWriterOptions = {}) {
    const {format = 'glb', overwrite = false, onDiagnostic = warn} = options;
    checkFormat(format);
    this.#format = format;
    this.#onDiagnostic = onDiagnostic;
    this.#sink =
      typeof destination === 'function' ? destination : localSink(String(destination), overwrite);
  }

  /**
   * Adds the metadata, a state update or an application's own message, in any form. Await each
   * call to keep memory constant. A message that is refused leaves the log as it was.
   */
  async write(message: XVIZMessage): Promise<void> {
    if (this.#closed) throw new XVIZError('closed', 'the log writer was closed');
    const {type, update, data} = summarizeMessage(message);
    const isMetadata = type === 'xviz/metadata';
    if (!update && !isMetadata && type.startsWith('xviz/')) {
      throw type === 'xviz/state_update'
        ? new XVIZError('malformed', 'the state update has no timestamp')
        : new XVIZError('unsupported', `a log cannot hold an ${type} message`);
    }
    const time = this.#index.lastTime;
    const isHead = isMetadata && (!this.#metadata || time === undefined);
    if (!update && !isHead && time === undefined) {
      throw new XVIZError('unsupported', `a ${type} message before the first frame has no time`);
    }

    const bytes = this.#encode(message);
    if (isMetadata) this.#metadata = data as XVIZMetadata;
    // A message with no time of its own is filed at that of the frame before it.
    const updateType = isMetadata ? 'PERSISTENT' : 'INCREMENTAL';
    const frame = update ?? {start: time ?? 0, end: time ?? 0, updateType, streams: []};
    const name = isHead ? '1-frame' : this.#index.add(frame);
    await this.#store(`${name}.${EXTENSIONS[this.#format]}`, bytes);
  }

  /** Writes the index, after every other file is stored. */
  close(): Promise<void> {
    this.#closed ??= this.#store(
      INDEX_NAME,
      encodeUTF8(JSON.stringify(this.#index.finish(EXTENSIONS[this.#format])))
    );
    return this.#closed;
  }

  #encode(message: XVIZMessage): Uint8Array {
    if (getMessageFormat(message) === this.#format) {
      return toBytes(message) ?? encodeUTF8(message as string);
    }
    const options = {onDiagnostic: this.#onDiagnostic, metadata: this.#metadata};
    return encodeMessage(message, this.#format, options);
  }

  async #store(name: string, bytes: Uint8Array): Promise<void> {
    this.#stored = this.#stored.then(() => this.#sink(name, bytes));
    await this.#stored;
  }
}
