import type {LoaderWithParser} from '@loaders.gl/loader-utils';
import {parseLog, parseLogInBatches} from './lib/log/parse-log.js';
import {parseLogSync} from './lib/log/parse-log-sync.js';
import {isXVIZBytes, isXVIZText} from './lib/log/sniff.js';
import type {XVIZLoaderOptions} from './types/loader-options.js';
import type {XVIZBatch, XVIZLog} from './types/timeslice.js';
import {VERSION} from './version.generated.js';

/**
 * Loads XVIZ: one message, messages back to back, a frame folder by its index, or any source.
 *
 * @example
 * for await (const batch of await loadInBatches(`${base}/0-frame.json`, XVIZLoader)) {
 *   for (const timeslice of batch.data) console.log(timeslice.timestamp, timeslice.streams);
 * }
 */
export const XVIZLoader = {
  dataType: null as unknown as XVIZLog,
  batchType: null as unknown as XVIZBatch,
  name: 'XVIZ',
  id: 'xviz',
  module: 'xviz',
  version: VERSION,
  // Keeps core's workers out of it. The parsers run their own: see `WorkerPool`.
  worker: false,
  extensions: ['xviz', 'pbe', 'glb', 'json', 'jsonl'],
  mimeTypes: ['application/x-xviz'],
  text: true,
  binary: true,
  tests: [isXVIZBytes],
  testText: isXVIZText,
  options: {xviz: {shape: 'binary', worker: 'auto'}},
  parse: parseLog,
  parseSync: parseLogSync,
  parseTextSync: parseLogSync,
  parseInBatches: parseLogInBatches
} as const satisfies LoaderWithParser<XVIZLog, XVIZBatch, XVIZLoaderOptions>;

/** `XVIZLoader`, but every encoded message is decoded in a worker, whatever its size. */
export const XVIZWorkerLoader = {
  ...XVIZLoader,
  options: {xviz: {shape: 'binary', worker: true}},
  parseTextSync: undefined
} as const satisfies LoaderWithParser<XVIZLog, XVIZBatch, XVIZLoaderOptions>;
