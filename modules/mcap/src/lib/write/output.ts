import {XVIZError} from '@xviz-loaders/xviz';
import {toPath} from '../files/local-file.js';

/** Takes a file's bytes in order. It may keep them: they are not used again. */
export type MCAPSink = {
  write(bytes: Uint8Array<ArrayBuffer>): unknown;
  close?(): unknown;
};

/** A path or `file:` URL in Node, a web stream, or a sink of your own. */
export type MCAPTarget = string | URL | WritableStream<Uint8Array<ArrayBuffer>> | MCAPSink;

export async function openOutput(target: MCAPTarget, overwrite: boolean): Promise<MCAPSink> {
  if (typeof target !== 'string' && !(target instanceof URL)) {
    return 'getWriter' in target ? target.getWriter() : target;
  }
  const path = toPath(String(target));
  if (!path)
    throw new XVIZError(
      'bad-option',
      `cannot write to ${target}: give a path in Node, or a stream`
    );
  const fs = process.getBuiltinModule('node:fs').promises;
  await fs.mkdir(process.getBuiltinModule('node:path').dirname(path), {recursive: true});
  const handle = await fs.open(path, overwrite ? 'w' : 'wx').catch(cause => {
    if (cause.code !== 'EEXIST') throw cause;
    throw new XVIZError('exists', `${path} exists already; set overwrite to replace it`, {cause});
  });
  // Nothing is buffered in the process, so what was written outlives it.
  return {write: bytes => handle.writeFile(bytes), close: () => handle.close()};
}
