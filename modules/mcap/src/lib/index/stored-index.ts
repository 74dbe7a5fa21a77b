/** The `xviz/index` attachment: gzipped JSON, in columns so that it compresses well. */
import {type UpdateType, XVIZError} from '@xviz-loaders/xviz';
import {concatBytes, isRecord, readStream} from '@xviz-loaders/xviz/internal';
import {checkVersion} from '../layout.js';

/** A step from the time before, or in brackets the time itself, where a step would be inexact. */
export type StoredTime = number | [number];

/** docs/mcap.md describes each field. */
export type StoredIndex = {
  version: number;
  position: number;
  compression: string[];
  channels: [id: number, messageEncoding: string][];
  streams: string[];
  kinds: [updateType: UpdateType, streams: number[], links?: number[], linksOnly?: number[]][];
  chunks: {gaps: number[]; lengths: number[]; crcs: number[]; counts: number[]};
  messages: {kinds: number[]; starts: StoredTime[]; ends: StoredTime[]};
  metadata: number;
  copies: [message: number, offset: number, length: number, crc: number][];
};

/** In `messages.kinds`, a message with no timestamp. In `metadata`, a log with none. */
export const NONE = -1;

/** A double tells Unix times this far apart, so their steps are short whole numbers. */
const STEP_SECONDS = 2 ** -22;

export function storeTime(time: number, before: number): StoredTime {
  const step = (time - before) / STEP_SECONDS;
  return restoreTime(step, before) === time ? step : [time];
}

export const restoreTime = (stored: StoredTime, before: number): number =>
  Array.isArray(stored) ? stored[0] : before + stored * STEP_SECONDS;

export function encodeIndex(index: StoredIndex): Promise<Uint8Array> {
  return pipe(JSON.stringify(index), new CompressionStream('gzip'), Infinity);
}

/** Checks the version. `expandIndex` checks the rest. */
export async function decodeIndex(bytes: Uint8Array, maxBytes: number): Promise<StoredIndex> {
  let index: unknown;
  try {
    const text = await pipe(bytes as BlobPart, new DecompressionStream('gzip'), maxBytes);
    index = JSON.parse(new TextDecoder().decode(text));
  } catch (cause) {
    if (cause instanceof XVIZError) throw cause;
  }
  if (!isRecord(index)) throw new XVIZError('malformed', 'it is not gzipped JSON');
  checkVersion(index.version);
  return index as StoredIndex;
}

async function pipe(input: BlobPart, through: GenericTransformStream, maxBytes: number) {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of readStream(new Blob([input]).stream().pipeThrough(through))) {
    size += part.length;
    if (size > maxBytes) {
      throw new XVIZError(
        'limit',
        `the index inflates past the limit of ${maxBytes} (maxMessageBytes)`
      );
    }
    parts.push(part);
  }
  return concatBytes(parts);
}
