/** Sharing an HTTP server's `upgrade` event, which every listener hears. */
import {type IncomingMessage, type Server, STATUS_CODES} from 'node:http';
import type {Duplex} from 'node:stream';
import {splitTarget} from './access.js';

type Handler = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

/** By this the `XVIZServer`s on one HTTP server know each other's listeners, and their paths. */
type Listener = Handler & {xvizPrefix: string};

/**
 * Calls `handle` for the upgrades that are this prefix's to answer: those that no longer prefix
 * matches, and those that would otherwise get no answer. Returns how to stop.
 */
export function listenForUpgrades(http: Server, prefix: string, handle: Handler): () => void {
  const onUpgrade: Handler = (request, socket, head) => {
    // Until someone takes the socket, nobody listens, and an error would end the process.
    socket.on('error', () => socket.destroy());
    const all = http.listeners('upgrade');
    const ours = all.filter((other): other is Listener => 'xvizPrefix' in other);
    const [owner = ours.length === all.length ? ours[0] : undefined] = ours
      .filter(({xvizPrefix}) => splitTarget(request, xvizPrefix))
      .sort((a, b) => b.xvizPrefix.length - a.xvizPrefix.length);
    if (owner === onUpgrade) handle(request, socket, head);
  };
  http.on('upgrade', Object.assign(onUpgrade, {xvizPrefix: prefix}));
  return () => void http.off('upgrade', onUpgrade);
}

export function refuseOverHTTP(socket: Duplex, status: number, words: string): void {
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    'Connection: close',
    'Content-Type: text/plain; charset=utf-8',
    `Content-Length: ${Buffer.byteLength(words)}`
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${words}`, () => socket.destroy());
}
