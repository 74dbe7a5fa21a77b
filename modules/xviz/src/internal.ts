/** Shared among the `@xviz-loaders` packages. Not public API: any release may change it. */
export {getOwn, isRecord, mapValues, setOwn, type UnknownRecord} from './lib/records.js';
export {describeError} from './lib/xviz-error.js';
export type * from './types/frame-index.js';
