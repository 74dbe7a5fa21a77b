import {XVIZError} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';

/** All that a source needs of the place where its file is stored. */
export type SeekableFile = {
  /** For messages to people. It holds no query string, which may be a secret. */
  name: string;
  size: number;
  /** True once a host has answered a range request with the whole file. */
  ignoresRange?: boolean;
  /** Exactly these bytes of the file as it was when opened, or a `file-changed` error. */
  read(offset: number, length: number, signal: AbortSignal): Promise<Uint8Array>;
};

/** How much of the end is read first. It holds all that leads to the index. */
export const TAIL_BYTES = 4096;

export const fileChanged = (name: string): XVIZError =>
  new XVIZError('file-changed', `${name} changed while it was being read; open it again`);

export function openBlob(blob: Blob, name = (blob as File).name ?? 'the file'): SeekableFile {
  return {
    name,
    size: blob.size,
    async read(offset, length) {
      try {
        return new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer());
      } catch (cause) {
        // This is how a File says that it is no longer what was picked.
        if (/^Not(Readable|Found)Error$/.test((cause as Error).name)) throw fileChanged(name);
        throw new XVIZError('unreadable', `cannot read ${name}: ${describeError(cause)}`, {cause});
      }
    }
  };
}
