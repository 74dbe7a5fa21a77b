import {readFile} from 'node:fs/promises';
import {join} from 'node:path';
import {XVIZBuilder} from '@xviz-loaders/builder';
import type {StateUpdate, XVIZMetadata} from '@xviz-loaders/xviz';
import {addTracklets} from './add-tracklets.js';
import {damage, type Notify} from './drive-folder.js';
import type {Drive} from './open-drive.js';
import type {Fix} from './read-oxts.js';
import {getVehicleMotion} from './relative-pose.js';
import type {Sensor} from './sensors.js';
import {STREAMS, TRACKLET_STREAMS, TRAJECTORY_FRAMES} from './streams.js';

/** All that a frame is made from, apart from its number. */
export type FrameRecipe = {
  drive: Drive;
  metadata: XVIZMetadata;
  futureFrames: number;
  /** Declared streams that are wanted. Files are read only for these. */
  wanted: ReadonlySet<string>;
  notify: Notify;
};

export const wantsTracklets = (wanted: ReadonlySet<string>): boolean =>
  Object.values(TRACKLET_STREAMS).some(stream => wanted.has(stream));

function addVehicle(builder: XVIZBuilder, ahead: Fix[]): void {
  const [now] = ahead;
  builder
    .pose(STREAMS.pose)
    .mapOrigin(now.longitude, now.latitude, now.altitude)
    .orientation(now.roll, now.pitch, now.yaw);
  builder.timeSeries(STREAMS.velocity).value(now.velocity);
  builder.timeSeries(STREAMS.acceleration).value(now.acceleration);
  builder.timeSeries(STREAMS.yawRate).value((now.yawRate * 180) / Math.PI);
  const path = ahead.flatMap(then => [...getVehicleMotion(now, then).getTranslation()]);
  builder.primitive(STREAMS.trajectory).polyline(ahead.length > 1 ? new Float32Array(path) : []);
  builder
    .variable(STREAMS.timeAhead)
    .values(ahead.map(({time}) => Math.round((time - now.time) * 1000) / 1000));
  builder.variable(STREAMS.velocityAhead).values(ahead.map(({velocity}) => velocity));
}

/** A frame with no file says so, or the scan before would be drawn at the wrong pose. */
async function addSensor(
  builder: XVIZBuilder,
  sensor: Sensor,
  now: Fix,
  {drive, notify}: FrameRecipe
): Promise<void> {
  const {stream, files} = sensor;
  const name = files.get(now.frame);
  if (!name) {
    builder.noData(stream);
    return;
  }
  const faults: [problem: unknown, outcome: string][] = [];
  try {
    const file = await readFile(join(drive.root, name));
    const bytes = new Uint8Array(file.buffer, file.byteOffset, file.length);
    sensor.add(
      bytes,
      () => builder.primitive(stream),
      (...fault) => faults.push(fault)
    );
  } catch (error) {
    builder.noData(stream);
    faults.push([error, 'file skipped']);
  }
  // Outside the try, since a strict reader throws from here.
  for (const fault of faults) notify({...damage(name, ...fault), stream, timestamp: now.time});
}

/** The update for `drive.fixes[index]`. */
export async function buildFrame(index: number, recipe: FrameRecipe): Promise<StateUpdate> {
  const {drive, metadata, wanted} = recipe;
  const now = drive.fixes[index];
  const disableStreams = Object.keys(metadata.streams).filter(stream => !wanted.has(stream));
  const builder = new XVIZBuilder({metadata, disableStreams}).timestamp(now.time);
  addVehicle(builder, drive.fixes.slice(index, index + TRAJECTORY_FRAMES));
  for (const sensor of [drive.lidar, ...drive.cameras]) {
    if (wanted.has(sensor.stream)) await addSensor(builder, sensor, now, recipe);
  }
  if (wantsTracklets(wanted)) {
    const futureFrames = wanted.has(TRACKLET_STREAMS.futures) ? recipe.futureFrames : 0;
    const ahead = drive.fixes.slice(index, index + Math.max(TRAJECTORY_FRAMES, futureFrames));
    addTracklets(builder, (await drive.getTracklets()).tracklets, ahead, futureFrames);
  }
  return builder.getMessage();
}
