export {fetchLive} from './fetch-live.js';
export type {
  LiveState,
  LiveStats,
  WebSocketClass,
  WebSocketLike,
  XVIZLiveSourceOptions
} from './types.js';
export {XVIZLiveSource} from './xviz-live-source.js';
