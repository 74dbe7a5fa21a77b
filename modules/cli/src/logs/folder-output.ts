import {mkdir, readdir, rename, rm, stat, writeFile} from 'node:fs/promises';
import {dirname, join, resolve} from 'node:path';
import {XVIZError, XVIZLogWriter} from '@xviz-loaders/xviz';
import {DRAFT_PREFIX, getDraftPath} from './draft.js';
import {FRAME_NAME, INDEX_NAME} from './identify-log.js';
import type {Output, OutputOptions} from './open-output.js';
import {VerbatimWriter} from './verbatim-writer.js';

/** A folder with no index opens as a log. With this for an index, it gives the reason instead. */
const UNFINISHED = 'unfinished: xviz was stopped while it wrote this log\n';

/** A frame folder that is written in a hidden draft, and moved into place when it is whole. */
export async function openFolderOutput(location: string, options: OutputOptions): Promise<Output> {
  const target = resolve(location);
  const existing = await stat(target).catch(() => null);
  const isFolder = existing?.isDirectory() ?? false;
  const isEmpty = isFolder && (await readdir(target)).every(name => name.startsWith(DRAFT_PREFIX));
  if (existing && !isEmpty && !options.force) {
    throw new XVIZError('exists', `${location} already exists; add --force to replace it`);
  }
  if (existing && !isFolder && !existing.isFile()) {
    throw new XVIZError('unwritable', `${location} is a pipe or a device, and a log is a folder`);
  }

  // An existing folder may be a mount point, a link, or the only place that can be written.
  const draft = getDraftPath(isFolder ? target : dirname(target));
  await mkdir(draft, {recursive: true}).catch(cause => {
    throw new XVIZError('unwritable', `cannot write ${location}: ${cause.message}`, {cause});
  });
  await writeFile(join(draft, INDEX_NAME), UNFINISHED);
  const {format, onDiagnostic} = options;
  const store = (name: string, content: Uint8Array | string): Promise<void> =>
    writeFile(join(draft, name), content);
  const writer = format
    ? new XVIZLogWriter(store, {format, onDiagnostic})
    : new VerbatimWriter(store);

  return {
    write: message => writer.write(message),
    async commit() {
      await writer.close();
      if (isFolder) return replaceFrames(draft, target);
      if (existing) await rm(target);
      await rename(draft, target);
    },
    discard: () => rm(draft, {recursive: true, force: true})
  };
}

/** Only a log's own files are replaced: `--force` on the wrong folder must not empty it. */
async function replaceFrames(draft: string, target: string): Promise<void> {
  const listFrames = async (folder: string): Promise<string[]> =>
    (await readdir(folder)).filter(name => FRAME_NAME.test(name) && name !== INDEX_NAME);

  // The old index may be a link, which writing would follow.
  await writeFile(join(draft, 'unfinished'), UNFINISHED);
  await rename(join(draft, 'unfinished'), join(target, INDEX_NAME));
  for (const name of await listFrames(target)) await rm(join(target, name));
  for (const name of [...(await listFrames(draft)), INDEX_NAME]) {
    await rename(join(draft, name), join(target, name));
  }
}
