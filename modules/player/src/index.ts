export type * from './streetscape/types.js';
export type {ViewerFrame} from './streetscape/viewer-frame.js';
export {XVIZFileLoader} from './streetscape/xviz-file-loader.js';
export {XVIZLiveLoader} from './streetscape/xviz-live-loader.js';
export type {XVIZLoaderInterface} from './streetscape/xviz-loader-interface.js';
export {XVIZStreamLoader} from './streetscape/xviz-stream-loader.js';
export type * from './types.js';
export {XVIZPlayer} from './xviz-player.js';
