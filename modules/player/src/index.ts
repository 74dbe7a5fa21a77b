export type * from './types.js';
export {XVIZPlayer} from './xviz-player.js';
