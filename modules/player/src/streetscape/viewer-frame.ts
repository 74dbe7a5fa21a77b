import {Matrix4} from '@math.gl/core';
import type {FrameObject, XVIZFrame} from '@xviz-loaders/stream-buffer';
import type {Feature, FeatureDatum, PointCloud} from '@xviz-loaders/xviz';
import type {ObjectRegistry} from './types.js';

type Frame = XVIZFrame<FeatureDatum>;

/** A frame as streetscape.gl's components read it. */
export type ViewerFrame = Omit<Frame, 'vehicleRelativeTransform'> & {
  vehicleRelativeTransform: Matrix4;
  /** That of the first stream that has one. */
  pointCloud: PointCloud | null;
};

export function toViewerFrame(frame: Frame, registry: ObjectRegistry | undefined): ViewerFrame {
  const streams = Object.values(frame.streams);
  if (registry) for (const datum of streams) shareStates(datum, registry);
  return {
    ...frame,
    vehicleRelativeTransform: new Matrix4(frame.vehicleRelativeTransform),
    pointCloud: streams.find(datum => datum.pointCloud)?.pointCloud ?? null,
    objects: Object.fromEntries(Object.entries(frame.objects).filter(([, each]) => hasPlace(each)))
  };
}

/** `LogViewer` throws on a label for any other object. */
function hasPlace(object: FrameObject): boolean {
  return object.parts.some(({stream, kind}) => {
    const feature = kind === 'features' ? (object.getFeature(stream) as Feature) : null;
    return feature?.center ?? feature?.vertices?.length;
  });
}

/** `LogViewer` marks an object as selected in the registry, and styles look for that on features. */
function shareStates({features = [], time = 0}: FeatureDatum, registry: ObjectRegistry): void {
  for (const feature of features) {
    if (!feature.id || 'state' in feature) continue;
    registry.observe(feature.id, time);
    Object.assign(feature, {state: registry.get(feature.id)?.state});
  }
}
