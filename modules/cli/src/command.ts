import {once} from 'node:events';
import type {Terminal} from './terminal/terminal.js';

export type OptionSpec = {
  /** What stands for the value in the help, as in `--start <time>`. A flag has none. */
  value?: string;
  short?: string;
  /** May be given more than once. */
  multiple?: true;
  help: string;
};

export type OptionSpecs = Record<string, OptionSpec>;

export type OptionValues<Specs extends OptionSpecs> = {
  [Name in keyof Specs]?: Specs[Name] extends {multiple: true}
    ? (Specs[Name] extends {value: string} ? string : boolean)[]
    : Specs[Name] extends {value: string}
      ? string
      : boolean;
};

export type Invocation<Specs extends OptionSpecs> = {
  /** One for each of the command's `operands` that was given. */
  operands: string[];
  options: OptionValues<Specs>;
  terminal: Terminal;
  /** Aborts at Ctrl-C, SIGTERM and SIGHUP. A command cleans up, and then throws or returns. */
  signal: AbortSignal;
};

/** What each file in `commands/` exports as `command`. */
export type Command<Specs extends OptionSpecs = OptionSpecs> = {
  /** As in the usage line: `<log>` is required, and `[log]` is not. */
  operands: string[];
  description: string;
  options: Specs;
  examples: string[];
  /**
   * Leaves signals to end the process, which a handler cannot do while a full pipe blocks it.
   * Not so for a socket, where Ctrl-C is how a live session ends.
   */
  endsAtOnce?: true;
  /** Resolves to the exit status. */
  run(invocation: Invocation<Specs>): Promise<number>;
};

/** Types `run` by the options. */
export const defineCommand = <const Specs extends OptionSpecs>(command: Command<Specs>) => command;

/** The command line is wrong, and nothing was done. */
export class UsageError extends Error {}

/** For a command that runs until it is stopped. */
export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
