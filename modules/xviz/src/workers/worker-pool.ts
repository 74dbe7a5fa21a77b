import {WorkerThread} from '@loaders.gl/worker-utils';
import {toBytes} from '../lib/bytes.js';
import {type Decoded, type DecodeOptions, decodeMessage} from '../lib/message/decode-message.js';
import {describeError} from '../lib/xviz-error.js';

/** What a worker is sent. */
export type Job = {message: unknown; options: DecodeOptions};

export type PoolOptions = {maxConcurrency: number; reuseWorkers: boolean};

type Task = Job & PoolOptions & {resolve: (result: Decoded) => void};
type Thread = {worker: WorkerThread; task: Task | null; retire?: ReturnType<typeof setTimeout>};

/** Only Node's workers and timers have these. */
type NodeHandle = {ref?(): void; unref?(): void; on?(event: 'exit', listener: () => void): void};

/** Without `reuseWorkers`, a thread still outlasts the gap between two messages of a log. */
const IDLE_MS = 500;

/**
 * The threads that run one worker script. loaders.gl's own pool will not do: in Node it starts a
 * thread for every message, and where workers are forbidden it has no way back to the main thread.
 */
export class WorkerPool {
  static readonly #pools = new Map<string, WorkerPool>();

  /** @param url A custom script, or '' for the built-in one. */
  static get(url: string): WorkerPool {
    const pool = WorkerPool.#pools.get(url) ?? new WorkerPool(url);
    WorkerPool.#pools.set(url, pool);
    return pool;
  }

  readonly #url: string;
  readonly #threads = new Set<Thread>();
  readonly #queue: Task[] = [];
  readonly #ready: Promise<void>;
  #script: {url: string} | {source: string} | null = null;
  #hasWorked = false;
  #isUnusable = false;

  private constructor(url: string) {
    this.#url = url;
    this.#ready = this.#findScript().catch(error => this.#giveUp(error));
  }

  /** Never rejects: what a worker cannot do is done on the main thread. */
  async decode(job: Job, options: PoolOptions): Promise<Decoded> {
    await this.#ready;
    return new Promise(resolve => {
      this.#queue.push({...job, ...options, resolve});
      this.#dispatch();
    });
  }

  async #findScript(): Promise<void> {
    // Imported late, so that bundlers put the script in a chunk that most pages never fetch.
    this.#script = this.#url
      ? {url: toWorkerLocation(this.#url)}
      : {source: (await import('./worker-source.generated.js')).WORKER_SOURCE};
  }

  #dispatch(): void {
    while (this.#queue.length > 0) {
      const task = this.#queue[0];
      const threads = [...this.#threads];
      if (threads.filter(thread => thread.task).length >= task.maxConcurrency) return;
      this.#queue.shift();
      const thread = threads.find(candidate => !candidate.task) ?? this.#startThread();
      if (thread) this.#send(thread, task);
      else task.resolve(decodeMessage(task.message, task.options));
    }
  }

  #startThread(): Thread | null {
    if (this.#isUnusable) return null;
    try {
      const worker = new WorkerThread({name: 'xviz', ...this.#script});
      const thread: Thread = {worker, task: null};
      thread.worker.onMessage = result => this.#finish(thread, result);
      thread.worker.onError = error => this.#fail(thread, error);
      handleOf(thread).on?.('exit', () => this.#fail(thread, 'it ended by itself'));
      this.#threads.add(thread);
      return thread;
    } catch (error) {
      this.#giveUp(error);
      return null;
    }
  }

  #send(thread: Thread, task: Task): void {
    clearTimeout(thread.retire);
    thread.task = task;
    handleOf(thread).ref?.();
    // A copy is transferred, so the caller keeps their buffer, and so do we in case of failure.
    const copy = toBytes(task.message)?.slice();
    const job: Job = {message: copy ?? task.message, options: task.options};
    thread.worker.postMessage(job, copy ? [copy.buffer] : []);
  }

  #finish(thread: Thread, result: Decoded): void {
    const {task} = thread;
    if (!task || !result?.kind) {
      this.#fail(thread, 'it is no XVIZ worker');
      return;
    }
    this.#hasWorked = true;
    thread.task = null;
    handleOf(thread).unref?.();
    if (!task.reuseWorkers) {
      thread.retire = setTimeout(() => this.#stop(thread), IDLE_MS);
      (thread.retire as NodeHandle).unref?.();
    }
    task.resolve(result);
    this.#dispatch();
  }

  #fail(thread: Thread, error: unknown): void {
    if (!this.#threads.has(thread)) return;
    this.#stop(thread);
    if (!this.#hasWorked) this.#giveUp(error);
    thread.task?.resolve(decodeMessage(thread.task.message, thread.task.options));
    this.#dispatch();
  }

  #stop(thread: Thread): void {
    this.#threads.delete(thread);
    thread.worker.destroy();
  }

  #giveUp(error: unknown): void {
    // A page that forbids workers means to. A custom script that fails is a mistake.
    if (this.#url && !this.#isUnusable) {
      console.warn(`XVIZ is decoded on the main thread: ${this.#url}: ${describeError(error)}`);
    }
    this.#isUnusable = true;
  }
}

const handleOf = (thread: Thread): NodeHandle => thread.worker.worker as NodeHandle;

function toWorkerLocation(url: string): string {
  const node = globalThis.process?.getBuiltinModule?.('node:url');
  if (node && url.startsWith('file:')) return node.fileURLToPath(url);
  // loaders.gl runs an absolute URL through a Blob, which `worker-src 'self'` forbids.
  const origin = globalThis.location?.origin;
  return origin && url.startsWith(`${origin}/`) ? url.slice(origin.length) : url;
}
