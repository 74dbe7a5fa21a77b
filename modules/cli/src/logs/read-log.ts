import {setImmediate} from 'node:timers/promises';
import {
  type Diagnostic,
  type SourceEntry,
  type SourceRequest,
  XVIZError,
  type XVIZMessage,
  type XVIZMetadata,
  type XVIZSource
} from '@xviz-loaders/xviz';
import {
  filterMessage,
  type MessageSelection,
  type MessageSummary,
  summarizeMessage
} from '@xviz-loaders/xviz/internal';
import {selectMetadata} from './selection.js';

export type Reading = {signal: AbortSignal; onDiagnostic: (diagnostic: Diagnostic) => void};

export type LogEntry = SourceEntry & {name: string};

/** Every message of a log as it is stored, the metadata first, each with a name to tell its place. */
export async function* readStored(
  source: XVIZSource,
  reading: Reading,
  selection: MessageSelection = {}
): AsyncGenerator<LogEntry> {
  // A socket has nothing but metadata before its frames, and a frame taken here would be lost.
  const hasHead = !('subscribe' in source) || (await source.getMetadata()) !== null;
  // `getMetadata` would give the metadata cleaned, and not as it is stored.
  for await (const message of hasHead ? source : []) {
    const summary = trySummarize(message);
    if (summary instanceof XVIZError || !summary.update) {
      const isMetadata = !(summary instanceof XVIZError) && summary.type === 'xviz/metadata';
      yield {message, name: isMetadata ? 'metadata' : 'first message', fraction: 0};
    }
    break;
  }
  let count = 0;
  for await (const entry of readWithHistory(source, {...selection, ...reading})) {
    // A source that never waits would keep signals from being heard.
    await setImmediate();
    reading.signal.throwIfAborted();
    count++;
    yield {...entry, name: entry.name ?? `frame ${count}`};
  }
}

/** The selected part of each readable message. One that is wanted whole stays as it is stored. */
export async function* readSelected(
  source: XVIZSource,
  reading: Reading,
  selection: MessageSelection = {}
): AsyncGenerator<LogEntry & {summary: MessageSummary}> {
  let hasRead = false;
  let failure: XVIZError | undefined;
  for await (const entry of readStored(source, reading, selection)) {
    const summary = trySummarize(entry.message);
    if (summary instanceof XVIZError) {
      failure ??= summary;
      const message = `${entry.name}: ${summary.message}; message skipped`;
      reading.onDiagnostic({code: summary.code, message});
      continue;
    }
    hasRead = true;
    const message =
      summary.type === 'xviz/metadata'
        ? (selectMetadata(summary.data as XVIZMetadata, selection) ?? entry.message)
        : filterMessage(entry.message, selection);
    if (message === entry.message) yield {...entry, summary};
    else if (message) yield {...entry, message, summary: summarizeMessage(message)};
  }
  if (failure && !hasRead) throw new XVIZError(failure.code, 'no message of the log can be read');
}

/** A selection that starts inside a log still needs the persistent updates from before it. */
async function* readWithHistory(
  source: XVIZSource,
  request: SourceRequest
): AsyncGenerator<SourceEntry> {
  const {start, ...unbounded} = request;
  const history = start === undefined ? [] : await source.readHistory?.(start, unbounded);
  for await (const entry of history ?? []) yield {...entry, fraction: 0};
  // Null means that only reading from the beginning can find them.
  yield* source.read(history === null ? unbounded : request);
}

function trySummarize(message: XVIZMessage): MessageSummary | XVIZError {
  try {
    return summarizeMessage(message);
  } catch (error) {
    if (error instanceof XVIZError) return error;
    throw error;
  }
}
