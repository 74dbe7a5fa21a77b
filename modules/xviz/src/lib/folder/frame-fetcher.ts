import {XVIZError} from '../xviz-error.js';
import {type Folder, readFile} from './folder.js';

const EXTENSIONS = ['glb', 'json', 'pbe'];
const RETRY_DELAYS_MS = [100, 400];

export const INDEX_NAME = '0-frame.json';
export const FRAME_NAME = /^(\d+)-frame\.(?:glb|json|pbe)$/;

export type FetchedFrame = {name: string; message: Uint8Array};

/** Fetches the frames of one folder. An index names them without their extension, so this finds it. */
export class FrameFetcher {
  readonly #folder: Folder;
  readonly #maxBytes: number;
  /** The one that last worked comes first. */
  #extensions = EXTENSIONS;

  constructor(folder: Folder, maxBytes: number) {
    this.#folder = folder;
    this.#maxBytes = maxBytes;
  }

  prefer(extension: unknown): void {
    if (typeof extension !== 'string' || !EXTENSIONS.includes(extension)) return;
    this.#extensions = [extension, ...EXTENSIONS.filter(other => other !== extension)];
  }

  /** Null when the frame is missing. */
  async fetch(name: string, signal?: AbortSignal): Promise<FetchedFrame | null> {
    if (!staysInside(name)) {
      throw new XVIZError('outside-folder', "the index points outside the log's folder");
    }
    const hasExtension = EXTENSIONS.some(extension => name.endsWith(`.${extension}`));
    for (const extension of hasExtension ? [null] : this.#extensions) {
      const fileName = extension ? `${name}.${extension}` : name;
      const message = await this.#read(fileName, signal);
      if (!message) continue;
      this.prefer(extension);
      return {name: fileName, message};
    }
    return null;
  }

  async #read(name: string, signal?: AbortSignal): Promise<Uint8Array | null> {
    for (let attempt = 0; ; attempt++) {
      signal?.throwIfAborted();
      try {
        const file = await this.#folder.open(name, signal);
        return file && (await readFile(file, this.#maxBytes));
      } catch (error) {
        const mayPass = error instanceof XVIZError && error.code === 'fetch-failed';
        if (!mayPass || attempt === RETRY_DELAYS_MS.length) throw error;
        await new Promise(resolve => setTimeout(resolve, RETRY_DELAYS_MS[attempt]));
      }
    }
  }
}

function staysInside(name: string): boolean {
  // `\p{Cs}` is half a character, which no URL can hold.
  return name.split('/').every(part => !/^\.{0,2}$|[\\:\0\p{Cs}]/u.test(part));
}
