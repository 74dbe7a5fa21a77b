export type * from './types.js';
export type {XVIZChannel} from './xviz-channel.js';
export {XVIZServer} from './xviz-server.js';
