export type {XVIZFileSink} from './local-sink.js';
export {XVIZLogWriter, type XVIZLogWriterOptions} from './xviz-log-writer.js';
export {XVIZWriter, type XVIZWriterOptions} from './xviz-writer.js';
