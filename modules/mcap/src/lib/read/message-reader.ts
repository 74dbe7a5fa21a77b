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

  async *read(
    messages: readonly IndexedMessage[],
    options: ReadOptions
  ): AsyncGenerator<SourceEntry> {
    const {name} = this.#file;
    const pieces = options.isHistory
      ? this.#preferCopies(messages)
      : messages.map(({piece}) => piece);
    const load = this.#plan([...new Set(pieces)], options);
    let current: Piece | undefined;
    let loaded: LoadedPiece | XVIZError | undefined;

    for (let at = 0; at < messages.length; at++) {
      const {number, start, end, place, copy} = messages[at];
      if (pieces[at] !== current || !loaded) {
        current = pieces[at];
        loaded = await load(current);
        if (loaded instanceof XVIZError && current === copy) {
          const original = {...messages[at], copy: undefined};
          for await (const entry of this.read([original], options)) {
            yield {...entry, fraction: (at + 1) / messages.length};
          }
        } else if (loaded instanceof XVIZError) {
          const when = start === undefined ? {} : {timestamp: start};
          options.onDiagnostic?.({...describeDamage(name, current.offset, loaded), ...when});
        }
      }
      options.signal.throwIfAborted();
      if (loaded instanceof XVIZError) continue;
      const record = loaded.records[current === copy ? 0 : place];
      if (!record)
        throw new XVIZError('malformed', `${name}: message ${number + 1} is not in its chunk`);
      yield {
        message: restoreMessage(record, this.#encodings.get(getChannelId(record)) === 'protobuf'),
        name: `${name}, message ${number + 1}`,
        start,
        end,
        fraction: (at + 1) / messages.length
      };
    }
  }

  /** A copy saves nothing when the original's chunk is at hand, or is fetched anyway. */
  #preferCopies(messages: readonly IndexedMessage[]): Piece[] {
    const needed = new Set(messages.filter(({copy}) => !copy).map(({piece}) => piece));
    return messages.map(({piece, copy}) =>
      copy && !needed.has(piece) && !this.#cache.get(piece) ? copy : piece
    );
  }

  /** Returns what loads each of `pieces`, once and in their order. */
  #plan(pieces: Piece[], {isHistory, signal}: ReadOptions): Load {
    // Taken now, because the cache may drop them before their turn.
    const known = new Map<Piece, LoadedPiece | XVIZError>();
    for (const piece of pieces) {
      const result = this.#cache.get(piece) ?? checkLength(piece.length, this.#maxBytes);
      if (result) known.set(piece, result);
    }
    const missing = pieces.filter(piece => !known.has(piece));
    const plan = (isHistory ? planScattered : planInOrder)(missing, this.#file.size);
    const runOf = new Map(plan.flatMap(run => run.pieces.map(piece => [piece, run] as const)));
    const runs = [...new Set(missing.map(piece => runOf.get(piece) as Run))];
    const order = new Map(runs.map((run, place) => [run, place]));
    const fetching = new Map<Run, {bytes: Promise<Uint8Array>; unread: number}>();
    let started = 0;

    const fetchPiece = async (piece: Piece): Promise<Uint8Array> => {
      const run = runOf.get(piece) as Run;
      const place = order.get(run) as number;
      // Whoever seeks may want only the first frame, so fetching ahead starts after it.
      const ahead = isHistory || place > 0 ? PREFETCH : 0;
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
