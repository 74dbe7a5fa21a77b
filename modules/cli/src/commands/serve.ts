import {type ServerLogEntry, XVIZServer} from '@xviz-loaders/server';
import type {XVIZFormat} from '@xviz-loaders/xviz';
import {defineCommand, UsageError, whenAborted} from '../command.js';
import {identifyLog, SIMULATED_DRIVE} from '../logs/identify-log.js';
import {openLog, withLog} from '../logs/open-log.js';
import {parseFormat} from '../logs/open-output.js';
import {parseNumber, parsePort} from '../parse-values.js';

/** Each `-v` shows one more. */
const LEVELS: ServerLogEntry['level'][] = ['error', 'warn', 'info', 'debug'];
const QUIET_LEVELS = 2;

const XVIZSERVER_FORMATS = new Map<string, XVIZFormat>([
  ['JSON_STRING', 'json'],
  ['JSON_BUFFER', 'json'],
  ['BINARY_GLB', 'glb'],
  ['BINARY_PBE', 'protobuf']
]);

export const command = defineCommand({
  operands: ['[log]'],
  description:
    'Serves a log, or folders of logs, over WebSocket. With neither, it serves a simulated drive.',
  options: {
    directory: {
      short: 'd',
      value: 'folder',
      multiple: true,
      help: 'Serve each log below a folder by its path. May be repeated'
    },
    port: {value: 'number', help: 'Default 8081. 0 picks a free one'},
    host: {value: 'address', help: 'Default 127.0.0.1. 0.0.0.0 lets other machines in'},
    'allow-origin': {
      value: 'origin',
      multiple: true,
      help: "Let pages from this origin connect, or from any with '*'. May be repeated"
    },
    format: {value: 'name', help: "glb, json or protobuf, or xvizserver's name for one"},
    live: {help: 'Replay to each client unasked, as if it were live'},
    loop: {help: 'With --live, start again at the end'},
    delay: {value: 'ms', help: 'Milliseconds between updates'},
    verbose: {short: 'v', multiple: true, help: 'Tell of clients; twice, of their messages too'}
  },
  examples: [
    'xviz serve --live --loop',
    'xviz serve drive.mcap',
    'xviz serve -d ./logs --host 0.0.0.0 --allow-origin https://fleet.example.com'
  ],

  async run({operands: [location], options, terminal, signal}) {
    const {directory: folders = [], host, live, loop, verbose = []} = options;
    if (loop && !live) throw new UsageError('--loop needs --live');
    // Node would take an empty host, as from an unset variable, for every address.
    if (host?.trim() === '') throw new UsageError('--host needs a value');
    const delay = parseNumber('delay', options.delay, 'milliseconds, 0 or more', ms => ms >= 0);
    const play = {live, loop, delay: delay && delay / 1000};
    const shown = LEVELS.slice(0, QUIET_LEVELS + verbose.length);
    const server = new XVIZServer({
      host,
      port: parsePort(options.port),
      format: XVIZSERVER_FORMATS.get(options.format ?? '') ?? parseFormat(options.format),
      allowedOrigins: options['allow-origin']?.flatMap(list => list.split(',').map(parseOrigin)),
      onLog: ({level, message}) => void (shown.includes(level) && terminal.tell(message))
    });
    // Before a source is closed, so that clients hear that the server is going, and not of an error.
    signal.addEventListener('abort', () => server.close());

    const opening = {terminal, isConfined: true};
    const open = async (path: string) => openLog(await identifyLog(path), opening);
    const names = folders.map(folder => `the logs in ${folder}`);
    const listen = async (): Promise<number> => {
      const {url} = await server.listen();
      await terminal.print(`Serving ${names.join(' and ')} at ${url}`);
      await whenAborted(signal);
      return 0;
    };
    try {
      for (const folder of folders) server.serveFolder(folder, {...play, open});
      if (location === undefined && folders.length > 0) return await listen();

      const log = location === undefined ? SIMULATED_DRIVE : await identifyLog(location, signal);
      names.unshift(location?.replace(/(?<=:\/\/.*)[?#].*/s, '') ?? 'the simulated drive');
      return await withLog(log, {...opening, signal}, async source => {
        // A log that does not open is an error now, and not for the first client.
        await source.getMetadata();
        server.serve(source, play);
        return listen();
      });
    } finally {
      await server.close();
    }
  }
});

/** Spelled as a browser will send it, since any other spelling would silently never match. */
function parseOrigin(text: string): string {
  if (text === '*') return text;
  const url = URL.canParse(text) ? new URL(text) : null;
  if (url?.host && !url.host.includes('*')) return `${url.protocol}//${url.host}`;
  throw new UsageError(`--allow-origin takes * or one like https://example.com, and not "${text}"`);
}
