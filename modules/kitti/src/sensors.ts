/** The sensors that store a file for each frame: the lidar and the cameras. */
import type {XVIZPrimitiveBuilder} from '@xviz-loaders/builder';
import {getImageType} from '@xviz-loaders/xviz/internal';
import {type FrameFiles, listFrames} from './drive-folder.js';
import {cameraStream, STREAMS} from './streams.js';

export type Sensor = {
  folder: string;
  stream: string;
  /** What its files are called in a notice. */
  noun: string;
  files: FrameFiles;
  /** Throws if the file is of no use, and calls `warn` if it is of some. */
  add(bytes: Uint8Array, getStream: () => XVIZPrimitiveBuilder, warn: Warn): void;
};

type Warn = (problem: string, outcome: string) => void;

/** x, y, z and reflectance, as little-endian floats. */
const POINT_BYTES = 16;

export async function openLidar(root: string): Promise<Sensor> {
  const folder = 'velodyne_points';
  const files = await listFrames(root, folder, 'bin');
  return {folder, stream: STREAMS.lidar, noun: 'scans', files, add: addScan};
}

export async function openCamera(root: string, folder: string): Promise<Sensor> {
  const files = await listFrames(root, folder, 'png');
  return {folder, stream: cameraStream(folder), noun: 'images', files, add: addImage};
}

function addScan(bytes: Uint8Array, getStream: () => XVIZPrimitiveBuilder, warn: Warn): void {
  const total = Math.floor(bytes.length / POINT_BYTES);
  if (total === 0) throw new Error('it holds no points');
  if (bytes.length % POINT_BYTES !== 0) {
    warn('it ends in the middle of a point', `the ${total} whole points were kept`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = new Float32Array(total * 3);
  const colors = new Uint8Array(total * 3);
  let length = 0;
  for (let offset = 0; offset < total * POINT_BYTES; offset += POINT_BYTES) {
    const x = view.getFloat32(offset, true);
    const y = view.getFloat32(offset + 4, true);
    const z = view.getFloat32(offset + 8, true);
    if (!Number.isFinite(x + y + z)) continue;
    // From slate blue for what is dull to white for road paint and signs.
    const shine = Math.min(1, Math.max(0, view.getFloat32(offset + 12, true) || 0));
    points[length] = x;
    colors[length++] = 60 + 195 * shine;
    points[length] = y;
    colors[length++] = 110 + 145 * shine;
    points[length] = z;
    colors[length++] = 170 + 85 * shine;
  }
  const lost = total - length / 3;
  if (lost > 0) warn(`${lost} of its points are not numbers`, 'the others were kept');
  getStream().points(points.subarray(0, length)).colors(colors.subarray(0, length));
}

function addImage(bytes: Uint8Array, getStream: () => XVIZPrimitiveBuilder): void {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (getImageType(bytes) !== 'image/png') throw new Error('it is no PNG image');
  if (file.lastIndexOf('IEND') < 24) throw new Error('the image is cut short');
  getStream().image(bytes).dimensions(file.readUInt32BE(16), file.readUInt32BE(20));
}
