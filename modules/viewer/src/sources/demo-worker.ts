/** Casts the rays of the simulated drive, which would make playback stutter on the main thread. */
import {DemoSource} from '@xviz-loaders/demo';
import type {SourceEntry, SourceRequest} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';

const source = new DemoSource();
const reads = new Map<number, AsyncIterator<SourceEntry>>();

const methods = {
  getMetadata: () => source.getMetadata(),
  getTimeRange: () => source.getTimeRange(),
  getFrameTimes: () => source.getFrameTimes(),
  /** Starts a read: of the history before a time, if one is given. */
  async start(read: number, request: SourceRequest, before?: number): Promise<void> {
    const entries =
      before === undefined ? source.read(request) : await source.readHistory(before, request);
    reads.set(read, entries[Symbol.asyncIterator]());
  },
  async next(read: number): Promise<SourceEntry | undefined> {
    return (await reads.get(read)?.next())?.value;
  },
  async stop(read: number): Promise<void> {
    await reads.get(read)?.return?.();
    reads.delete(read);
  }
};

export type DemoMethods = typeof methods;
export type DemoCall = {id: number; method: keyof DemoMethods; args: unknown[]};
export type DemoAnswer = {id: number; result?: unknown; error?: string};

addEventListener('message', async ({data: {id, method, args}}: MessageEvent<DemoCall>) => {
  try {
    postMessage({
      id,
      result: await Reflect.apply(methods[method], null, args)
    } satisfies DemoAnswer);
  } catch (error) {
    postMessage({id, error: describeError(error)} satisfies DemoAnswer);
  }
});
