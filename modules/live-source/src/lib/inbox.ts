import {Backlog, type BacklogOptions} from './backlog.js';
import type {Packet} from './packet.js';
import type {RetryingSocket} from './retrying-socket.js';

/** A backlog that holds off its socket while it is full of what may not be dropped. */
export class Inbox extends Backlog {
  readonly #socket: RetryingSocket;
  readonly #resumeBytes: number;
  #isHolding = false;

  constructor(socket: RetryingSocket, options: BacklogOptions) {
    super(options);
    this.#socket = socket;
    this.#resumeBytes = options.maxBytes / 4;
  }

  /** A browser cannot pause a socket, so there it is closed, and the session resumed later. */
  holdIfFull(): void {
    if (!this.isFull) return;
    this.#isHolding = true;
    if (!this.#socket.setPaused(true)) this.#socket.stop();
  }

  /** For when no more is wanted from the socket. */
  forgetHold(): void {
    this.#isHolding = false;
    this.#socket.setPaused(false);
  }

  override take(): Packet | undefined {
    const packet = super.take();
    if (this.#isHolding && this.bytes <= this.#resumeBytes) {
      this.forgetHold();
      this.#socket.start();
    }
    return packet;
  }
}
