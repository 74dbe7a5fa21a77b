import {readdir, realpath} from 'node:fs/promises';
import {join} from 'node:path';
import {XVIZError} from '@xviz-loaders/xviz';
import {isInside} from './drive-links.js';
import {FRAME_NAME, type Log} from './identify-log.js';
import {isMCAPName} from './open-output.js';

/** Refuses an output that would replace any file of the input, however either is spelled. */
export async function protectInput({kind, location, isLocal}: Log, out: string): Promise<void> {
  const replaced = isLocal ? await listRealPaths(out) : [];
  if (replaced.length === 0) return;
  const input = new Set(await listRealPaths(location));
  const [root] = input;
  // Frames beside a drive's own files harm nothing, but a folder in place of one of them does.
  const isInDrive = kind === 'kitti' && !isMCAPName(out) && isInside(replaced[0], root);
  const isDriveFile = isInDrive && !(await readdir(out).catch(() => null));
  if (isDriveFile || replaced.some(path => input.has(path))) {
    throw new XVIZError('same-file', `writing ${out} would replace the input; give another name`);
  }
}

/** A path itself and, if it is a folder, its frames. Empty when nothing is there. */
async function listRealPaths(path: string): Promise<string[]> {
  const names = (await readdir(path).catch(() => [])).filter(name => FRAME_NAME.test(name));
  const paths = [path, ...names.map(name => join(path, name))];
  return (await Promise.all(paths.map(each => realpath(each).catch(() => [])))).flat();
}
