import type {SourceEntry, SourceRequest} from '../../types/source.js';
import {linkAbort} from '../stream/link-abort.js';
import {splitInput} from '../stream/split-input.js';
import {XVIZError} from '../xviz-error.js';
import type {Folder} from './folder.js';
import {type Frame, isWanted} from './frame-list.js';
import {
  describeFrame,
  isHead,
  once,
  type StoredLog,
  type StoredLogOptions,
  trySummarize
} from './stored-log.js';

const MAX_MESSAGES_BEFORE_HEAD = 16;

/** The whole messages before a cut still count. The read that reaches it reports it. */
const isCut = (error: unknown): boolean => error instanceof XVIZError && error.code === 'truncated';

/** One file of messages back to back. It has no index, so every read starts at its beginning. */
export class MessageFile implements StoredLog {
  readonly #folder: Folder;
  readonly #name: string;
  readonly #options: StoredLogOptions;

  constructor(folder: Folder, name: string, options: StoredLogOptions) {
    this.#folder = folder;
    this.#name = name;
    this.#options = options;
  }

  readonly getHead = once(async (): Promise<SourceEntry | null> => {
    let count = 0;
    try {
      // A recorded session may have other messages before its metadata.
      for await (const entry of this.#readAll({})) {
        const summary = trySummarize(entry.message, this.#options.limits);
        if (isHead(summary)) return entry;
        if (summary?.update || ++count > MAX_MESSAGES_BEFORE_HEAD) return null;
      }
    } catch (error) {
      if (count === 0 || !isCut(error)) throw error;
    }
    if (count > 0) return null;
    throw new XVIZError('not-xviz', `not XVIZ: ${this.#name} is empty`);
  });

  readonly getFrames = once(async (): Promise<readonly Frame[]> => {
    const frames: Frame[] = [];
    try {
      for await (const {name, message} of this.#readAll({})) {
        frames.push(describeFrame(name, trySummarize(message, this.#options.limits)));
      }
    } catch (error) {
      if (!isCut(error)) throw error;
    }
    return frames;
  });

  async *read(request: SourceRequest, chosen?: readonly Frame[]): AsyncGenerator<SourceEntry> {
    const head = await this.getHead();
    const names = chosen && new Set(chosen.map(frame => frame.name));
    if (names?.size === 0) return;
    for await (const entry of this.#readAll(request)) {
      if (entry.name === head?.name || (names && !names.delete(entry.name))) continue;
      const frame = describeFrame(entry.name, trySummarize(entry.message, this.#options.limits));
      if (names || isWanted(frame, request)) yield {...entry, start: frame.start, end: frame.end};
      if (names?.size === 0) return;
    }
  }

  async *#readAll(request: SourceRequest): AsyncGenerator<SourceEntry & {name: string}> {
    const controller = linkAbort(request.signal, this.#options.signal);
    try {
      const file = await this.#folder.open(this.#name, controller.signal);
      if (!file)
        throw new XVIZError('not-found', `there is no ${this.#name} in ${this.#folder.label}`);
      const {maxMessageBytes} = this.#options.limits;
      let count = 0;
      let bytes = 0;
      for await (const {message} of splitInput(
        file.chunks(),
        maxMessageBytes,
        request.onDiagnostic
      )) {
        controller.signal.throwIfAborted();
        bytes += (message as Uint8Array).length;
        const fraction = file.size ? Math.min(1, bytes / file.size) : undefined;
        yield {message, name: `${this.#name}, message ${++count}`, fraction};
      }
    } finally {
      controller.abort();
    }
  }
}
