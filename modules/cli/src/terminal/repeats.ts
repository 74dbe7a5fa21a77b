/** Memory stays bounded when every line is of a new kind. */
const MAX_KINDS = 1000;

/** Lets the first few lines of each kind through, so that one fault in every frame hides no other. */
export class Repeats {
  hidden = 0;
  readonly #limit: number;
  readonly #counts = new Map<string, number>();

  constructor(limit: number) {
    this.#limit = limit;
  }

  /** Lines are of one kind when they differ only in their numbers and in the value that they quote. */
  admit(line: string): boolean {
    const kind = line.replace(/, got .*/s, '').replace(/\d+(\.\d+)?/g, '0');
    const count = this.#counts.get(kind) ?? (this.#counts.size < MAX_KINDS ? 0 : Infinity);
    if (count < this.#limit) this.#counts.set(kind, count + 1);
    else this.hidden++;
    return count < this.#limit;
  }
}
