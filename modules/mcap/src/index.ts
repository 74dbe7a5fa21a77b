export type {MCAPCompression} from './lib/codecs/codecs.js';
export type {MCAPSink, MCAPTarget} from './lib/write/output.js';
export {type MCAPInfo, MCAPSource, type MCAPSourceOptions} from './mcap-source.js';
export {XVIZMCAPLoader} from './xviz-mcap-loader.js';
export {XVIZMCAPWriter, type XVIZMCAPWriterOptions} from './xviz-mcap-writer.js';
