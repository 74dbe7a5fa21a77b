import {readdir, realpath} from 'node:fs/promises';
import {dirname, join, sep} from 'node:path';
import {XVIZError} from '@xviz-loaders/xviz';

export const isInside = (path: string, folder: string): boolean =>
  path.startsWith(join(folder, sep));

/** Refuses a KITTI drive, given by its real path, in which a symbolic link leads elsewhere. */
export async function checkDriveLinks(drive: string): Promise<void> {
  const {isKITTIDrive} = await import('@xviz-loaders/kitti');
  // A folder of drives does not open, and may be huge.
  if (!(await isKITTIDrive(drive))) return;

  // KITTI keeps a day's calibration beside its drives.
  const day = dirname(drive);
  for (const name of await readdir(day).catch(() => [])) {
    if (/^calib_.*\.txt$/.test(name)) await checkLink(join(day, name), day);
  }
  const folders = [drive];
  for (const folder of folders) {
    for (const entry of await readdir(folder, {withFileTypes: true})) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else if (entry.isSymbolicLink()) await checkLink(join(folder, entry.name), drive);
    }
  }
}

async function checkLink(path: string, folder: string): Promise<void> {
  const real = await realpath(path).catch(() => null);
  if (real && isInside(real, folder)) return;
  throw new XVIZError('outside-folder', `${path} is a link that leads out of ${folder}`);
}
