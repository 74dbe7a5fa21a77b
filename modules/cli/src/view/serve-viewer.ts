/** The HTTP server of `xviz view`: the viewer's files at `/`, and one log under `/log/`. */
import {once} from 'node:events';
import {existsSync} from 'node:fs';
import {createServer, type IncomingMessage, type Server, type ServerResponse} from 'node:http';
import {createRequire} from 'node:module';
import type {AddressInfo} from 'node:net';
import {basename, dirname, join} from 'node:path';
import {XVIZServer} from '@xviz-loaders/server';
import {XVIZError, type XVIZSource} from '@xviz-loaders/xviz';
import send from 'send';
import type {Terminal} from '../terminal/terminal.js';
import {type LogFiles, tryDecode} from './log-files.js';

const HOST = '127.0.0.1';
const DEFAULT_PORT = 8080;
/** Anyone can point a domain of theirs at loopback. The port is free, for the sake of tunnels. */
const OWN_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

/** A log that the page fetches, one that it is sent over a socket, or one that it finds itself. */
export type Shown =
  {name: string; files: LogFiles} | {name: string; source: XVIZSource} | {address: string};

type ViewerOptions = {shown?: Shown; port?: number; tiles?: string; terminal: Terminal};

export async function serveViewer({shown, port, tiles, terminal}: ViewerOptions) {
  const root = findViewer();
  const http = createServer((request, response) => void answer(request, response, root, shown));
  const actualPort = await listen(http, port);
  const sockets = shown && 'source' in shown ? relay(http, shown, terminal) : undefined;

  const query = Object.entries({log: shown && getAddress(shown, actualPort), tiles})
    .flatMap(([name, value]) => (value ? `${name}=${encodeReadably(value)}` : []))
    .join('&');
  return {
    url: `http://${HOST}:${actualPort}/${query && `?${query}`}`,
    async close(): Promise<void> {
      await sockets?.close();
      http.close();
      http.closeAllConnections();
    }
  };
}

function findViewer(): string {
  const manifest = createRequire(import.meta.url).resolve('@xviz-loaders/viewer/package.json');
  const root = join(dirname(manifest), 'dist');
  if (existsSync(join(root, 'index.html'))) return root;
  throw new XVIZError('not-found', 'the viewer is not built yet; run `npm run build`');
}

async function listen(http: Server, port: number | undefined): Promise<number> {
  try {
    await once(http.listen(port ?? DEFAULT_PORT, HOST), 'listening');
    return (http.address() as AddressInfo).port;
  } catch (cause) {
    if (port === undefined) return listen(http, 0);
    const {code, message} = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'the port is in use' : message;
    throw new XVIZError('cannot-listen', `cannot listen on ${HOST}:${port}: ${reason}`, {cause});
  }
}

/** The page gets messages and never names a URL, so it cannot use this process to reach others. */
function relay(http: Server, shown: {name: string; source: XVIZSource}, terminal: Terminal) {
  const server = new XVIZServer({
    server: http,
    path: '/log',
    authorize: ({http: {headers}}) =>
      OWN_HOST.test(headers.host ?? '') &&
      [undefined, `http://${headers.host}`].includes(headers.origin),
    onLog: entry => void (['error', 'warn'].includes(entry.level) && terminal.warn(entry))
  });
  return server.serve(shown.source, {name: shown.name});
}

function getAddress(shown: Shown, port: number): string {
  if ('address' in shown) return shown.address;
  const path = `log/${encodeURIComponent(shown.name)}`;
  if ('source' in shown) return `ws://${HOST}:${port}/${path}`;
  return shown.files.isFolder ? `${path}/` : path;
}

const encodeReadably = (value: string): string =>
  encodeURIComponent(value).replace(/%2F|%3A/g, decodeURIComponent);

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  root: string,
  shown: Shown | undefined
): Promise<unknown> {
  const refuse = (status: number, words: string): unknown =>
    response.writeHead(status, {'content-type': 'text/plain'}).end(`${words}\n`);
  response.setHeader('x-content-type-options', 'nosniff');
  response.setHeader('cross-origin-resource-policy', 'same-origin');
  if (!OWN_HOST.test(request.headers.host ?? '')) {
    return refuse(403, 'The viewer answers only as localhost or 127.0.0.1.');
  }
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    response.setHeader('allow', 'GET, HEAD');
    return refuse(405, 'The viewer answers only GET and HEAD.');
  }

  const [path] = (request.url ?? '/').split('?');
  if (!path.startsWith('/log/')) return send(request, path, {root}).pipe(response);

  const [name, ...rest] = (tryDecode(path) ?? '').split('/').slice(2);
  const isOurs = shown && 'files' in shown && name === shown.name;
  const file = isOurs && (await shown.files.locate(rest.join('/')));
  if (!file) return refuse(404, 'This is no file of the log.');
  // Whatever a log's file is called, a browser must not run it as a page.
  response.setHeader('content-type', 'application/octet-stream');
  const options = {root: dirname(file), dotfiles: 'allow', index: false} as const;
  return send(request, `/${encodeURIComponent(basename(file))}`, options).pipe(response);
}
