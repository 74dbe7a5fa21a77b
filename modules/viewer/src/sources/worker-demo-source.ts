import {
  type SourceEntry,
  type SourceRequest,
  type TimeRange,
  XVIZError,
  type XVIZMetadata,
  type XVIZSource
} from '@xviz-loaders/xviz';
import {encodeMessage, iterateSource} from '@xviz-loaders/xviz/internal';
import type {DemoAnswer, DemoCall, DemoMethods} from './demo-worker.js';

/** `DemoSource` in a worker. A frame is made only when the reader asks for it. */
export class WorkerDemoSource implements XVIZSource {
  readonly #worker = new Worker(new URL('demo-worker.js', document.baseURI), {type: 'module'});
  readonly #waiting = new Map<
    number,
    {resolve(result: unknown): void; reject(error: Error): void}
  >();
  #failure: XVIZError | null = null;
  #lastId = 0;

  constructor() {
    this.#worker.onmessage = ({data: {id, result, error}}: MessageEvent<DemoAnswer>) => {
      if (error === undefined) this.#waiting.get(id)?.resolve(result);
      else this.#waiting.get(id)?.reject(new XVIZError('unreadable', error));
      this.#waiting.delete(id);
    };
    this.#worker.onerror = () =>
      this.#end(new XVIZError('unreadable', 'the worker that simulates the drive did not start'));
  }

  getMetadata(): Promise<XVIZMetadata> {
    return this.#call('getMetadata');
  }

  getTimeRange(): Promise<TimeRange> {
    return this.#call('getTimeRange');
  }

  getFrameTimes(): Promise<number[]> {
    return this.#call('getFrameTimes');
  }

  read(request: SourceRequest = {}): AsyncGenerator<SourceEntry> {
    return this.#read(request);
  }

  async readHistory(
    time: number,
    request: SourceRequest = {}
  ): Promise<AsyncIterable<SourceEntry>> {
    return this.#read(request, time);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const head = {type: 'xviz/metadata', data: await this.getMetadata()};
    yield* iterateSource(head, this.read(), message => encodeMessage(message, 'glb'));
  }

  async close(): Promise<void> {
    this.#end(new XVIZError('closed', 'the source was closed'));
  }

  async *#read(
    {start, end, streams, signal}: SourceRequest,
    before?: number
  ): AsyncGenerator<SourceEntry> {
    const read = ++this.#lastId;
    await this.#call('start', read, {start, end, streams}, before);
    try {
      for (;;) {
        const entry = await this.#call('next', read);
        signal?.throwIfAborted();
        if (!entry) return;
        yield entry;
      }
    } finally {
      if (!this.#failure) this.#call('stop', read).catch(() => {});
    }
  }

  #call<Method extends keyof DemoMethods>(
    method: Method,
    ...args: Parameters<DemoMethods[Method]>
  ): ReturnType<DemoMethods[Method]> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      const id = ++this.#lastId;
      this.#waiting.set(id, {resolve, reject});
      this.#worker.postMessage({id, method, args} satisfies DemoCall);
    }) as ReturnType<DemoMethods[Method]>;
  }

  #end(failure: XVIZError): void {
    this.#failure ??= failure;
    this.#worker.terminate();
    for (const {reject} of this.#waiting.values()) reject(failure);
    this.#waiting.clear();
  }
}
