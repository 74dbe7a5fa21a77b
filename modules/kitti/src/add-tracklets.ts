import type {Matrix4} from '@math.gl/core';
import type {XVIZBuilder} from '@xviz-loaders/builder';
import type {Fix} from './read-oxts.js';
import type {Tracklet} from './read-tracklets.js';
import {applyPose, getLidarMotion} from './relative-pose.js';
import {TRACKLET_STREAMS as STREAMS, TRAJECTORY_FRAMES} from './streams.js';

const CORNERS = [
  [-1, -1],
  [-1, 1],
  [1, 1],
  [1, -1],
  [-1, -1]
];
const LABEL_CLEARANCE = 0.4;
const COLUMNS = [
  {display_text: 'Object', type: 'STRING'},
  ...['Distance', 'Length', 'Width', 'Height'].map(name => ({
    display_text: name,
    type: 'DOUBLE',
    unit: 'm'
  }))
];

/** Where a tracklet is at one time, seen from where the lidar is now. */
type Step = {time: number; box: Matrix4};

function getFootprint({length, width}: Tracklet, {box}: Step): Float32Array {
  const vertices = new Float32Array(CORNERS.length * 3);
  for (const [index, [along, across]] of CORNERS.entries()) {
    vertices.set(box.transformAsPoint([(along * length) / 2, (across * width) / 2, 0]), index * 3);
  }
  return vertices;
}

/**
 * Adds the objects of one frame.
 *
 * @param ahead The frame's fix and those after it, as far as trajectories or futures reach.
 */
export function addTracklets(
  builder: XVIZBuilder,
  tracklets: Tracklet[],
  ahead: Fix[],
  futureFrames: number
): void {
  const [now] = ahead;
  const present = tracklets.filter(({poses, firstFrame}) => poses[now.frame - firstFrame]);
  if (present.length === 0) {
    for (const stream of Object.values(STREAMS)) builder.noData(stream);
    return;
  }
  const motions = ahead.map(then => getLidarMotion(now, then));
  const table = builder.uiPrimitive(STREAMS.table).treetable(COLUMNS);
  const groups = new Map<string, ReturnType<typeof table.row>>();

  for (const tracklet of present) {
    const {id, label, type, length, width, height, poses, firstFrame} = tracklet;
    const steps = ahead.flatMap(({frame, time}, index): Step[] => {
      const pose = poses[frame - firstFrame];
      return pose
        ? [{time, box: applyPose(motions[index].clone(), pose.position, pose.rotation)}]
        : [];
    });
    const [x, y, z] = poses[now.frame - firstFrame].position;
    const footprint = getFootprint(tracklet, steps[0]);
    builder.primitive(STREAMS.boxes).polygon(footprint).id(id).classes([type]).style({height});
    builder.primitive(STREAMS.points).circle([x, y, z]).id(id);
    builder
      .primitive(STREAMS.labels)
      .text(label)
      .position([x, y, z + height + LABEL_CLEARANCE])
      .id(id);

    const path = steps.slice(0, TRAJECTORY_FRAMES).flatMap(({box}) => [...box.getTranslation()]);
    builder
      .primitive(STREAMS.trajectories)
      .polyline(path.length > 3 ? new Float32Array(path) : [])
      .id(id);
    for (const step of steps.slice(0, futureFrames)) {
      builder
        .futureInstance(STREAMS.futures, step.time)
        .polygon(getFootprint(tracklet, step))
        .id(id)
        .classes([type]);
    }

    const group = groups.get(type) ?? table.row(`type ${type}`, [type, '', '', '', '']);
    groups.set(type, group);
    group.child(id, [label, ...[Math.hypot(x, y), length, width, height].map(m => m.toFixed(1))]);
  }
}
