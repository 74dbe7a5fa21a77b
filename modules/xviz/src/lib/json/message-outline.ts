import {ReadyColumns, type Shortcut, UNUSUAL} from '../columns/shortcut.js';
import type {BinaryChunk} from '../glb/binary-chunk.js';
import {scanAccessors, scanBufferViews} from '../glb/scan-tables.js';
import {setOwn, type UnknownRecord} from '../records.js';
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  type JSONScanner,
  OPEN_LIST,
  OPEN_OBJECT
} from './json-scanner.js';
import {JSONPrimitives} from './primitive-shortcut.js';

type FieldReader = (name: string, depth: number, soFar: UnknownRecord) => unknown;

/**
 * Walks the outer levels of a JSON message down to its primitives, which take the shortcut to
 * columns. Every other value goes to `JSON.parse`, and unwanted primitives are only stepped over.
 */
export class MessageOutline {
  readonly #scanner: JSONScanner;
  readonly #shortcut: Shortcut;
  readonly #binary: BinaryChunk | null;
  /** Made at the first primitives. It remembers styles, with their pointers resolved. */
  #primitives: JSONPrimitives | null = null;

  constructor(scanner: JSONScanner, shortcut: Shortcut, binary: BinaryChunk | null) {
    this.#scanner = scanner;
    this.#shortcut = shortcut;
    this.#binary = binary;
  }

  /** The whole document. Throws where it is not one valid JSON object. */
  read(): unknown {
    const document = this.#binary ? this.#readGLTF(this.#binary) : this.#readMessage(0);
    if (this.#scanner.peek() !== undefined) throw UNUSUAL;
    return document;
  }

  #readGLTF(binary: BinaryChunk): unknown {
    const scanner = this.#scanner;
    let hasMessage = false;
    let isEarly = false;
    const readRoot: FieldReader = (name, depth) => {
      if (name === 'xviz' || name === 'extensions') {
        hasMessage = true;
        if (name === 'xviz') return this.#readMessage(depth);
        return this.#readObject(depth, (extension, inner) =>
          extension === 'AVS_xviz' ? this.#readMessage(inner) : this.#readValue(inner)
        );
      }
      if (name === 'accessors') binary.accessors = scanAccessors(scanner);
      else if (name === 'bufferViews') binary.bufferViews = scanBufferViews(scanner);
      else if (name === 'images') binary.images = this.#readValue(depth);
      else return this.#readValue(depth);
      isEarly ||= hasMessage;
      return null;
    };

    const document = this.#readObject(0, readRoot);
    if (!isEarly) return document;
    // The message came before a table that it points into. Now the tables are known.
    scanner.at = 0;
    binary.rewind();
    this.#primitives = null;
    return this.#readObject(0, readRoot);
  }

  /** An envelope, or the message inside one. */
  #readMessage(depth: number): unknown {
    let isTakenForUpdate = false;
    const message = this.#readObject(depth, (name, inner, soFar) => {
      if (!mayBeUpdate(soFar.type)) return this.#readValue(inner);
      isTakenForUpdate ||= name === 'data' || name === 'updates';
      return name === 'data'
        ? this.#readObject(inner, this.#readUpdateField)
        : this.#readUpdateField(name, inner, soFar);
    });
    if (isTakenForUpdate && !mayBeUpdate((message as UnknownRecord).type)) throw UNUSUAL;
    return message;
  }

  readonly #readUpdateField: FieldReader = (name, depth, update) => {
    if (name !== 'updates') return this.#readValue(depth);
    return this.#readList(depth, inner => this.#readStreamSet(inner, update.update_type));
  };

  #readStreamSet(depth: number, updateType: unknown): unknown {
    return this.#readObject(depth, (section, inner, {timestamp}) => {
      if (section !== 'primitives' && section !== 'future_instances') return this.#readValue(inner);
      const isInRange =
        typeof timestamp !== 'number' ||
        this.#shortcut.wantsTime(timestamp, updateType ?? 'PERSISTENT');

      return this.#readObject(inner, (stream, streamDepth) => {
        if (!isInRange || !this.#shortcut.wantsStream(stream)) {
          this.#scanner.skip(streamDepth);
          return null;
        }
        return section === 'primitives'
          ? this.#readPrimitives(streamDepth)
          : this.#readFutures(streamDepth);
      });
    });
  }

  #readFutures(depth: number): unknown {
    return this.#readObject(depth, (name, inner) =>
      name === 'primitives' ? this.#readList(inner, this.#readPrimitives) : this.#readValue(inner)
    );
  }

  readonly #readPrimitives = (depth: number): unknown => {
    const scanner = this.#scanner;
    const start = scanner.at;
    this.#primitives ??= new JSONPrimitives(
      scanner,
      this.#shortcut.builder,
      this.#binary,
      this.#parse
    );
    try {
      return new ReadyColumns(this.#primitives.read());
    } catch {
      scanner.at = start;
      return this.#readValue(depth);
    }
  };

  #readObject(depth: number, readField: FieldReader): unknown {
    const scanner = this.#scanner;
    if (scanner.peek() !== OPEN_OBJECT) return this.#readValue(depth);
    const object: UnknownRecord = {};
    for (let more = scanner.open(OPEN_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      const name = scanner.key();
      setOwn(object, name, readField(name, depth + 1, object));
    }
    return object;
  }

  #readList(depth: number, readItem: (depth: number) => unknown): unknown {
    const scanner = this.#scanner;
    if (scanner.peek() !== OPEN_LIST) return this.#readValue(depth);
    const list: unknown[] = [];
    for (let more = scanner.open(OPEN_LIST); more; more = scanner.next(CLOSE_LIST)) {
      list.push(readItem(depth + 1));
    }
    return list;
  }

  #readValue(depth: number): unknown {
    return this.#parse(this.#scanner.skip(depth), this.#scanner.at);
  }

  readonly #parse = (start: number, end: number): unknown => {
    const text = this.#scanner.text(start, end);
    const value: unknown = JSON.parse(text);
    return this.#binary?.mayHavePointers(text) ? this.#binary.resolvePointers(value) : value;
  };
}

/** An application's own message is left as it is. The type may still be to come. */
const mayBeUpdate = (type: unknown): boolean => type === undefined || type === 'xviz/state_update';
