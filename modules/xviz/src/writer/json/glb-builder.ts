import {MAGIC, toBytes, toDataView} from '../../lib/bytes.js';
import {GLB_HEADER_BYTES} from '../../lib/glb/read-glb.js';
import {getImageType} from '../../lib/image-type.js';
import {encodeUTF8} from '../../lib/text.js';

const CHUNK = {json: 0x4e4f534a, binary: 0x004e4942, headerBytes: 8};
const [UNSIGNED_BYTE, FLOAT] = [5121, 5126];
const TYPES = {1: 'SCALAR', 3: 'VEC3', 4: 'VEC4'} as const;
/** All that glTF allows among its images. */
const IMAGE_TYPES: unknown[] = ['image/png', 'image/jpeg'];
const ASSET = '"asset":{"version":"2.0","generator":"xviz-loaders"}';
/** Closes `extensions` and the document. */
const TAIL = '}}';

const align = (length: number): number => Math.ceil(length / 4) * 4;

type Part = {array: Float32Array | Uint8Array; isFloat: boolean; offset: number};

/** Gathers the arrays of one message, and wraps them with its JSON as a glTF 2.0 file. */
export class GLBBuilder {
  readonly #parts: Part[] = [];
  readonly #accessors: string[] = [];
  readonly #images: string[] = [];
  // The floats all come first, back to back, so that a reader can view a stream's vertices as one.
  #floatBytes = 0;
  #otherBytes = 0;

  /** Returns the pointer to put in the array's place. glTF has no empty accessors. */
  addAccessor(array: Float32Array | Uint8Array, size: keyof typeof TYPES): string {
    const componentType = array.BYTES_PER_ELEMENT === 4 ? FLOAT : UNSIGNED_BYTE;
    const index = this.#accessors.push(
      `{"bufferView":${this.#addView(array)},"type":"${TYPES[size]}",` +
        `"componentType":${componentType},"count":${array.length / size}}`
    );
    return `#/accessors/${index - 1}`;
  }

  addImage(bytes: Uint8Array): string {
    const mimeType = getImageType(bytes);
    if (!IMAGE_TYPES.includes(mimeType)) return this.addAccessor(bytes, 1);
    const image = `{"bufferView":${this.#addView(bytes)},"mimeType":"${mimeType}"}`;
    return `#/images/${this.#images.push(image) - 1}`;
  }

  /** @param message Its JSON, with the pointers in it. */
  finish(message: Uint8Array): Uint8Array {
    const head = encodeUTF8(this.#describe());
    const messageEnd = GLB_HEADER_BYTES + head.length + message.length;
    const jsonEnd = align(messageEnd + TAIL.length);
    const binaryLength = this.#binaryLength;
    const binaryStart = jsonEnd + CHUNK.headerBytes;

    const bytes = new Uint8Array(binaryStart + binaryLength);
    const view = toDataView(bytes);
    const putWords = (at: number, words: number[]): void => {
      for (const [i, word] of words.entries()) view.setUint32(at + i * 4, word, true);
    };
    putWords(0, [MAGIC.glTF, 2, bytes.length, jsonEnd - GLB_HEADER_BYTES, CHUNK.json]);
    bytes.set(head, GLB_HEADER_BYTES);
    bytes.set(message, GLB_HEADER_BYTES + head.length);
    bytes.set(encodeUTF8(TAIL.padEnd(jsonEnd - messageEnd)), messageEnd);
    putWords(jsonEnd, [binaryLength, CHUNK.binary]);
    for (const part of this.#parts) {
      bytes.set(toBytes(part.array) as Uint8Array, binaryStart + this.#offsetOf(part));
    }
    return bytes;
  }

  /** `@xviz/parser` crashes on a GLB with no buffer, and glTF forbids an empty one. */
  get #binaryLength(): number {
    return Math.max(this.#floatBytes + this.#otherBytes, 4);
  }

  /** The tables come before the message, so that it can be read in one pass. */
  #describe(): string {
    const tables = {
      buffers: [`{"byteLength":${this.#binaryLength}}`],
      bufferViews: this.#parts.map(
        part =>
          `{"buffer":0,"byteOffset":${this.#offsetOf(part)},"byteLength":${part.array.byteLength}}`
      ),
      accessors: this.#accessors,
      images: this.#images
    };
    const filled = Object.entries(tables).filter(([, rows]) => rows.length > 0);
    const head = [ASSET, ...filled.map(([name, rows]) => `"${name}":[${rows.join()}]`)].join();
    return `{${head},"extensionsUsed":["AVS_xviz"],"extensions":{"AVS_xviz":`;
  }

  #addView(array: Float32Array | Uint8Array): number {
    const isFloat = array.BYTES_PER_ELEMENT === 4;
    const offset = isFloat ? this.#floatBytes : this.#otherBytes;
    if (isFloat) this.#floatBytes += array.byteLength;
    else this.#otherBytes += align(array.byteLength);
    return this.#parts.push({array, isFloat, offset}) - 1;
  }

  #offsetOf({isFloat, offset}: Part): number {
    return isFloat ? offset : this.#floatBytes + offset;
  }
}
