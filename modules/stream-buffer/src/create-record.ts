/** A record for names from a log. It has no prototype, so `__proto__` is a name like any other. */
export function createRecord<T>(): Record<string, T> {
  return Object.create(null);
}
