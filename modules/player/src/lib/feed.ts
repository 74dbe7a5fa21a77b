/** A feed keeps a buffer filled around the playhead. There is one for logs and one for live data. */
import type {XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import type {Diagnostic, TimeRange, XVIZSource} from '@xviz-loaders/xviz';
import type {LoadProgress} from '../types.js';
import type {DecodedEntry, Decoder, Slice} from './decoder.js';
import type {Settings} from './settings.js';

export type Buffer = XVIZStreamBuffer<unknown>;

export type Feed = {
  readonly isLive: boolean;
  /** Whether a live source has ended or failed. */
  readonly isOver?: boolean;
  /** It is another one after a jump. */
  readonly buffer: Buffer;
  /** Where the playhead can go. */
  readonly range: TimeRange | null;
  /** The times at which `buffer` gives a whole frame. */
  readonly loaded: TimeRange | null;
  readonly hasFinalFrame: boolean;
  /** Null once the frame at the playhead is final, or will never come. */
  readonly progress: LoadProgress | null;
  /** Ascending, where the source has an index. */
  readonly frameTimes: readonly number[] | null;
  /** Infinity when it moves with the newest live data. */
  setPlayhead(time: number): void;
  /** Gets whatever a newly shown stream or a longer time window needs. */
  refresh(): void;
  /** Loads again after a failure. */
  retry(): void;
};

/** What a feed needs of its player. */
export type FeedHost = {
  readonly source: XVIZSource;
  readonly settings: Settings;
  readonly decoder: Decoder;
  /** Aborts when the player closes. */
  readonly signal: AbortSignal;
  getExcluded(): readonly string[];
  /** The names, and those that messages may use for the same streams. */
  withAliases(names: readonly string[]): ReadonlySet<string>;
  /** The greatest age that a value in a frame may have. */
  getReach(): number;
  onDecoded(decoded: DecodedEntry): void;
  onInsert(slice: Slice): void;
  onDiagnostic(diagnostic: Diagnostic): void;
  onChange(): void;
  /** Null when the feed tries again. */
  onError(error: unknown): void;
  onEnd(): void;
};

const EVICTION_STEPS = 16;

/**
 * Evicts the oldest data until `bytes` is met or `limit` is reached, and returns the new start.
 * The buffer keeps what is still in force there.
 */
export function evict(buffer: Buffer, start: number, limit: number, bytes: number): number {
  let kept = start;
  for (let left = EVICTION_STEPS - 1; left >= 0 && kept < limit; left--) {
    if (buffer.byteLength <= bytes) break;
    kept = Math.max(kept, limit - ((limit - start) * left) / EVICTION_STEPS);
    buffer.updateFixedBuffer(kept, Infinity);
  }
  return kept;
}
