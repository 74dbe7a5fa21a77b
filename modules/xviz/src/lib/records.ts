/** Objects keyed by names from a log, where a name may be `__proto__` or `constructor`. */

export type UnknownRecord = Record<string, unknown>;

export function isRecord(value: unknown): value is UnknownRecord {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !ArrayBuffer.isView(value)
  );
}

export function getOwn<T>(record: Record<string, T> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function setOwn<T>(record: Record<string, T>, key: string, value: NoInfer<T>): void {
  if (key === '__proto__') {
    Object.defineProperty(record, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true
    });
  } else {
    record[key] = value;
  }
}

export function mapValues<T, U>(
  record: Record<string, T>,
  convert: (value: T, key: string) => U
): Record<string, U> {
  const result: Record<string, U> = {};
  for (const key of Object.keys(record)) setOwn(result, key, convert(record[key], key));
  return result;
}
