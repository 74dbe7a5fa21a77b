import {basename, join, resolve} from 'node:path';
import {type Diagnostic, XVIZError} from '@xviz-loaders/xviz';
import {describeError, once} from '@xviz-loaders/xviz/internal';
import {isKITTIDrive, listFolder} from './drive-folder.js';
import {type Fix, readFixes} from './read-oxts.js';
import {readTracklets, TRACKLET_FILE, type Tracklet} from './read-tracklets.js';
import {openCamera, openLidar, type Sensor} from './sensors.js';
import {TRACKLET_STREAMS} from './streams.js';

/** What is known of a drive without reading a scan or an image. */
export type Drive = {
  root: string;
  name: string;
  fixes: Fix[];
  lidar: Sensor;
  cameras: Sensor[];
  hasTracklets: boolean;
  /** What is missing or damaged in the drive as a whole. */
  notices: Diagnostic[];
  /** Parses the XML at first use. */
  getTracklets(): Promise<{tracklets: Tracklet[]; notices: Diagnostic[]}>;
};

/** The GPS unit runs at 100 Hz in an unsynced drive, and every sensor at 10 Hz in a synced one. */
const SHORTEST_SYNCED_STEP = 0.03;

async function describeNoDrive(root: string): Promise<XVIZError> {
  const names = await listFolder(root);
  const found = await Promise.all(names.map(name => isKITTIDrive(join(root, name))));
  const drives = names.filter((_, index) => found[index]);
  const reason =
    drives.length > 0
      ? `it holds drives, so name one of them: ${drives.slice(0, 3).join(', ')}`
      : names.length > 0
        ? 'it has no oxts/data folder'
        : 'there is no such folder, or it is empty';
  return new XVIZError('not-kitti', `${root} is no raw KITTI drive: ${reason}`);
}

function checkSynced(root: string, fixes: Fix[]): void {
  const steps = fixes.slice(1).map((fix, index) => fix.time - fixes[index].time);
  if (steps.sort((a, b) => a - b)[steps.length >> 1] < SHORTEST_SYNCED_STEP) {
    throw new XVIZError('unsupported', `${root} is an unsynced drive; use its "_sync" download`);
  }
}

function describeGaps({folder, stream, noun, files}: Sensor, fixes: Fix[]): Diagnostic[] {
  const missing = fixes.filter(({frame}) => !files.has(frame)).length;
  if (missing === 0) return [];
  const message = `${folder}: ${missing} of ${fixes.length} ${noun} are missing; those frames have none`;
  return [{code: 'missing-data', message, stream}];
}

async function readDrive(root: string, cameraNames?: readonly string[]): Promise<Drive> {
  if (!(await isKITTIDrive(root))) throw await describeNoDrive(root);
  const notices: Diagnostic[] = [];
  const fixes = await readFixes(root, notice => notices.push(notice));
  if (fixes.length === 0) {
    throw new XVIZError('malformed', `${root} has no readable frame: ${notices[0]?.message}`);
  }
  checkSynced(root, fixes);

  const names = await listFolder(root);
  const lidar = await openLidar(root);
  const folders = new Set(cameraNames ?? names.filter(name => /^image_\d+$/.test(name)));
  const cameras = await Promise.all([...folders].map(folder => openCamera(root, folder)));
  notices.push(...[lidar, ...cameras].flatMap(sensor => describeGaps(sensor, fixes)));
  if (!cameraNames && cameras.length === 0) {
    notices.push({
      code: 'missing-data',
      message: 'image_00 to image_03 are missing; there are no images'
    });
  }
  const hasTracklets = names.includes(TRACKLET_FILE);
  if (!hasTracklets) {
    const message = `${TRACKLET_FILE} is missing; there are no objects`;
    notices.push({code: 'missing-data', message, stream: TRACKLET_STREAMS.boxes});
  }
  const getTracklets = once(async () => {
    const found: Diagnostic[] = [];
    const tracklets = await readTracklets(root, notice =>
      found.push({...notice, stream: TRACKLET_STREAMS.boxes})
    );
    return {tracklets, notices: found};
  });
  const name = basename(resolve(root));
  return {root, name, fixes, lidar, cameras, hasTracklets, notices, getTracklets};
}

export async function openDrive(root: string, cameraNames?: readonly string[]): Promise<Drive> {
  try {
    return await readDrive(root, cameraNames);
  } catch (cause) {
    throw cause instanceof XVIZError
      ? cause
      : new XVIZError('unreadable', describeError(cause), {cause});
  }
}
