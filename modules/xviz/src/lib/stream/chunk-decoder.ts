import {concatBytes} from '../bytes.js';
import {detectUTF16, encodeUTF8} from '../text.js';

/** Enough to tell UTF-16 by. */
const HEAD_BYTES = 4;
const EMPTY: Uint8Array = new Uint8Array(0);

/** Makes the chunks of a stream, whether text, UTF-16 or anything else, into what the splitter reads. */
export class ChunkDecoder {
  /** The first bytes, until there are enough of them to tell the encoding. */
  #head: Uint8Array | null = EMPTY;
  #utf16: TextDecoder | null = null;
  /** The first half of a character that a text chunk ended in. */
  #surrogate = '';

  push(chunk: Uint8Array | string): Uint8Array {
    let bytes = typeof chunk === 'string' ? this.#encode(chunk) : chunk;
    if (this.#head) {
      if (this.#head.length > 0) bytes = concatBytes([this.#head, bytes]);
      this.#head = bytes.length < HEAD_BYTES ? bytes : null;
      if (this.#head) return EMPTY;
      const encoding = detectUTF16(bytes);
      this.#utf16 = encoding && new TextDecoder(encoding);
    }
    return this.#utf16 ? encodeUTF8(this.#utf16.decode(bytes, {stream: true})) : bytes;
  }

  end(): Uint8Array {
    return this.#head ?? EMPTY;
  }

  #encode(chunk: string): Uint8Array {
    const text = this.#surrogate + chunk;
    this.#surrogate = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return encodeUTF8(this.#surrogate ? text.slice(0, -1) : text);
  }
}
