/** How a command's reading ends: a log at its end, and a live session when the user says so. */
import type {XVIZSource} from '@xviz-loaders/xviz';
import {UsageError} from '../command.js';
import {parseNumber} from '../parse-values.js';
import type {Terminal} from '../terminal/terminal.js';
import {identifyLog, type Log} from './identify-log.js';
import {withLog} from './open-log.js';

/** `setTimeout` fires at once when given more: nearly 25 days. */
const MAX_SECONDS = 2_147_483;

export const DURATION_OPTION = {
  duration: {value: 'seconds', help: 'End a live session after this long, as Ctrl-C does'}
} as const;

type Context = {options: {duration?: string}; terminal: Terminal; signal: AbortSignal};

/** `signal` does not abort at the Ctrl-C that ends a live session: the source just runs out. */
export type OpenedLog = {log: Log; source: XVIZSource; signal: AbortSignal};

export function parseDuration(text: string | undefined): number | undefined {
  const rule = `seconds, above 0 and up to ${MAX_SECONDS}`;
  return parseNumber('duration', text, rule, seconds => seconds > 0 && seconds <= MAX_SECONDS);
}

/** Closes the source after a time. Returns how to call that off. */
export function closeAfter(source: XVIZSource, seconds: number | undefined): () => void {
  const timer =
    seconds === undefined ? undefined : setTimeout(() => source.close(), seconds * 1000);
  return () => clearTimeout(timer);
}

export async function readToEnd<T>(
  location: string,
  {options, terminal, signal}: Context,
  use: (opened: OpenedLog) => Promise<T>
): Promise<T> {
  const seconds = parseDuration(options.duration);
  const log = await identifyLog(location, signal);
  return withLog(log, {terminal, signal}, async source => {
    const isLive = log.kind === 'socket' && (await source.getTimeRange()) === null;
    signal.throwIfAborted();
    if (!isLive) {
      if (seconds === undefined) return use({log, source, signal});
      throw new UsageError('--duration is for a live session, and this log has an end of its own');
    }
    if (seconds === undefined) terminal.tell('reading a live session; Ctrl-C ends it');
    const cancel = closeAfter(source, seconds);
    return use({log, source, signal: new AbortController().signal}).finally(cancel);
  });
}
