import type {LoaderWithParser} from '@loaders.gl/loader-utils';
import {type XVIZBatch, XVIZLoader, type XVIZLoaderOptions, type XVIZLog} from '@xviz-loaders/xviz';
import {parseMCAP, parseMCAPInBatches} from './lib/read/parse-mcap.js';
import {hasMagic} from './lib/records/parse-record.js';

/**
 * Loads XVIZ from an MCAP file, in order from its start. Its options and results are those of
 * `XVIZLoader`. To seek, use `MCAPSource`.
 *
 * @example
 * for await (const batch of await loadInBatches(`${base}/drive.mcap`, XVIZMCAPLoader)) {
 *   for (const timeslice of batch.data) console.log(timeslice.timestamp, timeslice.streams);
 * }
 */
export const XVIZMCAPLoader = {
  dataType: null as unknown as XVIZLog,
  batchType: null as unknown as XVIZBatch,
  name: 'XVIZ in MCAP',
  id: 'xviz-mcap',
  module: 'mcap',
  version: XVIZLoader.version as string,
  worker: false,
  extensions: ['mcap'],
  mimeTypes: ['application/x-mcap'],
  binary: true,
  tests: [(start: ArrayBuffer): boolean => hasMagic(new Uint8Array(start))],
  options: {xviz: {shape: 'binary', worker: 'auto'}},
  parse: parseMCAP,
  parseInBatches: parseMCAPInBatches
} as const satisfies LoaderWithParser<XVIZLog, XVIZBatch, XVIZLoaderOptions>;
