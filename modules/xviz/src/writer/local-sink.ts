/** Folders on disk. Node's modules are asked for at run time, so that bundlers never see them. */

import {FRAME_NAME, INDEX_NAME} from '../lib/folder/frame-fetcher.js';
import {isLocal} from '../lib/folder/local-folder.js';
import {once} from '../lib/folder/stored-log.js';
import {describeError, XVIZError} from '../lib/xviz-error.js';

/** Stores one file of a log: in a bucket, an archive, a `FileSystemDirectoryHandle`. */
export type XVIZFileSink = (name: string, bytes: Uint8Array) => unknown;

export function localSink(location: string, overwrite: boolean): XVIZFileSink {
  if (!isLocal(location)) {
    const words = `cannot write to ${location}: only Node can, and only to a path; give a function`;
    throw new XVIZError('bad-option', words);
  }
  const fs = process.getBuiltinModule('node:fs/promises');
  const path = process.getBuiltinModule('node:path');
  const {fileURLToPath} = process.getBuiltinModule('node:url');
  const root = location.startsWith('file:') ? fileURLToPath(location) : location;

  const prepare = once(async () => {
    await fs.mkdir(root, {recursive: true});
    // Sorted, the index is the first to go, so that half an old log never looks whole.
    const old = (await fs.readdir(root)).filter(name => FRAME_NAME.test(name)).sort();
    if (old.length > 0 && !overwrite) {
      throw new XVIZError('exists', `${root} already holds a log; set overwrite to replace it`);
    }
    for (const name of old) await fs.rm(path.join(root, name));
  });

  return async (name, bytes) => {
    const file = path.join(root, name);
    try {
      await prepare();
      await fs.writeFile(name === INDEX_NAME ? `${file}.partial` : file, bytes);
      if (name === INDEX_NAME) await fs.rename(`${file}.partial`, file);
    } catch (cause) {
      if (cause instanceof XVIZError) throw cause;
      throw new XVIZError('unwritable', `cannot write ${file}: ${describeError(cause)}`, {cause});
    }
  };
}
