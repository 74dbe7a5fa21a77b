import {parseArgs} from 'node:util';
import {type Command, type OptionSpecs, type OptionValues, UsageError} from './command.js';

type Parsed = {operands: string[]; options: OptionValues<OptionSpecs>};

/** Null when the arguments ask for help. */
export function parseArguments(args: string[], command: Command): Parsed | null {
  const specs: OptionSpecs = {...command.options, help: {short: 'h', help: ''}};
  const options = Object.fromEntries(
    Object.entries(specs).map(([name, {value, short, multiple = false}]) => [
      name,
      {type: value ? ('string' as const) : ('boolean' as const), multiple, ...(short && {short})}
    ])
  );
  // Node's own checks explain themselves in several lines, and refuse negative numbers.
  const {values, positionals, tokens} = parseArgs({args, options, strict: false, tokens: true});
  if (values.help) return null;

  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const {name, rawName, value, inlineValue} = token;
    if (!Object.hasOwn(specs, name)) throw new UsageError(`there is no option ${rawName}`);
    const isMissing = value === undefined || (!inlineValue && value.startsWith('--'));
    if (specs[name].value && isMissing) throw new UsageError(`${rawName} needs a value`);
    if (!specs[name].value && value !== undefined)
      throw new UsageError(`${rawName} takes no value`);
  }
  const missing = command.operands.find((name, i) => name.startsWith('<') && !positionals[i]);
  if (missing) throw new UsageError(`${missing} is missing`);
  const extra = positionals[command.operands.length];
  if (extra !== undefined) throw new UsageError(`"${extra}" is one argument too many`);
  return {operands: positionals, options: values as Parsed['options']};
}
