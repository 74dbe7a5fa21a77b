/** Keeps the last result while the arguments are the same. React components compare by identity. */
export function memoize<Args extends unknown[], Result>(
  compute: (...args: Args) => Result
): (...args: Args) => Result {
  let last: {args: Args; result: Result} | undefined;
  return (...args) => {
    if (!last?.args.every((arg, index) => arg === args[index])) {
      last = {args, result: compute(...args)};
    }
    return last.result;
  };
}
