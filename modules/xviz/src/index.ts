export {decodeXVIZMessage, isXVIZMessage} from './decode-xviz-message.js';
export type {ParseDebugInfo} from './lib/callbacks/callback-queue.js';
export {
  type ParsedMessage,
  type ParsedMetadata,
  XVIZ_MESSAGE
} from './lib/callbacks/parser-results.js';
export type {Limits} from './lib/limits.js';
export {XVIZError} from './lib/xviz-error.js';
export {
  type ParseXVIZMessageOptions,
  parseStreamMessage,
  parseXVIZMessage
} from './parse-xviz-message.js';
export * from './styles/index.js';
export type * from './types/columns.js';
export type * from './types/features.js';
export type * from './types/loader-options.js';
export type * from './types/protocol.js';
export type * from './types/source.js';
export type * from './types/timeslice.js';
export * from './writer/index.js';
export {XVIZFileSource, type XVIZFileSourceOptions} from './xviz-file-source.js';
export {XVIZLoader, XVIZWorkerLoader} from './xviz-loader.js';
