import type {Diagnostic} from '../../types/timeslice.js';
import {ColumnsBuilder} from '../columns/columns-builder.js';
import type {Shortcut} from '../columns/shortcut.js';
import {MAX_DIAGNOSTICS, tooManyDiagnostics} from '../limits.js';
import type {UnknownRecord} from '../records.js';
import {Fault} from './fault.js';

/** The part of a log that is wanted. Plain data, because it goes to workers. */
export type Selection = {
  start?: number;
  end?: number;
  streams?: ReadonlySet<string>;
  excludeStreams?: ReadonlySet<string>;
};

/** The state of decoding one message: what is wanted, where the reading is, and what went wrong. */
export class DecodeContext implements Shortcut {
  readonly diagnostics: Diagnostic[] = [];
  stream: string | undefined;
  timestamp: number | undefined;

  readonly #selection: Selection;
  #builder: ColumnsBuilder | undefined;

  constructor(selection: Selection) {
    this.#selection = selection;
  }

  get builder(): ColumnsBuilder {
    this.#builder ??= new ColumnsBuilder();
    return this.#builder;
  }

  get filtersStreams(): boolean {
    return Boolean(this.#selection.streams ?? this.#selection.excludeStreams);
  }

  wantsStream(name: string): boolean {
    const {streams, excludeStreams} = this.#selection;
    return (!streams || streams.has(name)) && !excludeStreams?.has(name);
  }

  /** A persistent update from before the range is still in force inside it. */
  wantsTime(timestamp: number, updateType: unknown): boolean {
    const {start = -Infinity, end = Infinity} = this.#selection;
    return timestamp <= end && (timestamp >= start || /^persistent$/i.test(String(updateType)));
  }

  /** Runs `read`, and turns a fault into a diagnostic that ends with `outcome`. */
  attempt(code: string, place: string, outcome: string, read: () => void): boolean {
    try {
      read();
      return true;
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.report(code, place, `${error.message}; ${outcome}`);
      return false;
    }
  }

  checkKeys(record: UnknownRecord, known: readonly string[], place: string): void {
    for (const key in record) {
      if (known.includes(key)) continue;
      const words = `${JSON.stringify(key)} is not in the protocol; ignored`;
      this.report('unknown-key', place, words);
    }
  }

  report(code: string, place: string, words: string): void {
    const {diagnostics, stream, timestamp} = this;
    if (diagnostics.length > MAX_DIAGNOSTICS) return;
    if (diagnostics.length === MAX_DIAGNOSTICS) {
      diagnostics.push(tooManyDiagnostics());
      return;
    }
    const where = `${stream ?? ''} ${place}`.trim();
    diagnostics.push({
      code,
      message: where ? `${where}: ${words}` : words,
      ...(stream !== undefined && {stream}),
      ...(timestamp !== undefined && {timestamp})
    });
  }
}
