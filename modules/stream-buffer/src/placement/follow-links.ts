import type {Diagnostic, Link, Pose} from '@xviz-loaders/xviz';
import {identity, type Matrix, multiply, type Position, poseToMatrix} from './matrix.js';

/** Where a chain of links leads. If it is broken, this is as far as it goes. */
export type Chain = {matrix: Matrix; origin: Position | null; diagnostic: Diagnostic | null};

type Graph = {poses: Record<string, Pose>; links: Record<string, Link>};

export function getOrigin({longitude, latitude, altitude = 0}: Pose): Position | null {
  return longitude === undefined || latitude === undefined ? null : [longitude, latitude, altitude];
}

/** From the pose called `stream`, if any, up to the root. The origin nearest the root counts. */
export function followLinks({poses, links}: Graph, stream: string): Chain {
  let matrix: Matrix | null = null;
  let origin: Position | null = null;
  let diagnostic: Diagnostic | null = null;
  const path = new Set<string>();
  for (let name = stream; name !== undefined; name = links[name]?.target_pose) {
    const pose = poses[name];
    const isCycle = path.has(name);
    if (isCycle || (!pose && name !== stream)) {
      const problem = isCycle ? 'form a cycle' : 'end at a pose that has no value';
      const message = `${stream}: the links ${[...path, name].join(' -> ')} ${problem}`;
      diagnostic = {code: isCycle ? 'link-cycle' : 'missing-pose', message, stream};
      break;
    }
    path.add(name);
    if (!pose) continue;
    matrix = matrix ? multiply(poseToMatrix(pose), matrix) : poseToMatrix(pose);
    origin = getOrigin(pose) ?? origin;
  }
  return {matrix: matrix ?? identity(), origin, diagnostic};
}
