/** Rough sizes in a JavaScript heap. Without them, a log of signals would weigh nothing. */
const OBJECT_BYTES = 32;
const FIELD_BYTES = 12;
/** The deepest of the loader's own values, a colour in a look-ahead's style, is at level 6. */
const MAX_DEPTH = 8;

type Account = {users: number; bytes: number; buffers: Set<object> | null};

/** Adds up the memory that values keep alive. A shared value or ArrayBuffer counts once. */
export class ByteLedger {
  total = 0;
  readonly #accounts = new Map<unknown, Account>();

  add(value: unknown): void {
    let account = this.#accounts.get(value);
    if (!account) {
      account = {users: 0, bytes: 0, buffers: null};
      if (isBuffer(value)) account.bytes = value.byteLength;
      else measure(value, account, 0);
      this.#accounts.set(value, account);
      this.total += account.bytes;
      for (const buffer of account.buffers ?? []) this.add(buffer);
    }
    account.users++;
  }

  remove(value: unknown): void {
    const account = this.#accounts.get(value);
    if (!account || --account.users > 0) return;
    this.#accounts.delete(value);
    this.total -= account.bytes;
    for (const buffer of account.buffers ?? []) this.remove(buffer);
  }
}

/** `instanceof` would miss shared buffers, and those of another realm. */
function isBuffer(value: unknown): value is ArrayBufferLike {
  const tag = (value as ArrayBuffer | null)?.[Symbol.toStringTag];
  return tag === 'ArrayBuffer' || tag === 'SharedArrayBuffer';
}

function measure(value: unknown, account: Account, depth: number): void {
  account.bytes += FIELD_BYTES;
  if (typeof value === 'string') account.bytes += value.length;
  if (typeof value !== 'object' || !value || depth > MAX_DEPTH) return;
  account.bytes += OBJECT_BYTES;
  if (ArrayBuffer.isView(value) || isBuffer(value)) {
    account.buffers ??= new Set();
    account.buffers.add(ArrayBuffer.isView(value) ? value.buffer : value);
    return;
  }
  for (const field of Array.isArray(value) ? value : Object.values(value)) {
    measure(field, account, depth + 1);
  }
}
