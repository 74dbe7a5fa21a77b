// Looked up once, since in a sandbox such as Jest's each use of a global is slow.
const {imul} = Math;

/** A number in [0, 1) that depends only on three integers, so any frame can be made first. */
export function hash(a: number, b: number, c: number): number {
  let bits = imul(a, 0x9e3779b1) ^ imul(b, 0x85ebca77) ^ imul(c, 0xc2b2ae3d);
  bits = imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits >>> 8) / 2 ** 24;
}

/** A seeded sequence of choices. */
export class Random {
  readonly #seed: number;
  #count = 0;

  constructor(seed: number) {
    this.#seed = seed;
  }

  between(min: number, max: number): number {
    return min + (max - min) * hash(this.#seed, this.#count++, 1);
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.between(0, choices.length))];
  }
}
