import {WorkerPool} from '../../workers/worker-pool.js';
import {DEFAULT_LIMITS} from '../limits.js';
import {type Decoded, type DecodeOptions, decodeMessage} from '../message/decode-message.js';
import {getMessageFormat} from '../message/read-envelope.js';
import {summarizeMessage} from '../message/summarize-message.js';
import {describeError} from '../xviz-error.js';

export const DECODE_ALL: DecodeOptions = {limits: DEFAULT_LIMITS, selection: {}};

/** What `debug` is told as the workers take and finish messages. */
export type ParseDebugInfo = {message: 'processing' | 'waiting'; backlog: number; dropped: number};

export type QueuedParse = {
  message: unknown;
  /** Null decodes on the main thread, but still in turn. */
  workerUrl: string | null;
  maxConcurrency: number;
  capacity: number | null;
  debug?: (info: ParseDebugInfo) => void;
  deliver(decoded: Decoded): void;
};

type Item = QueuedParse & {result?: Decoded; isDroppable?: boolean};

/** Runs `parseXVIZMessage` calls in workers, and delivers their results in the order of the calls. */
export class CallbackQueue {
  readonly #waiting: Item[] = [];
  readonly #started: Item[] = [];
  #dropped = 0;

  add(parse: QueuedParse): void {
    this.#waiting.push({...parse});
    this.#advance();
    const {capacity} = parse;
    while (capacity && this.#waiting.length > capacity) {
      const oldest = this.#waiting.findIndex(isDroppable);
      if (oldest < 0) break;
      this.#waiting.splice(oldest, 1);
      this.#dropped++;
    }
  }

  #advance(): void {
    while (this.#waiting.length > 0 && this.#started.length < this.#waiting[0].maxConcurrency) {
      const item = this.#waiting.shift() as Item;
      this.#started.push(item);
      this.#tell(item, 'processing');
      void this.#run(item);
    }
  }

  async #run(item: Item): Promise<void> {
    item.result = await decode(item);
    while (this.#started[0]?.result) {
      const done = this.#started.shift() as Required<Item>;
      isolate(() => done.deliver(done.result));
      this.#tell(done, 'waiting');
    }
    this.#advance();
  }

  #tell(item: Item, message: ParseDebugInfo['message']): void {
    isolate(() => item.debug?.({message, backlog: this.#waiting.length, dropped: this.#dropped}));
  }
}

/** What a callback throws is reported as uncaught, and does not hold up the other messages. */
function isolate(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

async function decode({message: given, workerUrl, maxConcurrency}: Item): Promise<Decoded> {
  try {
    const message = given instanceof Blob ? await given.arrayBuffer() : given;
    if (workerUrl === null || !getMessageFormat(message)) return decodeMessage(message, DECODE_ALL);
    const job = {message, options: DECODE_ALL};
    return await WorkerPool.get(workerUrl).decode(job, {maxConcurrency, reuseWorkers: true});
  } catch (error) {
    return {kind: 'failure', code: 'unreadable', message: describeError(error)};
  }
}

/** Only passing state may be dropped: not metadata, persistent data, empty markers or errors. */
function isDroppable(item: Item): boolean {
  try {
    item.isDroppable ??= isPassing(item.message);
  } catch {
    item.isDroppable = false;
  }
  return item.isDroppable;
}

function isPassing(message: unknown): boolean {
  const {update} = summarizeMessage(message);
  return update !== undefined && update.updateType !== 'PERSISTENT' && update.emptied.length === 0;
}
