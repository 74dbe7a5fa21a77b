import {rename, rm, stat} from 'node:fs/promises';
import {dirname, resolve} from 'node:path';
import {XVIZMCAPWriter} from '@xviz-loaders/mcap';
import {XVIZError, type XVIZMetadata} from '@xviz-loaders/xviz';
import {encodeMessage, getMessageFormat, summarizeMessage} from '@xviz-loaders/xviz/internal';
import {getDraftPath} from './draft.js';
import type {Output, OutputOptions} from './open-output.js';

/** Leaves most of the second that a killed recorder may lose to a slow disk or a busy machine. */
const RECORDING_FLUSH_MS = 250;

/** An MCAP file that is written as a hidden draft, and then moved into place. */
export async function openMCAPOutput(location: string, options: OutputOptions): Promise<Output> {
  const {format, compression, force, isRecording, onDiagnostic} = options;
  const target = resolve(location);
  const existing = await stat(target).catch(() => null);
  if (existing && !existing.isFile()) {
    throw new XVIZError('unwritable', `${location} is there already, and is not a file`);
  }
  if (existing && !force) {
    throw new XVIZError('exists', `${location} already exists; add --force to replace it`);
  }

  const draft = getDraftPath(dirname(target));
  // With no timer, the same log always gives the same file.
  const flushIntervalMs = isRecording ? RECORDING_FLUSH_MS : Infinity;
  const writer = new XVIZMCAPWriter(draft, {compression, flushIntervalMs, onDiagnostic});
  await writer.flush();
  let metadata: XVIZMetadata | null = null;
  let isInPlace = false;
  const moveIntoPlace = async (): Promise<void> => {
    if (!isInPlace) await rename(draft, target);
    isInPlace = true;
  };

  return {
    async write(message) {
      const {type, data, update} = summarizeMessage(message);
      if (type === 'xviz/metadata') metadata = data as XVIZMetadata;
      const isKept = !format || getMessageFormat(message) === format;
      await writer.write(
        isKept ? message : encodeMessage(message, format, {onDiagnostic, metadata})
      );
      // From its first frame on, a recording is where the user will look for it after a kill.
      if (isRecording && update && !isInPlace) await writer.flush().then(moveIntoPlace);
    },
    commit: () => writer.close().then(moveIntoPlace),
    async discard() {
      // A failure to write has been told already.
      await writer.close().catch(() => {});
      await rm(draft, {force: true});
    }
  };
}
