import {selectHistory, summarizeMessage} from '@xviz-loaders/xviz/internal';

/** A stream set in which each stream is one circle whose x is its value. Null marks it empty. */
export function streamSet(timestamp, values) {
  const set = {timestamp, primitives: {}, no_data_streams: []};
  for (const [name, x] of Object.entries(values)) {
    if (x === null) set.no_data_streams.push(name);
    else Object.defineProperty(set.primitives, name, {value: circle(x), enumerable: true});
  }
  return set;
}

const circle = x => ({circles: [{center: [x, 0, 0], radius: 1}]});

export const message = (type, ...updates) => ({
  type: 'xviz/state_update',
  data: {update_type: type, updates}
});

export const update = (time, values) => message('INCREMENTAL', streamSet(time, values));
export const persistent = (time, values) => message('PERSISTENT', streamSet(time, values));

/** Frames at 10 Hz from time 0, in which `/a` is the frame's number. */
export const counting = count => Array.from({length: count}, (_, i) => update(i / 10, {'/a': i}));

/** The inverse of `streamSet`. */
export const valuesOf = frame =>
  frame &&
  Object.fromEntries(
    Object.entries(frame.streams).map(([name, datum]) => [name, datum.circles.positions[0]])
  );

export const shown = player => valuesOf(player.getState().frame);

export function until(player, isMet) {
  return new Promise(resolve => {
    const check = () => {
      if (!isMet(player.getState())) return;
      stop();
      resolve(player.getState());
    };
    const stop = player.subscribe(check);
    check();
  });
}

/** Lets everything that needs no timer or input run to its end. */
export const drain = () => new Promise(setImmediate);

/** A log in memory that records its reads. `gate` may hold up or fail each message. */
export class MemorySource {
  requests = [];
  delivered = [];
  isClosed = false;
  gate = () => {};

  constructor(messages, {hasHistory = true, hasTimes = true, metadata = null} = {}) {
    this.metadata = metadata;
    this.frames = messages.map(data => {
      const {start, end, updateType, streams} = summarizeMessage(data).update;
      return {message: JSON.stringify(data), start, end, contents: {updateType, streams}};
    });
    if (hasTimes) {
      this.getFrameTimes = async () => this.frames.map(({start}) => start).sort((a, b) => a - b);
    }
    if (hasHistory) {
      this.readHistory = async (time, request) =>
        this.#deliver(selectHistory(this.frames, time, request), request);
    }
  }

  async getMetadata() {
    return this.metadata;
  }

  async getTimeRange() {
    const times = this.frames.flatMap(({start, end}) => [start, end]);
    return {start: Math.min(...times), end: Math.max(...times)};
  }

  read(request) {
    this.requests.push(request);
    const {start = -Infinity, end = Infinity} = request;
    const frames = this.frames.filter(frame => frame.end >= start && frame.start <= end);
    return this.#deliver(frames, request);
  }

  async close() {
    this.isClosed = true;
  }

  async *#deliver(frames, {signal}) {
    for (const {message, start, end} of frames) {
      await this.gate(start);
      signal.throwIfAborted();
      this.delivered.push(start);
      yield {message, start, end};
    }
  }
}

/** A live source that a test feeds by hand. */
export class PushSource {
  #queue = [];
  #wake = () => {};

  async getMetadata() {
    return null;
  }

  async getTimeRange() {
    return null;
  }

  /** Null ends the session, and an Error fails it. */
  push(...messages) {
    this.#queue.push(...messages);
    this.#wake();
    return drain();
  }

  async *read() {
    for (;;) {
      while (this.#queue.length === 0) await new Promise(resolve => (this.#wake = resolve));
      const next = this.#queue.shift();
      if (next === null) return;
      if (next instanceof Error) throw next;
      yield {message: JSON.stringify(next)};
    }
  }

  async close() {}
}
