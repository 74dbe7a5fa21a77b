import {toBytes} from '../../lib/bytes.js';
import {
  BACKSLASH,
  CLOSE_LIST,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  OPEN_LIST,
  OPEN_OBJECT,
  QUOTE
} from '../../lib/json/json-scanner.js';
import type {UnknownRecord} from '../../lib/records.js';
import {encodeUTF8} from '../../lib/text.js';
import {isList} from '../../lib/timeslice/fault.js';
import {XVIZError} from '../../lib/xviz-error.js';
import {ByteWriter} from '../byte-writer.js';
import {checkNesting, type EncodeContext} from '../encode-context.js';
import type {GLBBuilder} from './glb-builder.js';
import {MAX_NUMBER_BYTES, writeNumber} from './write-number.js';

/** Text that a GLB reader would take for a pointer, or for an escaped one. */
const POINTER_LIKE = /^(##+\/|#\/(accessors|images|bufferViews)\/\d+$)/;
const HASH = 0x23;
/** Longer text is left to the engine's own encoder. */
const SHORT_TEXT = 256;

/** Writes any value as UTF-8 JSON. Typed arrays become lists, and what JSON cannot hold is told. */
export class JSONWriter extends ByteWriter {
  /** Set for an application's own message, where no field's name says what type an array had. */
  keepsArrayTypes = false;
  readonly #context: EncodeContext;
  readonly #glb: GLBBuilder | null;
  #depth: number;

  /** @param glb Given for the JSON of a GLB, where text must not pass for a pointer. */
  constructor(context: EncodeContext, glb: GLBBuilder | null) {
    super();
    this.#context = context;
    this.#glb = glb;
    // In a GLB the message is inside the document and its `extensions`.
    this.#depth = glb ? 2 : 0;
  }

  value(value: unknown): void {
    if (typeof value === 'string') {
      const isEscaped = this.#glb && value.charCodeAt(0) === HASH && POINTER_LIKE.test(value);
      this.text(isEscaped ? `#${value}` : value);
    } else if (typeof value === 'number') {
      this.#number(value);
    } else if (Array.isArray(value)) {
      this.#array(value);
    } else if (typeof value === 'object' && value !== null) {
      if (value.constructor === Object) this.object(value as UnknownRecord);
      else this.#instance(value);
    } else {
      this.#literal(typeof value === 'boolean' || typeof value === 'bigint' ? `${value}` : 'null');
    }
  }

  /** @param writeField Writes the value of one key, which is already written. */
  object(record: UnknownRecord, writeField?: (value: unknown, key: string) => void): void {
    this.#open(OPEN_OBJECT);
    for (const key of Object.keys(record)) {
      const value = record[key];
      if (value === undefined) continue;
      this.text(key);
      this.#byte(COLON);
      if (writeField) writeField(value, key);
      else this.value(value);
      this.#byte(COMMA);
    }
    this.#close(CLOSE_OBJECT);
  }

  list(list: readonly unknown[], writeItem: (item: unknown) => void): void {
    this.#open(OPEN_LIST);
    for (const item of list) {
      writeItem(item);
      this.#byte(COMMA);
    }
    this.#close(CLOSE_LIST);
  }

  /** Text as it is: a key, or a pointer. */
  text(text: string): void {
    const {length} = text;
    if (length < SHORT_TEXT) {
      this.reserve(length + 2);
      const {buffer} = this;
      const start = this.at + 1;
      let i = 0;
      for (; i < length; i++) {
        const code = text.charCodeAt(i);
        if (code < 0x20 || code > 0x7e || code === QUOTE || code === BACKSLASH) break;
        buffer[start + i] = code;
      }
      if (i === length) {
        buffer[start - 1] = buffer[start + length] = QUOTE;
        this.at = start + length + 1;
        return;
      }
    }
    this.#literal(JSON.stringify(text));
  }

  #array(list: ArrayLike<unknown>): void {
    this.#open(OPEN_LIST);
    for (let i = 0; i < list.length; i++) {
      const item = list[i];
      if (typeof item === 'number') this.#number(item);
      else this.value(item);
      this.#byte(COMMA);
    }
    this.#close(CLOSE_LIST);
  }

  #instance(object: object): void {
    const array = isList(object) ? object : toBytes(object);
    const {toJSON} = object as {toJSON?: unknown};
    if (array) {
      const isStorable = array instanceof Uint8Array || array instanceof Float32Array;
      if (this.#glb && this.keepsArrayTypes && isStorable && array.length > 0) {
        this.text(this.#glb.addAccessor(array, 1));
      } else {
        this.#array(array);
      }
    } else if (object instanceof XVIZError) {
      // The GLB reader leaves an error in the place of a pointer that leads nowhere.
      this.#context.report('bad-value', `${object.message}; written as null`);
      this.value(null);
    } else {
      const plain: unknown = typeof toJSON === 'function' ? toJSON.call(object) : object;
      if (plain === object) this.object(object as UnknownRecord);
      else this.value(plain);
    }
  }

  #number(value: number): void {
    if (Number.isFinite(value)) {
      this.reserve(MAX_NUMBER_BYTES);
      this.at = writeNumber(this.buffer, this.view, this.at, value);
    } else {
      this.#context.report('lossy-value', `JSON cannot hold ${value}; written as null`);
      this.value(null);
    }
  }

  #literal(json: string): void {
    this.append(encodeUTF8(json));
  }

  #byte(byte: number): void {
    this.reserve(1);
    this.buffer[this.at++] = byte;
  }

  #open(bracket: number): void {
    checkNesting(++this.#depth);
    this.#byte(bracket);
  }

  /** The bracket takes the place of the last item's comma. */
  #close(bracket: number): void {
    this.#depth--;
    if (this.buffer[this.at - 1] === COMMA) this.at--;
    this.#byte(bracket);
  }
}
