/** Folders on disk. Node's modules are asked for at run time, so that bundlers never see them. */
import {toBytes} from '../bytes.js';
import {describeError, XVIZError} from '../xviz-error.js';
import type {Folder} from './folder.js';

const CHUNK_BYTES = 1024 * 1024;

const node = () => ({
  fs: process.getBuiltinModule('node:fs'),
  path: process.getBuiltinModule('node:path'),
  url: process.getBuiltinModule('node:url')
});

/** Whether this is a path or a `file:` URL, in a runtime that can read one. */
export function isLocal(location: string): boolean {
  const isRemote = /^[a-z][a-z\d+.-]+:/i.test(location) && !location.startsWith('file:');
  return !isRemote && typeof globalThis.process?.getBuiltinModule === 'function';
}

/** Splits a path into its folder and, unless it is a folder itself, its name. Null if missing. */
export async function locate(location: string): Promise<{folder: string; name?: string} | null> {
  const {fs, path, url} = node();
  const full = path.resolve(location.startsWith('file:') ? url.fileURLToPath(location) : location);
  const info = await fs.promises.stat(full).catch(nullIfMissing);
  if (!info) return null;
  return info.isDirectory()
    ? {folder: full}
    : {folder: path.dirname(full), name: path.basename(full)};
}

export function localFolder(root: string, followLinks: boolean): Folder {
  const {fs, path} = node();

  async function resolve(name: string): Promise<string> {
    const file = path.join(root, name);
    if (followLinks) return file;
    const [realRoot, real] = await Promise.all([root, file].map(at => fs.promises.realpath(at)));
    if (real.startsWith(path.join(realRoot, path.sep))) return real;
    throw new XVIZError('outside-folder', "it is a link to a file outside the log's folder");
  }

  return {
    label: root,
    list: () => fs.promises.readdir(root),
    async open(name, signal) {
      const file = await resolve(name).catch(nullIfMissing);
      const info = file && (await fs.promises.stat(file).catch(nullIfMissing));
      if (!file || !info || info.isDirectory()) return null;
      return {
        size: info.size,
        chunks: () => fs.createReadStream(file, {highWaterMark: CHUNK_BYTES}),
        bytes: async () =>
          toBytes(await fs.promises.readFile(file, {signal}).catch(unreadable)) as Uint8Array
      };
    }
  };
}

function nullIfMissing(error: NodeJS.ErrnoException): null {
  return error.code === 'ENOENT' || error.code === 'ENOTDIR' ? null : unreadable(error);
}

function unreadable(cause: Error): never {
  if (cause instanceof XVIZError || cause.name === 'AbortError') throw cause;
  throw new XVIZError('unreadable', describeError(cause), {cause});
}
