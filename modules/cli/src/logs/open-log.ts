/** The one place that tells what kind of log a location holds. */
import {readdir, stat} from 'node:fs/promises';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {XVIZError, XVIZFileSource, type XVIZSource} from '@xviz-loaders/xviz';

export async function openLog(location: string): Promise<XVIZSource> {
  const [, scheme] = /^([a-z][a-z\d+.-]+):\/\//i.exec(location) ?? [];
  if (/^https?$/i.test(scheme)) return new XVIZFileSource(location);
  if (scheme && scheme !== 'file') {
    throw new XVIZError('unsupported', `cannot read a log from a ${scheme}:// URL`);
  }

  const path = scheme ? fileURLToPath(location) : location;
  const info = await stat(path).catch(() => null);
  if (info && !info.isFile() && !info.isDirectory()) {
    throw new XVIZError('unsupported', `${path} is a pipe or a device; save it to a file first`);
  }
  const drive = info?.isDirectory() && (await openDrive(path));
  if (drive) return drive;
  // A name such as `run:2` is a path here, and would be a URL to the source.
  return new XVIZFileSource(/^[^/\\]{2,}:/.test(path) ? `./${path}` : path);
}

/** Opens a log for `use`, and closes it afterwards or when the signal aborts. */
export async function withLog<T>(
  location: string,
  signal: AbortSignal,
  use: (source: XVIZSource) => Promise<T>
): Promise<T> {
  const source = await openLog(location);
  const close = (): Promise<void> => source.close();
  signal.addEventListener('abort', close);
  try {
    signal.throwIfAborted();
    return await use(source);
  } finally {
    signal.removeEventListener('abort', close);
    await close();
  }
}

/** A day's folder of drives goes to `KITTISource` too, which names the drives to choose from. */
async function openDrive(path: string): Promise<XVIZSource | null> {
  const names = await readdir(path);
  if (!names.includes('oxts') && names.some(name => /^\d+-frame\./.test(name))) return null;
  const {isKITTIDrive, KITTISource} = await import('@xviz-loaders/kitti');
  for (const name of ['', ...names]) {
    if (await isKITTIDrive(join(path, name))) return new KITTISource(path);
  }
  return null;
}
