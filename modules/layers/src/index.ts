export {type FollowOptions, type FollowViewState, getFollowViewState} from './follow-view-state.js';
export type {
  DrawingProps,
  PickedPrimitive,
  StreamContext,
  StreamRenderer,
  XVIZPickingInfo
} from './layer-types.js';
export {XVIZFrameLayer, type XVIZFrameLayerProps} from './xviz-frame-layer.js';
export {XVIZLayer, type XVIZLayerProps} from './xviz-layer.js';
