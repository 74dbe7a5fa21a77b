/** Chooses the source for a location. */
import {XVIZLiveSource} from '@xviz-loaders/live-source';
import {
  XVIZError,
  XVIZFileSource,
  type XVIZFileSourceOptions,
  type XVIZLoaderOptions,
  type XVIZSource
} from '@xviz-loaders/xviz';
import {concatBytes, readStream, resolveLimits} from '@xviz-loaders/xviz/internal';
import type {LogLocation} from '../types.js';
import type {Settings} from './settings.js';

type Fetch = XVIZFileSourceOptions['fetch'];
/** A location that has been checked. Files are copied, because a FileList empties after its event. */
export type Place = string | Blob | File[];

const HEAD_BYTES = 64;
const MCAP_MAGIC = [0x89, 0x4d, 0x43, 0x41, 0x50];

export function toPlace(location: LogLocation): Place {
  if (location && (typeof location === 'string' || location instanceof URL)) return `${location}`;
  if (isBlob(location)) return location;
  const files = location?.length ? Array.from(location as ArrayLike<File>) : [];
  if (files.length > 0 && files.every(isBlob)) return files.length === 1 ? files[0] : files;
  throw new XVIZError('bad-argument', 'A player takes a URL, a path, Files or an XVIZSource');
}

export async function openSource(
  place: Place,
  {sources, loadOptions}: Settings,
  signal: AbortSignal
): Promise<XVIZSource> {
  const limits = resolveLimits(loadOptions.xviz ?? {});
  if (isSocket(place)) return new XVIZLiveSource(place as string, {...limits, keepOpen: true});

  const options = {...limits, fetch: toFetch(loadOptions), prefetch: loadOptions.xviz?.prefetch};
  if (sources.length > 0 && !Array.isArray(place)) {
    const head = await readHead(place, options.fetch, signal);
    const extension = getExtension(place);
    const Source = sources.find(type =>
      head && type.test ? type.test(head) : type.extensions?.includes(extension)
    );
    if (Source) return new Source(place, options);
  }
  return new XVIZFileSource(place, options);
}

/** The error for a place that did not open because it holds an MCAP file, or else null. */
export async function explainMCAP(
  place: Place,
  {loadOptions}: Settings,
  signal: AbortSignal
): Promise<XVIZError | null> {
  if (isSocket(place) || Array.isArray(place)) return null;
  const head = await readHead(place, toFetch(loadOptions), signal);
  if (!MCAP_MAGIC.every((byte, index) => head?.[index] === byte)) return null;
  const words =
    "this is an MCAP file: import {MCAPSource} from '@xviz-loaders/mcap' " +
    'and pass the option `sources: [MCAPSource]`';
  return new XVIZError('missing-source', words);
}

const isBlob = (value: unknown): value is Blob =>
  typeof (value as Blob | null)?.arrayBuffer === 'function';

const isSocket = (place: Place): boolean => typeof place === 'string' && /^wss?:/i.test(place);

const getName = (place: string | Blob): string =>
  typeof place === 'string' ? place.replace(/[?#].*/, '') : ((place as File).name ?? '');

const getExtension = (place: string | Blob): string =>
  /\.(\w+)$/.exec(getName(place))?.[1].toLowerCase() ?? '';

/** To loaders.gl, `fetch` is either a function or the options for one. */
export function toFetch(loadOptions: XVIZLoaderOptions): Fetch {
  const given = (loadOptions.core?.fetch ?? loadOptions.fetch) as Fetch | RequestInit | null;
  if (!given || typeof given === 'function') return given ?? undefined;
  // A signal alone is the player's to follow, and must not keep a path from being read from disk.
  if (Object.keys(given).every(key => key === 'signal')) return undefined;
  return (url, init) => {
    const headers = new Headers(given.headers);
    for (const [name, value] of new Headers(init?.headers)) headers.set(name, value);
    return fetch(url, {...given, ...init, headers});
  };
}

/** The first bytes of a file. Null for a folder, and on any failure, which the source will explain. */
async function readHead(
  place: string | Blob,
  get: Fetch,
  signal: AbortSignal
): Promise<Uint8Array | null> {
  try {
    if (isBlob(place)) return new Uint8Array(await place.slice(0, HEAD_BYTES).arrayBuffer());
    if (/\/(0-frame\.json)?$/.test(getName(place))) return null;
    const fs = globalThis.process?.getBuiltinModule?.('node:fs');
    if (fs && !get && !/^(?!file:)[a-z][a-z\d+.-]+:/i.test(place)) {
      const path = place.startsWith('file:') ? new URL(place) : place;
      return await takeHead(fs.createReadStream(path, {end: HEAD_BYTES - 1}));
    }
    const headers = {range: `bytes=0-${HEAD_BYTES - 1}`};
    const response = await (get ?? fetch)(place, {headers, signal});
    const head = await takeHead(readStream(response.body));
    return response.ok ? head : null;
  } catch {
    return null;
  }
}

/** Stops early, because a host may ignore the range and send the whole file. */
async function takeHead(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  let head: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    head = concatBytes([head, chunk.subarray(0, HEAD_BYTES - head.length)]);
    if (head.length === HEAD_BYTES) break;
  }
  return head;
}
