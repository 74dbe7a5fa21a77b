/** Which files on disk are a log's own, for the viewer to fetch as they are. */
import {readFile, realpath, stat} from 'node:fs/promises';
import {basename, join, resolve} from 'node:path';
import {isInside} from '../logs/drive-links.js';
import {FRAME_NAME, INDEX_NAME, type Log} from '../logs/identify-log.js';

export type LogFiles = {
  isFolder: boolean;
  /** The real path of a file of the folder, or for '' of the one file. Null for all else. */
  locate(name: string): Promise<string | null>;
};

/** What the viewer calls the log, fit to be one segment of a URL. */
export function getLogName({location, isLocal}: Log): string {
  const path = isLocal ? resolve(location) : (tryDecode(new URL(location).pathname) ?? '');
  const name = basename(path.replace(/[/\\]0-frame\.json$/, '/'));
  return name.replace(/^\.+|[\\\p{Cc}]/gu, '') || 'log';
}

/** Null when its escapes are broken. */
export function tryDecode(text: string): string | null {
  try {
    return decodeURIComponent(text);
  } catch {
    return null;
  }
}

/** Null for a log that a page cannot read from plain files, and must be sent over a socket. */
export async function findLogFiles({kind, location, isLocal}: Log): Promise<LogFiles | null> {
  if (!isLocal || kind === 'kitti') return null;
  const root = await realpath(location);
  if ((await stat(root)).isFile()) {
    // A JSON file may be an index, whose frames lie around it.
    if (kind === 'messages' && /\.json$/i.test(root)) return null;
    return {isFolder: false, locate: async name => (name === '' ? root : null)};
  }
  if (!(await hasPlainIndex(root))) return null;
  return {
    isFolder: true,
    async locate(name) {
      const real = FRAME_NAME.test(name) && (await realpath(join(root, name)).catch(() => null));
      return real && isInside(real, root) ? real : null;
    }
  };
}

/** A page cannot list a folder, so it needs an index, and one that names nothing but frames. */
async function hasPlainIndex(folder: string): Promise<boolean> {
  try {
    const {timing} = JSON.parse(await readFile(join(folder, INDEX_NAME), 'utf8'));
    return timing.every(
      ([, , , name]: unknown[]) =>
        typeof name !== 'string' || FRAME_NAME.test(name) || FRAME_NAME.test(`${name}.glb`)
    );
  } catch {
    return false;
  }
}
