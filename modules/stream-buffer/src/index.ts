export type * from './buffer-types.js';
export type {LookAhead, XVIZFrame} from './frame/frame.js';
export type {FrameObject, ObjectPart} from './frame/frame-object.js';
export {
  type Placement,
  StreamPlacer,
  type StreamPlacerOptions,
  toWorldPosition
} from './placement/stream-placer.js';
export type {Series} from './store/read-streams.js';
export {
  type StreamFilter,
  StreamSynchronizer,
  type StreamSynchronizerOptions,
  type TimeWindow
} from './stream-synchronizer.js';
export {XVIZStreamBuffer} from './xviz-stream-buffer.js';
