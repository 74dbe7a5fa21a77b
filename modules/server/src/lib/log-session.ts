import {EXTENSION, STATE_UPDATE, Waiter} from '@xviz-loaders/live-source/internal';
import {
  type CustomEnvelope,
  type SourceEntry,
  type SourceRequest,
  XVIZError
} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import {Pacer} from './pacer.js';
import {type LogRequest, readRequest} from './read-request.js';
import type {RequestHandler, Viewer} from './route.js';
import type {ServedSource} from './served-source.js';
import type {Settings} from './settings.js';
import {readSnapshot} from './snapshot.js';
import {controlFrame} from './wire-format.js';

const MAX_WAITING_REQUESTS = 32;
/** With those that were ended, and wait only for their done message. */
const MAX_JOBS = 512;
/** A client that has had some of an answer may cancel the rest, and ask again. */
const TURNS_PER_ANSWER = 2;

type Job = {
  request: LogRequest;
  controller: AbortController;
  /** The sizes of the updates that were sent and are not yet acknowledged, oldest first. */
  unacked: number[];
  unackedBytes: number;
  /** How many updates are acknowledged or skipped. */
  acked: number;
  isAnswered?: boolean;
};

/**
 * Answers one client's requests, one at a time, no faster than the client takes them. A new
 * `transform_log` ends the one before it, which is how streetscape.gl seeks.
 */
export class LogSession implements RequestHandler {
  readonly #served: ServedSource;
  readonly #viewer: Viewer;
  readonly #settings: Settings;
  readonly #jobs: Job[] = [];
  readonly #waiter = new Waiter();
  #turns = 0;

  constructor(served: ServedSource, viewer: Viewer, settings: Settings) {
    this.#served = served;
    this.#viewer = viewer;
    this.#settings = settings;
    viewer.signal.addEventListener('abort', () => {
      for (const {controller} of this.#jobs) controller.abort();
    });
  }

  handle(message: CustomEnvelope): void {
    const request = readRequest(message);
    const isCancel = request.type === EXTENSION.cancel;
    for (const {request: earlier, controller} of this.#getWanted()) {
      const isReplaced = request.type === 'xviz/transform_log' && earlier.type === request.type;
      if (!(isCancel ? earlier.id === request.id : isReplaced)) continue;
      controller.abort();
      earlier.streams = undefined;
    }
    if (isCancel) return;
    if (this.#getWanted().length >= MAX_WAITING_REQUESTS || this.#jobs.length >= MAX_JOBS) {
      throw new XVIZError('bad-request', `${this.#jobs.length} requests are already waiting`);
    }
    const controller = new AbortController();
    this.#jobs.push({request, controller, unacked: [], unackedBytes: 0, acked: request.skip});
    if (this.#jobs.length === 1) void this.#work();
  }

  acknowledge(data: unknown): boolean {
    const {id, count} = Object(data);
    const job = this.#jobs[0];
    if (!job || job.request.id !== id || !Number.isInteger(count) || count <= job.acked)
      return false;
    const sizes = job.unacked.splice(0, count - job.acked);
    job.acked += sizes.length;
    for (const size of sizes) job.unackedBytes -= size;
    this.#waiter.wake();
    return sizes.length > 0;
  }

  takeTurn(): boolean {
    return this.#turns-- > 0;
  }

  #getWanted(): Job[] {
    return this.#jobs.filter(job => !job.controller.signal.aborted);
  }

  #noteAnswer(job: Job): void {
    if (!job.isAnswered) this.#turns = TURNS_PER_ANSWER;
    job.isAnswered = true;
  }

  async #work(): Promise<void> {
    const {outbox, signal} = this.#viewer;
    for (; this.#jobs.length > 0 && !signal.aborted; this.#jobs.shift()) {
      const job = this.#jobs[0];
      try {
        await this.#answer(job);
        this.#noteAnswer(job);
      } catch (error) {
        if (!job.controller.signal.aborted) {
          const {message} = this.#served.explain(error);
          this.#settings.log('error', `cannot read a log: ${describeError(error)}`);
          outbox.send(controlFrame('xviz/error', {message}));
          continue;
        }
      } finally {
        job.controller.abort();
      }
      if (!signal.aborted)
        outbox.send(controlFrame('xviz/transform_log_done', {id: job.request.id}));
    }
  }

  async #answer(job: Job): Promise<void> {
    const {request, controller} = job;
    const {signal} = controller;
    const [served, viewer] = [this.#served, this.#viewer];
    const base = served.toRequest(viewer, request.streams, signal);
    const isRange = request.type === 'xviz/transform_log';
    const selection = isRange ? {start: request.start, end: request.end} : {};
    const pacer = new Pacer({delay: (isRange && served.options.delay) || 0}, signal);
    let toSkip = request.skip;

    signal.throwIfAborted();
    for await (const entry of this.#read(request, base)) {
      await pacer.share();
      const frame = served.toFrame(viewer, entry, {...selection, streams: base.streams});
      if (!frame) continue;
      const isUpdate = frame.type === STATE_UPDATE;
      if (toSkip > 0) {
        if (isUpdate) toSkip--;
        continue;
      }
      if (isUpdate) await pacer.wait();
      await this.#waiter.until(() => job.unackedBytes < request.window, signal);
      await viewer.outbox.ready(signal);
      viewer.outbox.send(frame);
      this.#noteAnswer(job);
      if (isUpdate && request.window < Infinity) {
        job.unacked.push(frame.size);
        job.unackedBytes += frame.size;
      }
    }
  }

  #read({type, start, end, time}: LogRequest, base: SourceRequest): AsyncIterable<SourceEntry> {
    const served = this.#served;
    if (type === 'xviz/transform_log') return served.source.read({...base, start, end});
    if (type === EXTENSION.history)
      return served.history.read(time, {...base, start: start ?? -Infinity});
    return readSnapshot(served, time, base);
  }
}
