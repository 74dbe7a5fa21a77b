import {toConcurrency} from '../lib/limits.js';
import {type Decoded, type DecodeOptions, decodeMessage} from '../lib/message/decode-message.js';
import {getMessageFormat, getMessageSize} from '../lib/message/read-envelope.js';
import type {XVIZLoaderOptions} from '../types/loader-options.js';
import {WorkerPool} from './worker-pool.js';

/**
 * From this size on, JSON holds the main thread for longer than its result takes to cross from a
 * worker. GLB and protobuf never do. `npm run bench -- workers` measures it.
 */
const MIN_WORKER_JSON_BYTES = 512 * 1024;

export type Decoder = {
  /** How many messages are worth having in flight. */
  concurrency: number;
  decode(message: unknown, options: DecodeOptions): Decoded | Promise<Decoded>;
};

/** Decodes each message where the options say, or else where it is cheapest. */
export function createDecoder(options: XVIZLoaderOptions | undefined): Decoder {
  const {worker = 'auto', workerUrl} = options?.xviz ?? {};
  const {worker: isAllowed = true, maxConcurrency = 3, reuseWorkers = true} = options?.core ?? {};
  if (!isAllowed || !worker) return {concurrency: 1, decode: decodeMessage};

  const poolOptions = {maxConcurrency: toConcurrency(maxConcurrency), reuseWorkers};
  return {
    concurrency: poolOptions.maxConcurrency,
    decode(message, decodeOptions) {
      const format = getMessageFormat(message);
      const pays = format === 'json' && getMessageSize(message) >= MIN_WORKER_JSON_BYTES;
      return format && (worker === true || pays)
        ? WorkerPool.get(workerUrl ?? '').decode({message, options: decodeOptions}, poolOptions)
        : decodeMessage(message, decodeOptions);
    }
  };
}
