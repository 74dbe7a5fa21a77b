import {join} from 'node:path';
import {pathToFileURL} from 'node:url';
import {INDEX_NAME} from './lib/folder/frame-fetcher.js';
import {isLocal, localFolder, locate} from './lib/folder/local-folder.js';

/**
 * A `fetch` for Node that also reads paths, `file:` URLs and Blobs. A folder stands for its index.
 *
 * @example
 * await loadInBatches('./drive', XVIZLoader, {core: {fetch: fetchLocal}});
 */
export async function fetchLocal(
  input: string | URL | Blob,
  init?: RequestInit
): Promise<Response> {
  if (input instanceof Blob) return new Response(input);
  const location = String(input);
  if (!isLocal(location)) return fetch(location, init);
  init?.signal?.throwIfAborted();

  const place = await locate(location);
  const name = place?.name ?? INDEX_NAME;
  const file = place && (await localFolder(place.folder, true).open(name));
  const response = file
    ? new Response(toStream(file.chunks), {headers: {'content-length': String(file.size)}})
    : new Response(null, {status: 404, statusText: 'No such file'});
  // The loader finds an index's frames from this.
  const url = place ? pathToFileURL(join(place.folder, name)).href : location;
  return Object.defineProperty(response, 'url', {value: url});
}

/** Opens the file only when the body is read, so that an unread response holds nothing. */
function toStream(open: () => AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  let chunks: AsyncIterator<Uint8Array> | undefined;
  return new ReadableStream(
    {
      async pull(controller) {
        chunks ??= open()[Symbol.asyncIterator]();
        const {done, value} = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(new Uint8Array(value.buffer, value.byteOffset, value.length));
      },
      async cancel() {
        await chunks?.return?.();
      }
    },
    {highWaterMark: 0}
  );
}
