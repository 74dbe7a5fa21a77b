import type {LoaderOptions} from '@loaders.gl/loader-utils';
import type {Limits} from '../lib/limits.js';
import type {CustomEnvelope} from './protocol.js';

/** The options under `xviz`. */
export type XVIZOptions = Partial<Limits> & {
  /** Columns, or one object for each primitive as in `@xviz/parser`. Default 'binary'. */
  shape?: 'binary' | 'features';
  /** The first timestamp wanted. Persistent updates from before it are delivered where found. */
  start?: number;
  /** The last timestamp wanted. */
  end?: number;
  /** Only these streams. Poses and links count as streams. */
  streams?: readonly string[];
  /** All but these streams. */
  excludeStreams?: readonly string[];
  /** Rejects at the first diagnostic. Default false. */
  strict?: boolean;
  /** Stops batches. For `load` and `parse`, which copy their options, use `core.fetch.signal`. */
  signal?: AbortSignal;
  /** How many frames of an index are fetched ahead. Default 4. */
  prefetch?: number;
  /** True sends every encoded message to a worker, and 'auto' those where it pays. Default 'auto'. */
  worker?: boolean | 'auto';
  /** A copy of `@xviz-loaders/xviz/xviz-worker.js`, to run in place of the built-in one. */
  workerUrl?: string;
  /** Hears of messages that hold no data: session messages, and an application's own. */
  onMessage?: (message: CustomEnvelope) => void;
};

/** The options of `XVIZLoader`: those of loaders.gl, and `xviz`. */
export type XVIZLoaderOptions = LoaderOptions & {xviz?: XVIZOptions};
