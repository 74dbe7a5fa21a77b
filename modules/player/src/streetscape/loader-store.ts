import {Emitter} from '../lib/emitter.js';
import type {LoaderEvents} from './types.js';

type Callback<Type extends keyof LoaderEvents> = (type: Type, value: LoaderEvents[Type]) => void;

/** The part of a loader that streetscape.gl's `connectToLog` and its event callbacks use. */
export class LoaderStore {
  readonly #events = new Emitter<LoaderEvents & {change: number}>();
  /** For each event, from a callback to the function that removes it. */
  readonly #removers = new Map<string, Map<unknown, () => void>>();
  readonly #values = new Map<string, unknown>();
  #version = 0;
  #isScheduled = false;

  /** Hears of an event. The callback gets the event's name, and then its value. */
  on<Type extends keyof LoaderEvents>(type: Type, callback: Callback<Type>): this {
    this.off(type, callback);
    const remove = this.#events.on(type, value => callback(type, value as LoaderEvents[Type]));
    this.#removers.set(type, (this.#removers.get(type) ?? new Map()).set(callback, remove));
    return this;
  }

  /** Undoes `on`. */
  off<Type extends keyof LoaderEvents>(type: Type, callback: Callback<Type>): this {
    const removers = this.#removers.get(type);
    removers?.get(callback)?.();
    removers?.delete(callback);
    return this;
  }

  /** Calls the callbacks of an event. */
  emit<Type extends keyof LoaderEvents>(type: Type, value: LoaderEvents[Type]): void {
    this.#events.emit(type, value as never);
  }

  /** Hears of changes, at most once for each animation frame, with a number that grows. */
  subscribe(listener: (version: number) => void): void {
    this.#events.on('change', listener);
  }

  /** Undoes `subscribe`. */
  unsubscribe(listener: (version: number) => void): void {
    this.#events.off('change', listener);
  }

  /** A value that the app stored with `set`. */
  get(key: string): unknown {
    return this.#values.get(key);
  }

  /** Stores a value of the app's own, and updates the connected components. */
  set(key: string, value: unknown): void {
    if (this.#values.get(key) === value) return;
    this.#values.set(key, value);
    this.notify();
  }

  protected notify(): void {
    this.#version++;
    if (this.#isScheduled || !this.#events.has('change')) return;
    this.#isScheduled = true;
    // React 16 renders at once for each call, which a fast sender would make hundreds a second.
    (globalThis.requestAnimationFrame ?? queueMicrotask)(() => {
      this.#isScheduled = false;
      this.#events.emit('change', this.#version);
    });
  }
}
