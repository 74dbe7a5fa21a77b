/** Chunks, whole messages and protocol objects, in any mix, to one entry for each message. */
import type {XVIZMessage} from '../../types/protocol.js';
import type {SourceEntry} from '../../types/source.js';
import type {Diagnostic} from '../../types/timeslice.js';
import {toBytes} from '../bytes.js';
import {ChunkDecoder} from './chunk-decoder.js';
import {MessageSplitter, type Piece, StrayBytes} from './message-splitter.js';

type Report = (diagnostic: Diagnostic) => void;

class InputSplitter {
  readonly #decoder = new ChunkDecoder();
  readonly #splitter: MessageSplitter;
  readonly #report: Report | undefined;

  constructor(maxBytes: number, report?: Report) {
    this.#splitter = new MessageSplitter(maxBytes);
    this.#report = report;
  }

  *push(item: unknown): Generator<SourceEntry> {
    const chunk = typeof item === 'string' ? item : toBytes(item);
    if (chunk === null) yield {message: item as XVIZMessage};
    else yield* this.#toEntries(this.#splitter.push(this.#decoder.push(chunk)));
  }

  *end(): Generator<SourceEntry> {
    yield* this.#toEntries(this.#splitter.push(this.#decoder.end()));
    yield* this.#toEntries(this.#splitter.end());
  }

  *#toEntries(pieces: Iterable<Piece>): Generator<SourceEntry> {
    for (const piece of pieces) {
      if (piece instanceof StrayBytes) {
        const message = `${piece.count} bytes between messages are no XVIZ; skipped`;
        this.#report?.({code: 'stray-bytes', message});
      } else {
        yield {message: piece};
      }
    }
  }
}

export function* splitSync(input: unknown, maxBytes: number, report?: Report) {
  const splitter = new InputSplitter(maxBytes, report);
  yield* splitter.push(input);
  yield* splitter.end();
}

export async function* splitInput(
  input: AsyncIterable<unknown> | Iterable<unknown>,
  maxBytes: number,
  report?: Report
): AsyncGenerator<SourceEntry> {
  const splitter = new InputSplitter(maxBytes, report);
  for await (const item of input) {
    // A browser's WebSocket gives Blobs unless it is told otherwise.
    yield* splitter.push(item instanceof Blob ? await item.arrayBuffer() : item);
  }
  yield* splitter.end();
}
