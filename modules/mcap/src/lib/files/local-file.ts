/** Files on disk. Node's modules are asked for at run time, so that bundlers never see them. */
import type {Stats} from 'node:fs';
import {XVIZError} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import {fileChanged, type SeekableFile} from './seekable-file.js';

/** The path that a location means, or null for a URL and in a runtime with no disk. */
export function toPath(location: string): string | null {
  if (typeof globalThis.process?.getBuiltinModule !== 'function') return null;
  if (location.startsWith('file:')) {
    return process.getBuiltinModule('node:url').fileURLToPath(location);
  }
  const hasScheme = /^[a-z][a-z\d+.-]+:\/\/|^(?:blob|data):/i.test(location);
  return hasScheme ? null : process.getBuiltinModule('node:path').resolve(location);
}

const identify = ({ino, size, mtimeMs}: Stats): string => [ino, size, mtimeMs].join();

/** No descriptor stays open between reads, so a source that is never closed holds none. */
export async function openLocalFile(path: string): Promise<SeekableFile> {
  const fs = process.getBuiltinModule('node:fs').promises;
  const name = process.getBuiltinModule('node:path').basename(path);
  const failWith = (ifMissing: XVIZError) => (cause: NodeJS.ErrnoException) => {
    if (cause.code === 'ENOENT' || cause.code === 'ENOTDIR') throw ifMissing;
    throw new XVIZError('unreadable', `cannot read ${path}: ${describeError(cause)}`, {cause});
  };
  const missing = new XVIZError('not-found', `there is no file at ${path}`);
  const opened = await fs.stat(path).catch(failWith(missing));
  if (!opened.isFile()) throw missing;

  async function read(offset: number, length: number): Promise<Uint8Array | null> {
    const handle = await fs.open(path);
    try {
      // Not zeroed, since it is either filled or thrown away.
      const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
      for (let at = 0; at < length; ) {
        const {bytesRead} = await handle.read(bytes, at, length - at, offset + at);
        if (bytesRead === 0) return null;
        at += bytesRead;
      }
      return identify(await handle.stat()) === identify(opened) ? bytes : null;
    } finally {
      await handle.close();
    }
  }

  return {
    name,
    size: opened.size,
    async read(offset, length) {
      const bytes = await read(offset, length).catch(cause => failWith(fileChanged(name))(cause));
      if (!bytes) throw fileChanged(name);
      return bytes;
    }
  };
}
