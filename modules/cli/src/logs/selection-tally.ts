import {XVIZError, type XVIZSource} from '@xviz-loaders/xviz';
import {type MessageSelection, readAliases, withAliases} from '@xviz-loaders/xviz/internal';
import {getStreamNames, type SelectionOptions} from './selection.js';

/** Watches what a selection finds, because a mistyped name or time would only find less. */
export class SelectionTally {
  frames = 0;
  readonly #selection: MessageSelection;
  readonly #seen = new Set<string>();
  #isInRange = false;

  constructor(selection: MessageSelection) {
    this.#selection = selection;
  }

  add(update: {end: number; streams: string[]} | undefined): void {
    if (!update) return;
    this.frames++;
    this.#isInRange ||= update.end >= (this.#selection.start ?? -Infinity);
    if (this.#selection.streams) for (const name of update.streams) this.#seen.add(name);
  }

  /** Throws if nothing was found, and returns a warning for each stream that was not. */
  async check(options: SelectionOptions, source: XVIZSource): Promise<{message: string}[]> {
    const {start, end, streams} = this.#selection;
    const names = getStreamNames(options) ?? [];
    const aliases = readAliases(streams ? await source.getMetadata().catch(() => null) : null);
    const absent = names.filter(
      name => ![...withAliases([name], aliases)].some(alias => this.#seen.has(alias))
    );
    const hasTimes = start !== undefined || end !== undefined;
    if (hasTimes && !this.#isInRange) {
      const range = await source.getTimeRange();
      const hint = range
        ? `; the log runs from ${range.start} to ${range.end} (+0 is its start)`
        : '';
      const what = streams ? ` with ${names.join(' or ')}` : '';
      throw new XVIZError('empty-selection', `no frame${what} is in that time range${hint}`);
    }
    if (streams && absent.length === names.length) {
      const words = `no frame holds ${names.join(' or ')}; xviz info lists the streams`;
      throw new XVIZError('empty-selection', words);
    }
    return absent.length > 0 ? [{message: `no frame holds ${absent.join(' or ')}`}] : [];
  }
}
