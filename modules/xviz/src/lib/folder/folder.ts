/** All that a frame log needs of the place where it is stored. */
import {concatBytes} from '../bytes.js';
import {checkMessageSize} from '../limits.js';

export type StoredFile = {
  /** Bytes, where that is known before reading. */
  size: number | null;
  /** Reads the file. Leaving the loop early lets go of it. */
  chunks(): AsyncIterable<Uint8Array>;
  /** Given where reading in one piece is cheaper. */
  bytes?(): Promise<Uint8Array>;
};

export type Folder = {
  /** For messages to people. It holds no query string, which may be a secret. */
  label: string;
  /** Null when there is no such file. `name` uses "/" and stays inside the folder. */
  open(name: string, signal?: AbortSignal): Promise<StoredFile | null>;
  /** Absent over HTTP. */
  list?(): Promise<string[]>;
};

export async function readFile(file: StoredFile, maxBytes: number): Promise<Uint8Array> {
  if (file.bytes && file.size !== null) {
    checkMessageSize(file.size, maxBytes);
    return file.bytes();
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of file.chunks()) {
    size += chunk.length;
    checkMessageSize(Math.max(size, file.size ?? 0), maxBytes);
    chunks.push(chunk);
  }
  return concatBytes(chunks);
}

/** Not every browser can iterate a `ReadableStream`. */
export async function* readStream(stream: ReadableStream<Uint8Array> | null) {
  const reader = stream?.getReader();
  try {
    for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
      yield next.value;
    }
  } finally {
    reader?.cancel().catch(() => {});
  }
}
