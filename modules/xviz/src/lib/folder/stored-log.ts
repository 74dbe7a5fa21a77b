import type {XVIZMessage, XVIZMetadata} from '../../types/protocol.js';
import type {SourceEntry, SourceRequest} from '../../types/source.js';
import type {Limits} from '../limits.js';
import {INDEX_TYPE} from '../message/identify-message.js';
import {getContents, type MessageSummary, summarizeMessage} from '../message/summarize-message.js';
import {XVIZError} from '../xviz-error.js';
import {type Frame, selectHistory} from './frame-list.js';

export type StoredLogOptions = {
  limits: Limits;
  /** How many frames are fetched ahead. */
  prefetch: number;
  /** Aborts when the log is closed. */
  signal?: AbortSignal;
};

/** A frame folder, or one file of messages back to back. `XVIZFileSource` fronts either. */
export type StoredLog = {
  /** The entry that should be the metadata, as it is stored. It may turn out to be unreadable. */
  getHead(): Promise<SourceEntry | null>;
  /** With no index, this reads the whole log once. */
  getFrames(): Promise<readonly Frame[]>;
  /** Given `frames`, from `getFrames`, it reads just those. */
  read(request: SourceRequest, frames?: readonly Frame[]): AsyncIterable<SourceEntry>;
};

/** Null for an unreadable message, which is left for the loader to explain. */
export function trySummarize(
  message: XVIZMessage,
  limits?: Partial<Limits>
): MessageSummary | null {
  try {
    return summarizeMessage(message, limits);
  } catch {
    return null;
  }
}

/** Whether a log's first message is its metadata or index, or unreadable and so perhaps that. */
export const isHead = (summary: MessageSummary | null): boolean =>
  !summary || summary.type === 'xviz/metadata' || summary.type === INDEX_TYPE;

export function describeFrame(name: string, summary: MessageSummary | null): Frame {
  if (!summary?.update) return {name};
  const {start, end} = summary.update;
  return {name, start, end, contents: getContents(summary.update)};
}

export function readMetadata(head: SourceEntry | null, limits: Limits): XVIZMetadata | null {
  if (!head) return null;
  try {
    const {type, data} = summarizeMessage(head.message, limits);
    return type === 'xviz/metadata' ? (data as XVIZMetadata) : null;
  } catch (cause) {
    if (!(cause instanceof XVIZError)) throw cause;
    throw new XVIZError('bad-metadata', `${head.name}: ${cause.message}`, {cause});
  }
}

/** Keeps what `load` gives, but not a failure, so that a later call tries again. */
export function once<T>(load: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | null = null;
  return () => {
    result ??= load().catch(error => {
      result = null;
      throw error;
    });
    return result;
  };
}

/** `XVIZSource.readHistory`, for a stored log. */
export async function readStoredHistory(
  log: StoredLog,
  time: number,
  request: SourceRequest
): Promise<AsyncIterable<SourceEntry> | null> {
  const frames = selectHistory(await log.getFrames(), time, request);
  return frames && log.read(request, frames);
}
