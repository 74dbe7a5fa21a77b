import {
  type Diagnostic,
  type Limits,
  XVIZError,
  type XVIZFormat,
  type XVIZMessage,
  type XVIZMetadata
} from '@xviz-loaders/xviz';
import {
  checkMessageSize,
  describeError,
  encodeMessage,
  resolveLimits,
  toBytes,
  trySummarize
} from '@xviz-loaders/xviz/internal';
import {loadCodec, type MCAPCompression} from './lib/codecs/codecs.js';
import {MESSAGE_PREFIX} from './lib/layout.js';
import {getChunkSize} from './lib/write/chunk-size.js';
import {ContainerWriter} from './lib/write/container-writer.js';
import {LogWriter, type PendingMessage} from './lib/write/log-writer.js';
import {type MCAPSink, type MCAPTarget, openOutput} from './lib/write/output.js';

/** Options of `XVIZMCAPWriter`. */
export type XVIZMCAPWriterOptions = {
  /** Default 'none'. */
  compression?: MCAPCompression;
  /** How objects are encoded. Bytes and text are stored as they are. Default 'glb'. */
  format?: XVIZFormat;
  /** The bytes of messages in a chunk. By default it grows with the log, from 16 KiB to 1 MiB. */
  chunkSize?: number;
  /** The longest that a message waits for its chunk to fill. Default 500; `Infinity` is allowed. */
  flushIntervalMs?: number;
  /** Replaces a file that is at the path. Default false. */
  overwrite?: boolean;
  /** A larger message is refused, as a reader with this limit would refuse it. Default 256 MiB. */
  maxMessageBytes?: number;
  /** Hears of each thing that `format` could not hold as it was. Default: a console warning. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
};

/** `setTimeout` fires at once when given more. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/**
 * Writes a log as one MCAP file. Chunks go out when they are full or half a second old, so the
 * file of a process that was killed lacks only its last moment.
 *
 * @example
 * const writer = new XVIZMCAPWriter('./drive.mcap', {compression: 'zstd'});
 * for await (const message of source) await writer.write(message);
 * await writer.close();
 */
export class XVIZMCAPWriter {
  readonly #options: XVIZMCAPWriterOptions;
  readonly #limits: Limits;
  #sink: MCAPSink | undefined;
  /** The work done so far. After a failure it stays rejected, and every later call reports that. */
  #queue: Promise<LogWriter>;
  #closed: Promise<void> | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #pending: PendingMessage[] = [];
  #pendingBytes = 0;
  #totalBytes = 0;
  #firstTime: number | undefined;
  #metadata: XVIZMetadata | null = null;

  constructor(target: MCAPTarget, options: XVIZMCAPWriterOptions = {}) {
    checkOptions(options);
    this.#options = {...options};
    this.#limits = resolveLimits(options);
    this.#queue = guard(this.#open(target));
  }

  /**
   * Adds a message in any form. Messages keep the order of the calls, awaited or not; await each
   * to keep memory constant. One that is refused leaves the file as it was.
   */
  async write(message: XVIZMessage): Promise<void> {
    if (this.#closed) throw new XVIZError('closed', 'the MCAP writer was closed');
    const {maxMessageBytes} = this.#limits;
    const bytes = this.#encode(message);
    const size = MESSAGE_PREFIX + bytes.length;
    checkMessageSize(size, maxMessageBytes);
    const summary = trySummarize(bytes, this.#limits);
    if (summary?.type === 'xviz/metadata') this.#metadata = summary.data as XVIZMetadata;
    this.#firstTime ??= summary?.update?.start;

    const {chunkSize = getChunkSize(this.#totalBytes), flushIntervalMs = 500} = this.#options;
    const room = Math.min(chunkSize, maxMessageBytes);
    if (this.#pendingBytes + size > room) this.#endChunk();
    this.#pending.push({bytes, summary});
    this.#pendingBytes += size;
    this.#totalBytes += size;
    if (this.#pendingBytes >= room) this.#endChunk();
    else if (flushIntervalMs <= MAX_DELAY_MS) {
      this.#timer ??= setTimeout(() => this.#endChunk(), flushIntervalMs);
    }
    await this.#queue;
  }

  /** Ends the chunk now. When this resolves, the target has every message written so far. */
  async flush(): Promise<void> {
    this.#endChunk();
    await this.#queue;
  }

  /** Writes the index and closes the target. It closes the target after a failure too. */
  close(): Promise<void> {
    this.#closed ??= this.#finish().catch(asUnwritable);
    return this.#closed;
  }

  async #open(target: MCAPTarget): Promise<LogWriter> {
    const {compression = 'none', overwrite = false} = this.#options;
    const codec = await loadCodec(compression === 'none' ? '' : compression);
    this.#sink = await openOutput(target, overwrite);
    const container = new ContainerWriter(this.#sink, codec);
    await container.flush();
    return new LogWriter(container, codec.name);
  }

  async #finish(): Promise<void> {
    this.#endChunk();
    try {
      await (await this.#queue).end();
    } catch (error) {
      // The first failure is the one to tell of.
      await Promise.allSettled([(async () => this.#sink?.close?.())()]);
      throw error;
    }
    await this.#sink?.close?.();
  }

  /** Gives bytes of our own, since the caller may reuse theirs before the chunk is full. */
  #encode(message: XVIZMessage): Uint8Array {
    if (typeof message === 'string') return new TextEncoder().encode(message);
    const {format = 'glb', onDiagnostic} = this.#options;
    return (
      toBytes(message)?.slice() ??
      encodeMessage(message, format, {onDiagnostic, metadata: this.#metadata})
    );
  }

  #endChunk(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const [messages, firstTime] = [this.#pending, this.#firstTime];
    if (messages.length === 0) return;
    this.#pending = [];
    this.#pendingBytes = 0;
    this.#queue = guard(this.#queue.then(log => log.addChunk(messages, firstTime).then(() => log)));
  }
}

function asUnwritable(cause: unknown): never {
  if (cause instanceof XVIZError) throw cause;
  throw new XVIZError('unwritable', `cannot write the MCAP file: ${describeError(cause)}`, {cause});
}

/** Keeps a failure that nobody is waiting for yet from ending the process. */
function guard<T>(work: Promise<T>): Promise<T> {
  const guarded = work.catch(asUnwritable);
  guarded.catch(() => {});
  return guarded;
}

function checkOptions(options: XVIZMCAPWriterOptions): void {
  const {compression = 'none', format = 'glb', chunkSize = 1, flushIntervalMs = 0} = options;
  const checks: [isValid: boolean, rule: string][] = [
    [['none', 'lz4', 'zstd'].includes(compression), 'compression must be "none", "lz4" or "zstd"'],
    [['glb', 'json', 'protobuf'].includes(format), 'format must be "glb", "json" or "protobuf"'],
    [chunkSize >= 1, 'chunkSize must be at least 1'],
    [flushIntervalMs >= 0, 'flushIntervalMs must be 0 or more']
  ];
  for (const [isValid, rule] of checks) if (!isValid) throw new XVIZError('bad-option', rule);
}
