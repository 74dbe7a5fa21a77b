import {Backlog, EXTENSION, Waiter} from '@xviz-loaders/live-source/internal';
import type {WebSocket} from 'ws';
import type {Settings} from './settings.js';
import {controlFrame, Frame} from './wire-format.js';

/** What the socket has taken can no longer be dropped, so it is given little at a time. */
const HIGH_WATER_BYTES = 64 * 2 ** 10;

export type OutboxOptions = {
  settings: Settings;
  /** Whether the client wants to hear of drops. */
  isExtended: boolean;
  /** More waits than the limit allows, and none of it may be dropped. */
  onOverflow(): void;
};

/** What waits for one client. Sending never waits; a sender that can slow down asks `ready`. */
export class Outbox {
  dropped = 0;
  readonly #socket: WebSocket;
  readonly #options: OutboxOptions;
  readonly #backlog: Backlog;
  readonly #waiter = new Waiter();
  /** Goes first, and outside the limit. Newest first. */
  #opening: Frame[] = [];
  #reportedDrops = 0;
  #closing: {code: number; reason?: string} | null = null;

  constructor(socket: WebSocket, options: OutboxOptions) {
    this.#socket = socket;
    this.#options = options;
    this.#backlog = new Backlog({
      maxLag: Infinity,
      maxBytes: options.settings.maxBacklogBytes,
      onDrop: count => {
        this.dropped += count;
      }
    });
  }

  /** Starts a session afresh: whether it may drop, and its first frames, however large. */
  open(mayDrop: boolean, frames: Frame[]): void {
    this.#backlog.clear();
    this.#backlog.maxLag = mayDrop ? this.#options.settings.maxLag : Infinity;
    this.#opening = frames.toReversed();
    this.#pump();
  }

  send(frame: Frame): void {
    if (this.#closing) return;
    this.#backlog.push(frame);
    this.#pump();
    if (this.#backlog.isFull) this.#options.onOverflow();
  }

  /** Resolves when a frame would go straight out. */
  ready(signal: AbortSignal): Promise<void> {
    return this.#waiter.until(() => this.#isEmpty() && this.#hasRoom(), signal);
  }

  /** Closes after all that waits, or given `last`, after only that. */
  close(code: number, reason?: string, last?: Frame[]): void {
    if (this.#closing && !last) return;
    this.#closing = {code, reason};
    if (!last) {
      this.#pump();
      return;
    }
    this.#backlog.clear();
    this.#opening = [];
    for (const frame of last) this.#write(frame);
    this.#socket.close(code, reason);
  }

  readonly #pump = (): void => {
    while (this.#hasRoom()) {
      const packet = this.#opening.pop() ?? this.#backlog.take();
      if (!packet) break;
      this.#reportDrops();
      this.#write(
        packet instanceof Frame ? packet : new Frame(Buffer.from(packet.message as string))
      );
    }
    if (this.#closing && this.#isEmpty() && this.#socket.bufferedAmount === 0) {
      this.#socket.close(this.#closing.code, this.#closing.reason);
    }
    this.#waiter.wake();
  };

  #reportDrops(): void {
    const count = this.dropped - this.#reportedDrops;
    this.#reportedDrops = this.dropped;
    if (count > 0 && this.#options.isExtended)
      this.#write(controlFrame(EXTENSION.dropped, {count}));
  }

  #write(frame: Frame): void {
    this.#socket.send(frame.message, {binary: !frame.isText}, this.#pump);
  }

  #isEmpty(): boolean {
    return this.#opening.length === 0 && this.#backlog.length === 0;
  }

  #hasRoom(): boolean {
    const socket = this.#socket;
    return socket.readyState === socket.OPEN && socket.bufferedAmount < HIGH_WATER_BYTES;
  }
}
