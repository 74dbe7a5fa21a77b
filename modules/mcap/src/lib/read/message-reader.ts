import {type Diagnostic, type SourceEntry, XVIZError} from '@xviz-loaders/xviz';
import {fileChanged, type SeekableFile} from '../files/seekable-file.js';
import type {IndexedMessage, Piece} from '../index/log-index.js';
import type {Encodings} from '../records/channel-table.js';
import {
  checkLength,
  describeDamage,
  getChannelId,
  isMessage,
  keepDamage,
  readPiece,
  restoreMessage
} from '../records/read-piece.js';
import {type LoadedPiece, PieceCache} from './piece-cache.js';
import {planInOrder, planScattered, type Run} from './plan-runs.js';

/** How many requests run ahead of the one being read. */
const PREFETCH = 2;

export type ReadOptions = {
  /** History is scattered and needed all at once, where a range is read as far as it is wanted. */
  isHistory: boolean;
  /** Whether the request has no time range. */
  isWhole: boolean;
  signal: AbortSignal;
  onDiagnostic?: (diagnostic: Diagnostic) => void;
};

type Load = (piece: Piece) => Promise<LoadedPiece | XVIZError>;

/** Fetches the messages that an index points to, in few requests. */
export class MessageReader {
  readonly #file: SeekableFile;
  readonly #encodings: Encodings;
  readonly #maxBytes: number;
  readonly #cache = new PieceCache();

  constructor(file: SeekableFile, encodings: Encodings, maxBytes: number) {
    this.#file = file;
    this.#encodings = encodings;
    this.#maxBytes = maxBytes;
  }

  /** Gives the entries of one piece at a time, which spares each a trip through this generator. */
  async *read(
    messages: readonly IndexedMessage[],
    options: ReadOptions
  ): AsyncGenerator<SourceEntry[]> {
    const pieces = options.isHistory
      ? this.#preferCopies(messages)
      : messages.map(({piece}) => piece);
    const load = this.#plan([...new Set(pieces)], options);
    for (let first = 0, next = 0; first < messages.length; first = next) {
      while (pieces[next] === pieces[first]) next++;
      const {start, copy, piece} = messages[first];
      let loaded = await load(pieces[first]);
      const isCopy = pieces[first] === copy && !(loaded instanceof XVIZError);
      if (pieces[first] === copy && !isCopy) loaded = await this.#plan([piece], options)(piece);
      options.signal.throwIfAborted();

      if (loaded instanceof XVIZError) {
        const when = start === undefined ? {} : {timestamp: start};
        options.onDiagnostic?.({...describeDamage(this.#file.name, piece.offset, loaded), ...when});
        continue;
      }
      const {records} = loaded;
      yield messages
        .slice(first, next)
        .map((message, at) =>
          this.#toEntry(
            message,
            records[isCopy ? 0 : message.place],
            (first + at + 1) / messages.length
          )
        );
    }
  }

  #toEntry(
    {number, start, end}: IndexedMessage,
    record: Uint8Array | undefined,
    fraction: number
  ): SourceEntry {
    const name = `${this.#file.name}, message ${number + 1}`;
    if (!record) throw new XVIZError('malformed', `${name} is not where the index says`);
    const isProtobuf = this.#encodings.get(getChannelId(record)) === 'protobuf';
    return {message: restoreMessage(record, isProtobuf), name, start, end, fraction};
  }

  /** A copy saves nothing when the original's chunk is at hand, or is fetched anyway. */
  #preferCopies(messages: readonly IndexedMessage[]): Piece[] {
    const needed = new Set(messages.filter(({copy}) => !copy).map(({piece}) => piece));
    return messages.map(({piece, copy}) =>
      copy && !needed.has(piece) && !this.#cache.get(piece) ? copy : piece
    );
  }

  /** Returns what loads each of `pieces`, once and in their order. */
  #plan(pieces: Piece[], {isHistory, isWhole, signal}: ReadOptions): Load {
    // Taken now, because the cache may drop them before their turn.
    const known = new Map<Piece, LoadedPiece | XVIZError>();
    for (const piece of pieces) {
      const result = this.#cache.get(piece) ?? checkLength(piece.length, this.#maxBytes);
      if (result) known.set(piece, result);
    }
    const missing = pieces.filter(piece => !known.has(piece));
    const {size} = this.#file;
    const plan = isHistory ? planScattered(missing, size) : planInOrder(missing, size, isWhole);
    const runOf = new Map(plan.flatMap(run => run.pieces.map(piece => [piece, run] as const)));
    const runs = [...new Set(missing.map(piece => runOf.get(piece) as Run))];
    const order = new Map(runs.map((run, place) => [run, place]));
    const fetching = new Map<Run, {bytes: Promise<Uint8Array>; unread: number}>();
    let started = 0;

    const fetchPiece = async (piece: Piece): Promise<Uint8Array> => {
      const run = runOf.get(piece) as Run;
      const place = order.get(run) as number;
      // Whoever seeks may want only the first frame, so fetching ahead starts after it.
      const ahead = isHistory || isWhole || place > 0 ? PREFETCH : 0;
      for (const next of runs.slice(started, place + ahead + 1)) {
        const bytes = this.#file.read(next.offset, next.end - next.offset, signal);
        // Its failure is raised when its turn comes.
        bytes.catch(() => {});
        fetching.set(next, {bytes, unread: next.pieces.length});
        started++;
      }
      const fetched = fetching.get(run) as {bytes: Promise<Uint8Array>; unread: number};
      if (--fetched.unread === 0) fetching.delete(run);
      const start = piece.offset - run.offset;
      return (await fetched.bytes).subarray(start, start + piece.length);
    };

    return async piece => {
      const result = known.get(piece) ?? (await this.#decode(piece, await fetchPiece(piece)));
      if (!(result instanceof XVIZError)) this.#cache.touch(piece, result);
      return result;
    };
  }

  async #decode(piece: Piece, bytes: Uint8Array): Promise<LoadedPiece | XVIZError> {
    const contents = await readPiece(bytes, this.#maxBytes).catch(keepDamage);
    if (contents instanceof XVIZError) return contents;
    // A sound chunk, but not the one in the index: a change that the host's headers did not show.
    if (contents.crc !== piece.crc && contents.crc !== 0) throw fileChanged(this.#file.name);
    const isOurs = (record: Uint8Array) =>
      isMessage(record) && this.#encodings.has(getChannelId(record));
    return {records: contents.records.filter(isOurs), size: contents.size};
  }
}
