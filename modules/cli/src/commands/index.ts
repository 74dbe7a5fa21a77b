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
    },
    view: {
      summary: 'Open a log in the viewer',
      load: () => import('./view.js')
    },
    serve: {
      summary: 'Serve logs over WebSocket, or replay them as live',
      load: () => import('./serve.js')
    },
    record: {
      summary: 'Save a WebSocket session as a log',
      load: () => import('./record.js')
    }
  })
);
