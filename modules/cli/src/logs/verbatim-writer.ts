import {XVIZError, type XVIZFormat, XVIZLogWriter, type XVIZMessage} from '@xviz-loaders/xviz';
import {getMessageFormat, summarizeMessage, toBytes} from '@xviz-loaders/xviz/internal';

const EXTENSIONS: Record<XVIZFormat, string> = {glb: 'glb', json: 'json', protobuf: 'pbe'};

type Store = (name: string, content: Uint8Array | string) => Promise<void>;

/** Writes a frame folder in which each encoded message keeps its bytes, in any mix of formats. */
export class VerbatimWriter {
  readonly #store: Store;
  /** Made at the first frame, whose format the index gives as that of the log. */
  #writer: XVIZLogWriter | undefined;
  #metadata: XVIZMessage | undefined;
  #current: XVIZMessage | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Await each call. */
  async write(message: XVIZMessage): Promise<void> {
    if (!this.#writer) {
      const {type, update} = summarizeMessage(message);
      if (type === 'xviz/metadata') {
        this.#metadata = message;
        return;
      }
      if (!update)
        throw new XVIZError('unsupported', `a log cannot start with this ${type} message`);
    }
    await this.#add(this.#writer ?? (await this.#start(message)), message);
  }

  async close(): Promise<void> {
    const writer = this.#writer ?? (await this.#start(this.#metadata));
    this.#current = undefined;
    await writer.close();
  }

  async #start(first: XVIZMessage | undefined): Promise<XVIZLogWriter> {
    const format = (first && getMessageFormat(first)) || 'glb';
    // What another format could not hold is of no concern, since the original is what is stored.
    const options = {format, onDiagnostic: () => {}};
    this.#writer = new XVIZLogWriter((name, bytes) => this.#storeOriginal(name, bytes), options);
    if (this.#metadata) await this.#add(this.#writer, this.#metadata);
    return this.#writer;
  }

  #add(writer: XVIZLogWriter, message: XVIZMessage): Promise<void> {
    this.#current = message;
    return writer.write(message);
  }

  #storeOriginal(name: string, encoded: Uint8Array): Promise<void> {
    const message = this.#current;
    const format = message && getMessageFormat(message);
    if (!format) return this.#store(name, encoded);
    const content = toBytes(message) ?? (message as string);
    return this.#store(name.replace(/\w+$/, EXTENSIONS[format]), content);
  }
}
