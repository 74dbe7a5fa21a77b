import type {Diagnostic} from '@xviz-loaders/xviz';
import type {PlayerEvents, PlayerState} from '../types.js';
import {Emitter} from './emitter.js';

type State = PlayerState<unknown>;
type Events = PlayerEvents<unknown> & {change: undefined};

const MAX_DIAGNOSTICS = 100;
/** The fields that are made anew each time, and are small enough to compare by content. */
const PLAIN_FIELDS = ['progress', 'timeRange', 'buffered'] as const;

/**
 * The player's snapshot, and those who listen. They are called a microtask later, when the player
 * is in the middle of nothing, so they may do anything with it.
 */
export class StateStore {
  readonly events = new Emitter<Events>();
  diagnostics: readonly Diagnostic[] = [];
  #state: State | undefined;
  #announced: State | undefined;
  #queue: (() => void)[] = [];
  #isScheduled = false;

  get state(): State {
    return this.#state as State;
  }

  set(next: State): void {
    const last = this.#state;
    if (last) {
      for (const key of PLAIN_FIELDS) {
        if (isEqual(next[key], last[key])) Object.assign(next, {[key]: last[key]});
      }
      if ((Object.keys(next) as (keyof State)[]).every(key => next[key] === last[key])) return;
      this.#schedule();
    }
    this.#state = next;
    this.#announced ??= next;
  }

  emit<Type extends keyof Events>(type: Type, value: Events[Type]): void {
    if (!this.events.has(type)) return;
    this.#queue.push(() => this.events.emit(type, value));
    this.#schedule();
  }

  /** A message that is read again brings its diagnostics again, and those are left out. */
  report(diagnostic: Diagnostic): void {
    if (this.diagnostics.some(({message}) => message === diagnostic.message)) return;
    this.diagnostics = [...this.diagnostics.slice(1 - MAX_DIAGNOSTICS), diagnostic];
    this.emit('diagnostic', diagnostic);
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    queueMicrotask(() => this.#announce());
  }

  #announce(): void {
    const {state, events} = this;
    const last = this.#announced;
    this.#isScheduled = false;
    this.#announced = state;
    for (const emit of this.#queue.splice(0)) if (this.state.status !== 'closed') emit();
    const {frame} = this.state;
    if (frame && frame === state.frame && frame !== last?.frame) events.emit('frame', frame);
    if (state !== last) events.emit('change', undefined);
    if (state.status === 'closed') events.clear();
  }
}

function isEqual(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b;
  const [left, right] = [Object.values(a), Object.values(b)];
  return left.length === right.length && left.every((value, i) => isEqual(value, right[i]));
}
