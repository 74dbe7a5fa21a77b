export {XVIZError} from './lib/xviz-error.js';
export type * from './types/columns.js';
export type * from './types/features.js';
export type * from './types/protocol.js';
export type * from './types/source.js';
export type * from './types/timeslice.js';
