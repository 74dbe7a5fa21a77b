import {XVIZError} from '@xviz-loaders/xviz';
import {describeError, readStream} from '@xviz-loaders/xviz/internal';
import {fileChanged, openBlob, type SeekableFile, TAIL_BYTES} from './seekable-file.js';

export type Fetch = (url: string, init?: RequestInit) => Promise<Response>;

/** How hosts refuse a range that counts from the end. */
const REFUSALS = [400, 416, 501];
const GONE = [404, 410];
const VALIDATORS = ['etag', 'last-modified'];

/**
 * A file behind a URL, read by range requests. Each answer is compared with the first, because
 * `If-Match` would cost every cross-origin request a preflight.
 */
export class HTTPFile implements SeekableFile {
  readonly name: string;
  size = 0;

  readonly #url: string;
  readonly #label: string;
  readonly #fetch: Fetch;
  #first = new Headers();
  #tail: Uint8Array = new Uint8Array();
  #download: SeekableFile | null = null;

  constructor(url: string, fetch: Fetch) {
    this.#url = url;
    this.#label = url.startsWith('data:')
      ? 'the data URL'
      : url.replace(/[?#].*|(?<=\/\/)[^/]*@/g, '');
    this.#fetch = fetch;
    this.name = this.#label.slice(this.#label.lastIndexOf('/') + 1) || this.#label;
  }

  get ignoresRange(): boolean {
    return this.#download !== null;
  }

  /** Learns the size and gets the tail, in one request where the host allows. */
  async open(signal: AbortSignal): Promise<this> {
    // A browser asks first whether it may send a range that counts from the end, and may hear no.
    let response = await this.#request(`-${TAIL_BYTES}`, signal).catch(() => null);
    const wantsOffsets =
      response?.status === 200 && response.headers.get('accept-ranges') === 'bytes';
    const isTail = response && !wantsOffsets && !REFUSALS.includes(response.status);
    if (!response || !isTail) {
      discard(response);
      response = await this.#request('0-0', signal);
      // Not even the first byte is there.
      if (response.status === 416) {
        discard(response);
        return this;
      }
    }
    if (!response.ok) throw this.#refused(response);
    this.#first = response.headers;
    if (response.status !== 206) {
      this.size = (await this.#keepWhole(response, signal)).size;
      return this;
    }
    this.size = readRange(response)?.size ?? (await this.#askSize(signal));
    const bytes = await this.#readBody(
      response,
      Math.min(this.size, isTail ? TAIL_BYTES : 1),
      signal
    );
    if (isTail) this.#tail = bytes;
    return this;
  }

  async read(offset: number, length: number, signal: AbortSignal): Promise<Uint8Array> {
    const inTail = offset - (this.size - this.#tail.length);
    if (inTail >= 0) return this.#tail.subarray(inTail, inTail + length);
    if (this.#download) return this.#download.read(offset, length, signal);

    const response = await this.#request(`${offset}-${offset + length - 1}`, signal);
    if (this.#hasChanged(response)) {
      discard(response);
      throw fileChanged(this.name);
    }
    if (!response.ok) throw this.#refused(response);
    if (response.status !== 206) {
      return (await this.#keepWhole(response, signal)).read(offset, length, signal);
    }
    if ((readRange(response)?.start ?? offset) === offset) {
      return this.#readBody(response, length, signal);
    }
    discard(response);
    throw this.#failure('the host sent another range than was asked for');
  }

  #hasChanged(response: Response): boolean {
    if (!response.ok) return response.status === 416 || GONE.includes(response.status);
    if ((readRange(response)?.size ?? this.size) !== this.size) return true;
    // The first that both have decides: mirrors of one file share its tag, but not its date.
    const name = VALIDATORS.find(key => this.#first.has(key) && response.headers.has(key));
    // A proxy may weaken a tag without the file having changed.
    const getValue = (headers: Headers) => name && headers.get(name)?.replace(/^W\//, '');
    return getValue(this.#first) !== getValue(response.headers);
  }

  #request(range: string, signal: AbortSignal): Promise<Response> {
    return this.#send({headers: {range: `bytes=${range}`}, signal}, signal);
  }

  #send(init: RequestInit, signal: AbortSignal): Promise<Response> {
    // Called bare: a browser's `fetch` refuses any other `this`.
    const fetch = this.#fetch;
    return this.#guard(() => fetch(this.#url, init), signal);
  }

  /** Across origins, `Content-Range` is hidden unless the host exposes it. */
  async #askSize(signal: AbortSignal): Promise<number> {
    const response = await this.#send({method: 'HEAD', signal}, signal);
    const size = Number(response.headers.get('content-length'));
    if (response.ok && size > 0) return size;
    throw this.#failure('the host tells no size; have it expose the Content-Range header');
  }

  async #keepWhole(response: Response, signal: AbortSignal): Promise<SeekableFile> {
    const blob = await this.#guard(() => response.blob(), signal);
    if (this.size > 0 && blob.size !== this.size) throw fileChanged(this.name);
    this.#download = openBlob(blob, this.name);
    return this.#download;
  }

  async #readBody(response: Response, length: number, signal: AbortSignal): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    let count = 0;
    await this.#guard(async () => {
      for await (const part of readStream(response.body)) {
        count += part.length;
        if (count > length) break;
        bytes.set(part, count - part.length);
      }
    }, signal);
    if (count === length) return bytes;
    throw this.#failure(
      `the host sent ${count < length ? 'fewer' : 'more'} bytes than were asked for`
    );
  }

  async #guard<T>(transfer: () => Promise<T>, signal: AbortSignal): Promise<T> {
    signal.throwIfAborted();
    try {
      return await transfer();
    } catch (cause) {
      signal.throwIfAborted();
      throw this.#failure(describeError(cause), {cause});
    }
  }

  #refused(response: Response): XVIZError {
    discard(response);
    return GONE.includes(response.status)
      ? new XVIZError('not-found', `there is no file at ${this.#label}`)
      : this.#failure(`HTTP ${response.status} ${response.statusText}`.trim());
  }

  #failure(why: string, options?: ErrorOptions): XVIZError {
    return new XVIZError('fetch-failed', `cannot fetch ${this.#label}: ${why}`, options);
  }
}

function readRange(response: Response): {start: number; size: number} | null {
  const match = /^bytes (\d+)-\d+\/(\d+)$/.exec(response.headers.get('content-range') ?? '');
  return match && {start: Number(match[1]), size: Number(match[2])};
}

function discard(response: Response | null): void {
  response?.body?.cancel().catch(() => {});
}
