import {readFileSync} from 'node:fs';
import {constants} from 'node:os';
import {UsageError} from './command.js';
import {COMMANDS} from './commands/index.js';
import {getCommandHelp, getMainHelp} from './help.js';
import {parseArguments} from './parse-arguments.js';
import {isSocketURL} from './parse-values.js';
import {Terminal} from './terminal/terminal.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const STATUS = {failure: 1, usage: 2, signal: 128};
/** Under npm or npx one Ctrl-C comes twice: from the terminal, and passed on by the parent. */
const ECHO_MS = 1000;

/** Runs one command line, and resolves to its exit status. It never rejects. */
export async function main(args: string[]): Promise<number> {
  const terminal = new Terminal(process.stdout, process.stderr, process.env.TERM);
  const interruption = new AbortController();
  try {
    const status = await run(args, terminal, interruption);
    terminal.finish();
    return status;
  } catch (error) {
    terminal.finish();
    if (interruption.signal.aborted) {
      terminal.tell('interrupted');
      return interruption.signal.reason.status;
    }
    const words = error instanceof Error ? error.message : String(error);
    const help = ['xviz', ...args.slice(0, COMMANDS.has(args[0]) ? 1 : 0), '--help'].join(' ');
    terminal.tell(error instanceof UsageError ? `${words}; see ${help}` : words);
    return error instanceof UsageError ? STATUS.usage : STATUS.failure;
  }
}

async function run(
  args: string[],
  terminal: Terminal,
  interruption: AbortController
): Promise<number> {
  const [name, ...rest] = args[0] === 'help' ? [...args.slice(1), '--help'] : args;
  if (name === undefined || name === '--help' || name === '-h') {
    await terminal.print(...getMainHelp());
    return 0;
  }
  if (name === '--version' || name === '-v') {
    const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
    await terminal.print(JSON.parse(manifest).version);
    return 0;
  }

  const entry = COMMANDS.get(name);
  if (!entry) throw new UsageError(`there is no command "${name}"`);
  const {command} = await entry.load();
  const parsed = parseArguments(rest, command);
  if (!parsed) {
    await terminal.print(...getCommandHelp(name, command));
    return 0;
  }
  if (!command.endsAtOnce || parsed.operands.some(isSocketURL)) catchSignals(interruption);
  return command.run({...parsed, terminal, signal: interruption.signal});
}

function catchSignals(interruption: AbortController): void {
  let firstAt: number | undefined;
  for (const name of SIGNALS) {
    const status = STATUS.signal + constants.signals[name];
    process.on(name, () => {
      firstAt ??= performance.now();
      interruption.abort(Object.assign(new Error('interrupted'), {status}));
      // A second Ctrl-C ends a command that is slow to clean up.
      if (performance.now() - firstAt > ECHO_MS)
        process.removeAllListeners(name).kill(process.pid, name);
    });
  }
}
