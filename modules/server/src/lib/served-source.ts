import {
  type Diagnostic,
  type SourceEntry,
  type SourceRequest,
  type TimeRange,
  XVIZError,
  type XVIZMessage,
  type XVIZMetadata,
  type XVIZSource
} from '@xviz-loaders/xviz';
import {
  describeError,
  filterMessage,
  getMessageFormat,
  type MessageSelection,
  once,
  readAliases,
  summarizeMessage,
  withAliases
} from '@xviz-loaders/xviz/internal';
import type {PlayOptions} from '../types.js';
import {History} from './history.js';
import {LogSession} from './log-session.js';
import {replay} from './replay.js';
import type {RequestHandler, Route, Viewer} from './route.js';
import type {Settings} from './settings.js';
import {EMPTY_METADATA, Frame, toWireBytes} from './wire-format.js';

type Description = {
  metadata: XVIZMetadata | null;
  range: TimeRange | null;
  /** The metadata as it is stored. */
  head?: XVIZMessage;
  /** Why there is no metadata, if it is damaged. */
  fault?: Diagnostic;
};

/** A source as a route: a log to ask about, or a replay. */
export class ServedSource implements Route {
  readonly source: XVIZSource;
  readonly options: PlayOptions;
  readonly history: History;
  readonly #settings: Settings;
  /** Where the log is on disk, which clients are not told. */
  readonly #path: string | undefined;
  #metadata: XVIZMetadata | null = null;

  constructor(source: XVIZSource, options: PlayOptions, settings: Settings, path?: string) {
    this.source = source;
    this.options = options;
    this.history = new History(source);
    this.#settings = settings;
    this.#path = path;
  }

  readonly describe = once(async (): Promise<Description> => {
    const {metadata, fault} = await readMetadata(this.source);
    const range = await this.source.getTimeRange();
    this.#metadata = metadata;
    if (!metadata || !range) return {metadata, range, fault};
    for await (const head of this.source) {
      const isStored = getMessageFormat(head) && summarizeMessage(head).type === 'xviz/metadata';
      return {metadata, range, head: isStored ? head : undefined};
    }
    return {metadata, range};
  });

  async join(viewer: Viewer): Promise<RequestHandler | undefined> {
    const description = {...(await this.describe())};
    const {range} = description;
    // A source that is itself live may have had new metadata since.
    if (!range) Object.assign(description, await readMetadata(this.source));
    viewer.signal.throwIfAborted();
    const type = viewer.type ?? (this.options.live || !range ? 'LIVE' : 'LOG');
    const hasMetadata = description.metadata !== null || !viewer.isExtended;
    const head = toMetadataMessage(description, type === 'LOG');
    const format = viewer.format ?? getMessageFormat(head) ?? 'json';
    const frames = hasMetadata ? [new Frame(toWireBytes(head, format))] : [];
    viewer.greet({type, range: type === 'LOG' ? range : null, hasMetadata}, frames);
    if (description.fault) this.#report(viewer, description.fault);
    if (type === 'LOG') return new LogSession(this, viewer, this.#settings);
    replay(this, viewer, range).then(viewer.end, error => viewer.fail(this.explain(error)));
    return undefined;
  }

  /** What to ask the source for, on behalf of a viewer. */
  toRequest(viewer: Viewer, streams: readonly string[] | undefined, signal: AbortSignal) {
    return {
      streams: streams && [...withAliases(streams, readAliases(this.#metadata))],
      signal,
      onDiagnostic: diagnostic => this.#report(viewer, diagnostic)
    } satisfies SourceRequest;
  }

  /** Null when nothing of it is wanted, or, with a diagnostic, when it cannot be converted. */
  toFrame(viewer: Viewer, entry: SourceEntry, selection: MessageSelection): Frame | null {
    const {name} = entry;
    const message = select(entry, selection);
    if (!message) return null;
    const onDiagnostic = (diagnostic: Diagnostic): void =>
      this.#settings.log('debug', `${name ?? 'a message'}: ${diagnostic.message}`);
    try {
      const options = {metadata: this.#metadata, onDiagnostic};
      const frame = new Frame(toWireBytes(message, viewer.format, options));
      // A recording may hold the done message of its own session, which would end this one.
      return frame.type === 'xviz/transform_log_done' ? null : frame;
    } catch (error) {
      const code = error instanceof XVIZError ? error.code : 'malformed';
      const words = `${name ?? 'a message'}: ${describeError(error)}; message skipped`;
      this.#report(viewer, {code, message: words});
      return null;
    }
  }

  /** A failure of the source, in words for a client. */
  explain(error: unknown): XVIZError {
    return new XVIZError('source-failed', this.#redact(describeError(error)), {cause: error});
  }

  async close(): Promise<void> {
    try {
      await this.source.close();
    } catch (error) {
      this.#settings.log('error', `cannot close a source: ${describeError(error)}`);
    }
  }

  #report(viewer: Viewer, diagnostic: Diagnostic): void {
    viewer.report({...diagnostic, message: this.#redact(diagnostic.message)});
  }

  #redact(words: string): string {
    return this.#path ? words.replaceAll(this.#path, '.') : words;
  }
}

/** Damaged metadata costs only itself, as it does in the loader. */
async function readMetadata(source: XVIZSource): Promise<Pick<Description, 'metadata' | 'fault'>> {
  try {
    return {metadata: await source.getMetadata()};
  } catch (error) {
    if (!(error instanceof XVIZError) || error.code !== 'bad-metadata') throw error;
    return {metadata: null, fault: {code: error.code, message: error.message}};
  }
}

/** An entry known to lie inside the range is not even looked into. */
function select(entry: SourceEntry, selection: MessageSelection) {
  const {start = -Infinity, end = Infinity, streams} = selection;
  const isInside = (entry.start ?? -Infinity) >= start && (entry.end ?? Infinity) <= end;
  return filterMessage(entry.message, isInside ? {streams} : selection);
}

/** Clients tell a log from live data by the times in its metadata, and seek by them. */
function toMetadataMessage({metadata, range, head}: Description, isLog: boolean): XVIZMessage {
  const {log_info: info, ...rest} = metadata ?? EMPTY_METADATA;
  const {start_time: start, end_time: end, ...others} = info ?? {};
  const hasTimes = Number.isFinite(start) && Number.isFinite(end);
  const isRight = isLog ? hasTimes || !range : start === undefined && end === undefined;
  if (isRight) return head ?? {type: 'xviz/metadata', data: metadata ?? EMPTY_METADATA};
  const kept = isLog ? {...others, start_time: range?.start, end_time: range?.end} : others;
  const data = Object.keys(kept).length > 0 ? {...rest, log_info: kept} : rest;
  return {type: 'xviz/metadata', data};
}
