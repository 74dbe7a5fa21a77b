import {XVIZError} from '@xviz-loaders/xviz';

/** What a builder does about mistakes. */
export type ValidationOptions = {
  /** Takes the place of throwing an `XVIZError`. What was wrong is then left out of the output. */
  validateError?: (message: string) => void;
  /** Hears of what is allowed but probably not meant. Default `console.warn`. */
  validateWarn?: (message: string) => void;
};

/** Words each mistake as `subject: problem`, where the subject is usually a stream. */
export class Reporter {
  readonly #options: ValidationOptions;

  constructor(options: ValidationOptions) {
    this.#options = options;
  }

  error(subject: string, problem: string): void {
    const message = `${subject}: ${problem}`;
    if (!this.#options.validateError) throw new XVIZError('invalid-call', message);
    this.#options.validateError(message);
  }

  warn(subject: string, problem: string): void {
    (this.#options.validateWarn ?? console.warn)(`${subject}: ${problem}`);
  }

  /** Passes `ok` on, having reported a false one. The words cost nothing until they are needed. */
  expect(ok: boolean, subject: string, what: string, expected: string, value: unknown): boolean {
    if (!ok) this.error(subject, `${what} must be ${expected}, not ${describeValue(value)}`);
    return ok;
  }
}

function describeValue(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value) && value.length <= 4 && depth < 2) {
    return `[${value.map(item => describeValue(item, depth + 1)).join(', ')}]`;
  }
  return 'length' in value ? `${value.constructor?.name}(${value.length})` : 'an object';
}

export const isName = (value: unknown): value is string =>
  typeof value === 'string' && value !== '';

export const isNames = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every(isName);

export const isTime = (value: unknown): value is number =>
  Number.isFinite(value) && (value as number) >= 0;

export const TIME = 'seconds, 0 or more';

/** Told without `instanceof`, which fails for an array from another realm. */
export const getArrayType = (value: unknown): string | undefined =>
  ArrayBuffer.isView(value) ? (value as Uint8Array)[Symbol.toStringTag] : undefined;

export function isFloatArray(value: unknown): value is Float32Array | Float64Array {
  const type = getArrayType(value);
  return type === 'Float32Array' || type === 'Float64Array';
}
