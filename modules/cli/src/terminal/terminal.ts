import type {Diagnostic} from '@xviz-loaders/xviz';
import {escapeControls, formatCount} from './format.js';
import {Repeats} from './repeats.js';

const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

/** All that a command says goes through here, so no text from a log is ever a control code. */
export class Terminal {
  readonly #out: NodeJS.WriteStream;
  readonly #err: NodeJS.WriteStream;
  readonly #canRedraw: boolean;
  readonly #warnings = new Repeats(1);
  /** Null while no progress is on the screen. */
  #drawnAt: number | null = null;

  /** @param term The kind of terminal, as in `$TERM`. */
  constructor(out: NodeJS.WriteStream, err: NodeJS.WriteStream, term?: string) {
    this.#canRedraw = Boolean(err.isTTY) && term !== 'dumb';
    this.#out = out;
    this.#err = err;
    // A failed write is also told to its callback, which is where `print` hears of it.
    for (const stream of [out, err]) stream.on('error', () => {});
  }

  /** Prints results, and waits for the reader. Resolves to false once the reader has gone. */
  print(...lines: string[]): Promise<boolean> {
    this.#clearProgress();
    const text = `${lines.map(escapeControls).join('\n')}\n`;
    return new Promise((resolve, reject) => {
      this.#out.write(text, (error?: NodeJS.ErrnoException | null) => {
        const isClosed = ['EPIPE', 'ECONNRESET', 'ERR_STREAM_DESTROYED'].includes(
          error?.code ?? ''
        );
        if (error && !isClosed) reject(error);
        else resolve(!error);
      });
    });
  }

  /** One line for the person, apart from the results. */
  tell(words: string): void {
    this.#clearProgress();
    this.#err.write(`xviz: ${escapeControls(words)}\n`);
  }

  readonly warn = ({message}: Pick<Diagnostic, 'message'>): void => {
    if (this.#warnings.admit(message)) this.tell(`warning: ${message}`);
  };

  /** Shown only on a terminal. With no fraction there is no bar. */
  showProgress(fraction: number | undefined, words: string): void {
    if (!this.#canRedraw) return;
    const now = performance.now();
    if (this.#drawnAt !== null && now - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = now;
    const line = escapeControls(fraction === undefined ? words : `${drawBar(fraction)}  ${words}`);
    // A line that wraps cannot be cleared.
    this.#err.write(CLEAR_LINE + line.slice(0, (this.#err.columns || 80) - 1));
  }

  finish(): void {
    this.#clearProgress();
    const {hidden} = this.#warnings;
    if (hidden > 0) this.tell(`${formatCount(hidden, 'more warning')} like those above`);
    this.#warnings.hidden = 0;
  }

  #clearProgress(): void {
    if (this.#drawnAt !== null) this.#err.write(CLEAR_LINE);
    this.#drawnAt = null;
  }
}

function drawBar(fraction: number): string {
  const bar = '█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  return `${bar} ${String(Math.floor(fraction * 100)).padStart(3)}%`;
}
