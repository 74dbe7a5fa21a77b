/** Works out, by content, what kind of log a location holds. */
import {INDEX_TYPE} from '../message/identify-message.js';
import {summarizeMessage} from '../message/summarize-message.js';
import type {UnknownRecord} from '../records.js';
import {describeError, XVIZError} from '../xviz-error.js';
import {droppedFolder} from './dropped-folder.js';
import {type Folder, readFile} from './folder.js';
import {FRAME_NAME, INDEX_NAME} from './frame-fetcher.js';
import {FrameFolder} from './frame-folder.js';
import {decodeName, type Fetch, httpFolder, splitURL} from './http-folder.js';
import {isLocal, localFolder, locate} from './local-folder.js';
import {MessageFile} from './message-file.js';
import type {StoredLog, StoredLogOptions} from './stored-log.js';

export type LogLocation = string | URL | Blob | ArrayLike<File>;

export type OpenOptions = StoredLogOptions & {fetch?: Fetch; followLinks: boolean};

export async function openLog(location: LogLocation, options: OpenOptions): Promise<StoredLog> {
  if (typeof location !== 'string' && !(location instanceof URL)) {
    return openDropped('length' in location ? Array.from(location) : [location], options);
  }
  const text = String(location);
  if (options.fetch || !isLocal(text)) return openRemote(text, options);

  const isIndex = splitURL(text).name === INDEX_NAME;
  const place = await locate(isIndex ? text.slice(0, -INDEX_NAME.length) : text);
  if (!place) throw new XVIZError('not-found', `there is no file or folder at ${text}`);
  const folder = localFolder(place.folder, options.followLinks);
  return place.name ? openFile(folder, place.name, options) : openFolder(folder, options);
}

async function openRemote(url: string, options: OpenOptions): Promise<StoredLog> {
  const get: Fetch = options.fetch ?? ((address, init) => fetch(address, init));
  // A bare origin has no path for a file name to be the end of.
  const full = url.replace(/^(https?:\/\/[^/?#]+)(?=$|[?#])/i, '$1/');
  const {base, name, query} = splitURL(full);
  try {
    if (name === '' || name === INDEX_NAME) return await openFolder(httpFolder(full, get), options);
    return await openFile(httpFolder(full, get), decodeName(name), options).catch(error => {
      if (!(error instanceof XVIZError) || error.code !== 'not-found') throw error;
      return openFolder(httpFolder(`${base}${name}/${query}`, get), options);
    });
  } catch (cause) {
    if (!(cause instanceof XVIZError) || cause.code !== 'fetch-failed') throw cause;
    throw new XVIZError(cause.code, `cannot fetch ${base}${name}: ${cause.message}`, {cause});
  }
}

function openDropped(blobs: Blob[], options: OpenOptions): Promise<StoredLog> {
  const files = new Map<string, Blob>();
  for (const blob of blobs) {
    const name = (blob as File).name ?? 'the file';
    if (files.has(name) && FRAME_NAME.test(name)) {
      throw new XVIZError('not-xviz', `the files hold several logs (${name} twice); give just one`);
    }
    files.set(name, blob);
  }
  const folder = droppedFolder(files);
  const [first] = files.keys();
  return files.size === 1 ? openFile(folder, first, options) : openFolder(folder, options);
}

async function openFile(folder: Folder, name: string, options: OpenOptions): Promise<StoredLog> {
  const file = new MessageFile(folder, name, options);
  const head = await file.getHead();
  if (!head) return file;
  try {
    const {type, data} = summarizeMessage(head.message, options.limits);
    return type === INDEX_TYPE ? new FrameFolder(folder, data as UnknownRecord, options) : file;
  } catch (error) {
    // Damage to the first message is no reason to give up the others.
    if (error instanceof XVIZError && error.code === 'malformed') return file;
    throw error;
  }
}

async function openFolder(folder: Folder, options: OpenOptions): Promise<StoredLog> {
  const index = await readIndex(folder, options);
  const log = new FrameFolder(folder, index, options);
  if (index || (await folder.list?.())?.some(name => FRAME_NAME.test(name))) return log;
  if (await log.getHead()) return log;
  for await (const _ of log.read({})) return log;
  const words = `there is no XVIZ log in ${folder.label}: no ${INDEX_NAME}, 1-frame or 2-frame`;
  throw new XVIZError('not-found', words);
}

async function readIndex(folder: Folder, options: OpenOptions): Promise<UnknownRecord | null> {
  const file = await folder.open(INDEX_NAME, options.signal);
  if (!file) return null;
  const bytes = await readFile(file, options.limits.maxMessageBytes);
  try {
    const {type, data} = summarizeMessage(bytes, options.limits);
    if (type === INDEX_TYPE) return data as UnknownRecord;
    throw new XVIZError('malformed', 'it is no index');
  } catch (cause) {
    const words = `${INDEX_NAME}: ${describeError(cause)}; without that file the frames still open`;
    throw new XVIZError(cause instanceof XVIZError ? cause.code : 'malformed', words, {cause});
  }
}
