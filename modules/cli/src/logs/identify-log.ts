/** The one place that tells what kind of log a location holds. */
import {createReadStream} from 'node:fs';
import {readdir, stat} from 'node:fs/promises';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {XVIZError} from '@xviz-loaders/xviz';
import {concatBytes, readStream} from '@xviz-loaders/xviz/internal';
import {isSocketURL} from '../parse-values.js';

export type Log = {
  /** 'messages' is a frame folder, or one file of messages. */
  kind: 'messages' | 'mcap' | 'kitti' | 'socket' | 'simulated';
  /** A path if `isLocal`, and otherwise a URL. */
  location: string;
  isLocal: boolean;
};

export const SIMULATED_DRIVE: Log = {kind: 'simulated', location: '', isLocal: false};
export const INDEX_NAME = '0-frame.json';
export const FRAME_NAME = /^\d+-frame\.(?:glb|json|pbe)$/;

const MAGIC_BYTES = 8;

/** Whatever is wrong with a log itself is left for its source to explain. */
export async function identifyLog(location: string, signal?: AbortSignal): Promise<Log> {
  const [, scheme] = /^([a-z][a-z\d+.-]+):\/\//i.exec(location) ?? [];
  if (scheme && !/^((http|ws)s?|file)$/i.test(scheme)) {
    throw new XVIZError('unsupported', `cannot read a log from a ${scheme}:// URL`);
  }
  if (scheme && !URL.canParse(location)) {
    throw new XVIZError('bad-url', `${location.replace(/[?#].*/s, '')} is not a valid URL`);
  }
  if (isSocketURL(location)) return {kind: 'socket', location, isLocal: false};
  if (/^https?$/i.test(scheme)) {
    const kind = (await isRemoteMCAP(new URL(location), signal)) ? 'mcap' : 'messages';
    return {kind, location, isLocal: false};
  }

  const path = scheme ? fileURLToPath(location) : location;
  // A name such as `run:2` is a path here, and would be a URL to a source.
  const safePath = /^[^/\\]{2,}:/.test(path) ? `./${path}` : path;
  return {kind: await identifyPath(path), location: safePath, isLocal: true};
}

async function identifyPath(path: string): Promise<Log['kind']> {
  const info = await stat(path).catch(() => null);
  if (!info) return 'messages';
  if (info.isDirectory()) return (await holdsDrive(path)) ? 'kitti' : 'messages';
  if (!info.isFile()) {
    throw new XVIZError('unsupported', `${path} is a pipe or a device; save it to a file first`);
  }
  return (await isMCAP(createReadStream(path, {end: MAGIC_BYTES - 1}))) ? 'mcap' : 'messages';
}

async function isRemoteMCAP(url: URL, signal?: AbortSignal): Promise<boolean> {
  if (url.pathname.endsWith('/') || url.pathname.endsWith(`/${INDEX_NAME}`)) return false;
  const headers = {range: `bytes=0-${MAGIC_BYTES - 1}`};
  const response = await fetch(url, {headers, signal}).catch(() => null);
  if (response?.ok) return isMCAP(readStream(response.body));
  await response?.body?.cancel();
  // With no content to go by, the name picks the source that has the better words for the failure.
  return /\.mcap$/i.test(url.pathname);
}

/** Stops early, because a host may ignore the range and send the whole file. */
async function isMCAP(chunks: AsyncIterable<Uint8Array>): Promise<boolean> {
  let head: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    head = concatBytes([head, chunk.subarray(0, MAGIC_BYTES)]);
    if (head.length >= MAGIC_BYTES) break;
  }
  return (await import('@xviz-loaders/mcap')).MCAPSource.test(head);
}

/** A day's folder of drives goes to `KITTISource` too, which names the drives to choose from. */
async function holdsDrive(path: string): Promise<boolean> {
  const names = await readdir(path);
  if (!names.includes('oxts') && names.some(name => FRAME_NAME.test(name))) return false;
  const {isKITTIDrive} = await import('@xviz-loaders/kitti');
  for (const name of ['', ...names]) if (await isKITTIDrive(join(path, name))) return true;
  return false;
}
