import type {SourceEntry, TimeRange, XVIZOptions} from '@xviz-loaders/xviz';
import {
  type FrameContents,
  getMessageSize,
  selectHistory,
  trySummarize,
  type UpdateSummary
} from '@xviz-loaders/xviz/internal';

type Kept = TimeRange & {entry: SourceEntry; contents: FrameContents; bytes: number};

/** Live messages that hold hidden streams. They cannot be fetched again when one is shown. */
export class Undecoded {
  bytes = 0;
  #bytesAfterDrop = 0;
  #kept: Kept[] = [];
  readonly #limits: XVIZOptions | undefined;

  constructor(limits: XVIZOptions | undefined) {
    this.#limits = limits;
  }

  /**
   * @param excluded The names that the message was decoded without, and their aliases.
   * @returns What the message is about, if it had to be kept.
   */
  add(entry: SourceEntry, excluded: ReadonlySet<string>): UpdateSummary | null {
    const update = trySummarize(entry.message, this.#limits)?.update;
    const streams = update?.streams.filter(name => excluded.has(name)) ?? [];
    if (!update || streams.length === 0) return null;
    const {start, end, updateType} = update;
    const bytes = getMessageSize(entry.message);
    this.#kept.push({start, end, entry, bytes, contents: {updateType, streams}});
    this.bytes += bytes;
    return update;
  }

  /** Whether enough has come since the last drop to be worth a pass over it all. */
  get hasGrown(): boolean {
    return this.bytes > 1.125 * this.#bytesAfterDrop;
  }

  /** Drops the messages that no frame from `time` on can show. */
  dropBefore(time: number): void {
    if (this.#kept.length === 0) return;
    const inForce = new Set(selectHistory(this.#kept, time, {start: -Infinity}));
    this.#keep(kept => kept.end >= time || inForce.has(kept));
  }

  /** Drops what came before the sender started again at `time`, but for what is persistent there. */
  restart(time: number, oldTime: number): void {
    const lastOld = this.#kept.findLastIndex(({start}) => start - time > oldTime - start);
    this.#keep(
      ({start, contents}, index) =>
        index > lastOld || (contents.updateType === 'PERSISTENT' && start <= time)
    );
  }

  /** Gives up the streams that are not in `excluded` any more, each with its message. */
  take(excluded: ReadonlySet<string>): {entry: SourceEntry; streams: string[]}[] {
    const taken = this.#kept.flatMap(({entry, contents}) => {
      const streams = contents.streams.filter(name => !excluded.has(name));
      contents.streams = contents.streams.filter(name => excluded.has(name));
      return streams.length > 0 ? {entry, streams} : [];
    });
    this.#keep(({contents}) => contents.streams.length > 0);
    return taken;
  }

  #keep(isKept: (kept: Kept, index: number) => boolean): void {
    this.#kept = this.#kept.filter(isKept);
    this.bytes = this.#kept.reduce((total, {bytes}) => total + bytes, 0);
    this.#bytesAfterDrop = this.bytes;
  }
}
