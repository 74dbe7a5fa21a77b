/** An index as a reader uses it. */
import {type SourceRequest, type TimeRange, XVIZError} from '@xviz-loaders/xviz';
import type {FrameContents} from '@xviz-loaders/xviz/internal';
import type {Encodings} from '../records/channel-table.js';
import {NONE, restoreTime, type StoredIndex} from './stored-index.js';

/** Where a piece lies, and the checksum in its header. See `read-piece.ts`. */
export type Piece = {offset: number; length: number; crc: number};

export type IndexedMessage = Partial<TimeRange> & {
  /** Its place in the file, from 0. */
  number: number;
  contents?: FrameContents;
  piece: Piece;
  /** Its place among the XVIZ messages of its piece. */
  place: number;
  /** A piece that holds a copy of it and nothing else. */
  copy?: Piece;
};

export type LogIndex = {
  /** All but the first metadata message, in the file's order. */
  messages: IndexedMessage[];
  range: TimeRange | null;
  encodings: Encodings;
  chunkCount: number;
  compression: string[];
};

export function checkCount(count: number, limit: number): void {
  if (count <= limit) return;
  const words = `the file holds ${count} messages or more, past the limit of ${limit} (maxIndexEntries)`;
  throw new XVIZError('limit', words);
}

/** Throws 'malformed' unless the index is consistent, and lies within `fileSize`. */
export function expandIndex(stored: StoredIndex, fileSize: number, maxEntries: number): LogIndex {
  try {
    checkCount(stored.messages.kinds.length, maxEntries);
    return expand(stored, fileSize);
  } catch (cause) {
    if (cause instanceof XVIZError) throw cause;
    throw new XVIZError('malformed', 'its fields do not agree', {cause});
  }
}

function expand(stored: StoredIndex, fileSize: number): LogIndex {
  const {chunks, messages: columns} = stored;
  const toNames = (ids: number[]): string[] => ids.map(id => itemAt(stored.streams, id));
  const kinds = stored.kinds.map(([updateType, streams, links = [], linksOnly = []]) => ({
    updateType,
    streams: toNames(streams),
    links: toNames(links),
    linksOnly: toNames(linksOnly)
  }));
  const toPiece = (offset: number, length: number, crc: number): Piece => {
    expect(isCount(offset) && isCount(length) && length > 0 && offset + length <= fileSize);
    return {offset, length, crc};
  };

  const messages: IndexedMessage[] = [];
  const range = {start: Infinity, end: -Infinity};
  let [piecesEnd, timed, time] = [0, 0, 0];
  chunks.lengths.forEach((length, chunk) => {
    expect(isCount(chunks.gaps[chunk]));
    const piece = toPiece(piecesEnd + chunks.gaps[chunk], length, chunks.crcs[chunk]);
    piecesEnd = piece.offset + length;
    for (let place = 0; place < chunks.counts[chunk]; place++) {
      const number = messages.length;
      if (columns.kinds[number] === NONE) {
        messages.push({number, piece, place});
        continue;
      }
      const contents = itemAt(kinds, columns.kinds[number]);
      time = restoreTime(columns.starts[timed], time);
      const end = restoreTime(columns.ends[timed++], time);
      expect(Number.isFinite(time) && Number.isFinite(end));
      messages.push({number, piece, place, start: time, end, contents});
      range.start = Math.min(range.start, time);
      range.end = Math.max(range.end, end);
    }
  });
  expect(messages.length === columns.kinds.length);
  for (const [number, ...where] of stored.copies) itemAt(messages, number).copy = toPiece(...where);
  if (stored.metadata !== NONE) {
    expect(!itemAt(messages, stored.metadata).contents);
    messages.splice(stored.metadata, 1);
  }
  return {
    messages,
    range: timed > 0 ? range : null,
    encodings: new Map(stored.channels),
    chunkCount: chunks.lengths.length,
    compression: stored.compression.filter(Boolean)
  };
}

const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

/** A place from a file may be "length" or "__proto__". */
function itemAt<T>(list: T[], place: number): T {
  expect(isCount(place) && place < list.length);
  return list[place];
}

function expect(isTrue: boolean): void {
  if (!isTrue) throw new RangeError('a value is out of range');
}

/** A message with no timestamp counts as being at the time of the one before it. */
export function selectMessages(index: LogIndex, request: SourceRequest): IndexedMessage[] {
  const {start = -Infinity, end = Infinity} = request;
  const streams = request.streams && new Set(request.streams);
  let latest = index.range?.start;
  return index.messages.filter(message => {
    latest = message.end ?? latest;
    if (latest !== undefined && (latest < start || (message.start ?? latest) > end)) return false;
    const {contents} = message;
    // A complete state also speaks of the streams that it leaves out.
    if (!streams || !contents || contents.updateType === 'COMPLETE') return true;
    return contents.streams.some(name => streams.has(name));
  });
}
