import type {
  SourceEntry,
  SourceRequest,
  TimeRange,
  XVIZMetadata,
  XVIZSource
} from '@xviz-loaders/xviz';

/** A source that stands in for one that is still being made. */
export class DeferredSource implements XVIZSource {
  readonly #source: Promise<XVIZSource>;

  constructor(open: () => Promise<XVIZSource>) {
    this.#source = open();
    // Whoever uses the source hears of the failure.
    this.#source.catch(() => {});
  }

  async getMetadata(request?: {signal?: AbortSignal}): Promise<XVIZMetadata | null> {
    return (await this.#source).getMetadata(request);
  }

  async getTimeRange(): Promise<TimeRange | null> {
    return (await this.#source).getTimeRange();
  }

  async getFrameTimes(): Promise<number[]> {
    return (await this.#source).getFrameTimes?.() ?? [];
  }

  async *read(request?: SourceRequest): AsyncGenerator<SourceEntry> {
    yield* (await this.#source).read(request);
  }

  async readHistory(
    time: number,
    request?: SourceRequest
  ): Promise<AsyncIterable<SourceEntry> | null> {
    return (await this.#source).readHistory?.(time, request) ?? null;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    yield* await this.#source;
  }

  async close(): Promise<void> {
    await (await this.#source.catch(() => null))?.close();
  }
}
