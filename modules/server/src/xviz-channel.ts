import {XVIZError, type XVIZMessage, type XVIZMetadata} from '@xviz-loaders/xviz';
import {
  describeError,
  type EncodeOptions,
  linkAbort,
  mapAhead,
  readAliases,
  withAliases
} from '@xviz-loaders/xviz/internal';
import {LatestValues} from './lib/latest-values.js';
import {Pacer} from './lib/pacer.js';
import {Published, type Variant} from './lib/published.js';
import type {Route, Viewer} from './lib/route.js';
import type {Settings} from './lib/settings.js';
import {controlFrame, EMPTY_METADATA, type Frame} from './lib/wire-format.js';

const MAX_REPORTED_CODES = 100;

/**
 * Live data for any number of clients. `XVIZServer.openChannel` makes one.
 *
 * @example
 * const channel = server.openChannel(metadata);
 * channel.publish({update_type: 'INCREMENTAL', updates: [{timestamp, primitives}]});
 */
export class XVIZChannel {
  readonly #settings: Settings;
  readonly #closing: AbortController;
  readonly #viewers = new Map<Viewer, Variant>();
  readonly #reported = new Set<string>();
  #latest: LatestValues;
  #metadata: Published | null = null;
  /** What late joiners were sent in another format, so that each is converted only once. */
  readonly #converted = new WeakMap<Published, Map<string, Frame | null>>();

  /** @internal */
  constructor(settings: Settings, mount: (route: Route) => () => void, signal: AbortSignal) {
    const unmount = mount({join: viewer => void this.#join(viewer)});
    this.#settings = settings;
    this.#latest = new LatestValues(settings.maxBacklogBytes);
    this.#closing = linkAbort(signal);
    this.#closing.signal.addEventListener('abort', unmount);
  }

  /** How many clients are connected. */
  get clientCount(): number {
    return this.#viewers.size;
  }

  /**
   * Sends an update, new metadata or an application's own message to every client. It never waits,
   * and the message may be changed or reused afterwards. Throws if it cannot be read as XVIZ.
   */
  publish(message: XVIZMessage): void {
    if (this.#closing.signal.aborted) throw new XVIZError('closed', 'the channel is closed');
    const published = new Published(message, this.#settings.format, this.#getEncodeOptions());
    const frames = new Map<string, Frame | null>();
    if (published.summary.type === 'xviz/metadata') this.#metadata = published;
    this.#latest.add(published);
    for (const [{outbox}, variant] of this.#viewers) {
      if (!frames.has(variant.key)) frames.set(variant.key, published.encode(variant, message));
      const frame = frames.get(variant.key);
      if (frame) outbox.send(frame);
    }
  }

  /**
   * Publishes messages as they come, until they end or the channel closes. One that cannot be read
   * is logged and skipped. Rejects if the iterable does. Either way the channel stays open.
   */
  async pipe(messages: AsyncIterable<XVIZMessage> | Iterable<XVIZMessage>): Promise<void> {
    const piping = linkAbort(this.#closing.signal);
    const {signal} = piping;
    const pacer = new Pacer({}, signal);
    try {
      for await (const message of mapAhead(messages, item => item, {limit: 1, signal})) {
        try {
          this.publish(message);
        } catch (error) {
          this.#settings.log('warn', `${describeError(error)}; message skipped`);
        }
        await pacer.share();
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      piping.abort();
    }
  }

  /** Ends every client's session normally, after what waits for it, and frees the name. */
  close(): void {
    this.#closing.abort();
    for (const viewer of this.#viewers.keys()) viewer.end();
    this.#latest = new LatestValues(0);
  }

  #join(viewer: Viewer): void {
    if (viewer.type === 'LOG') {
      throw new XVIZError('bad-request', 'session_type LOG is not supported: this is live data');
    }
    const {format} = viewer;
    const aliases = readAliases(this.#getMetadata());
    const streams = viewer.streams && [...withAliases(viewer.streams, aliases)].sort();
    const variant = {key: JSON.stringify([format, streams]), format, streams};
    const opening = [...(this.#metadata ? [this.#metadata] : []), ...this.#latest];
    const frames = opening.flatMap(message => this.#encodeLate(message, variant) ?? []);
    if (!this.#metadata && !viewer.isExtended) {
      frames.unshift(controlFrame('xviz/metadata', EMPTY_METADATA));
    }
    viewer.greet({type: 'LIVE', range: null, hasMetadata: this.#metadata !== null}, frames);
    this.#viewers.set(viewer, variant);
    viewer.signal.addEventListener('abort', () => this.#viewers.delete(viewer));
  }

  #encodeLate(message: Published, variant: Variant): Frame | null {
    // Clients choose their streams, so there is no end to those variants.
    if (variant.streams) return message.encode(variant);
    const frames = this.#converted.get(message) ?? new Map<string, Frame | null>();
    this.#converted.set(message, frames);
    if (!frames.has(variant.key)) frames.set(variant.key, message.encode(variant));
    return frames.get(variant.key) ?? null;
  }

  #getMetadata(): XVIZMetadata | null {
    return (this.#metadata?.summary.data as XVIZMetadata | undefined) ?? null;
  }

  #getEncodeOptions(): EncodeOptions {
    return {
      metadata: this.#getMetadata(),
      // The same fault tends to be in every message.
      onDiagnostic: ({code, stream, message}) => {
        const key = `${code} ${stream}`;
        if (this.#reported.has(key) || this.#reported.size >= MAX_REPORTED_CODES) return;
        this.#reported.add(key);
        this.#settings.log('warn', message);
      }
    };
  }
}
