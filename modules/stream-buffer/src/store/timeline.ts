/**
 * Values in order of time, one for each time. Both ends cost the same at any length, and so does a
 * look-up near the previous one, which is what playback does.
 */
export class Timeline<T> {
  #times: number[] = [];
  #values: (T | undefined)[] = [];
  /** Dropping from the front only moves this, because `Array#shift` copies large arrays. */
  #head = 0;
  #cursor = 0;

  get length(): number {
    return this.#times.length - this.#head;
  }

  /** Infinity when empty. */
  get first(): number {
    return this.timeAt(0);
  }

  /** -Infinity when empty. */
  get last(): number {
    return this.timeAt(this.length - 1);
  }

  /** -Infinity before the first index and Infinity after the last, which spares callers a check. */
  timeAt(index: number): number {
    if (index < 0) return -Infinity;
    return index < this.length ? this.#times[this.#head + index] : Infinity;
  }

  valueAt(index: number): T {
    return this.#values[this.#head + index] as T;
  }

  /** The index of the last value at or before `time`, or -1. */
  floor(time: number): number {
    const times = this.#times;
    const cursor = this.#cursor;
    let low = this.#head;
    let high = times.length;
    if (cursor >= low && cursor + 2 < high && times[cursor] <= time && time < times[cursor + 2]) {
      low = high = times[cursor + 1] <= time ? cursor + 2 : cursor + 1;
    } else if (low < high && times[high - 1] <= time) {
      low = high;
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    this.#cursor = low - 1;
    return low - 1 - this.#head;
  }

  get(time: number): T | undefined {
    const index = this.floor(time);
    return this.timeAt(index) === time ? this.valueAt(index) : undefined;
  }

  /** The values from `start` to `end`, both included. */
  between(start: number, end: number): T[] {
    const index = this.floor(start);
    const from = index >= 0 && this.timeAt(index) === start ? index : index + 1;
    return this.#values.slice(this.#head + from, this.#head + this.floor(end) + 1) as T[];
  }

  /** Returns the value that it replaced. */
  set(time: number, value: T): T | undefined {
    if (time > this.last) {
      this.#times.push(time);
      this.#values.push(value);
      return undefined;
    }
    const index = this.floor(time);
    const at = this.#head + index;
    if (this.timeAt(index) === time) {
      const replaced = this.#values[at];
      this.#values[at] = value;
      return replaced;
    }
    this.#times.splice(at + 1, 0, time);
    this.#values.splice(at + 1, 0, value);
    return undefined;
  }

  /** Returns the value that it removed. */
  delete(time: number): T | undefined {
    const index = this.floor(time);
    if (this.timeAt(index) !== time) return undefined;
    this.#times.splice(this.#head + index, 1);
    return this.#values.splice(this.#head + index, 1)[0];
  }

  /** Removes the first value, which must exist. */
  shift(): T {
    const value = this.valueAt(0);
    this.#values[this.#head++] = undefined;
    if (this.#head > 16 && this.#head > this.length) {
      this.#times = this.#times.slice(this.#head);
      this.#values = this.#values.slice(this.#head);
      this.#cursor -= this.#head;
      this.#head = 0;
    }
    return value;
  }

  /** Removes the last value, which must exist. */
  pop(): T {
    this.#times.pop();
    return this.#values.pop() as T;
  }
}
