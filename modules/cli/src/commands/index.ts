import type {Command} from '../command.js';

type Entry = {summary: string; load(): Promise<{command: Command}>};

/** Each command is loaded when it is asked for, so that none slows the start of another. */
export const COMMANDS: ReadonlyMap<string, Entry> = new Map(
  Object.entries<Entry>({
    info: {
      summary: "Show a log's time range, frames and streams",
      load: () => import('./info.js')
    },
    dump: {
      summary: 'Print messages as JSON lines',
      load: () => import('./dump.js')
    },
    validate: {
      summary: 'Check a log against the protocol',
      load: () => import('./validate.js')
    },
    convert: {
      summary: 'Write a log, or a part of it, in another format',
      load: () => import('./convert.js')
    }
  })
);
