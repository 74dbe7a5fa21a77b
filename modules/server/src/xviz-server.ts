import {once, setMaxListeners} from 'node:events';
import {createServer, type IncomingMessage, type Server} from 'node:http';
import type {AddressInfo} from 'node:net';
import type {Duplex} from 'node:stream';
import {Server as TLSServer} from 'node:tls';
import {EXTENSION_PARAM} from '@xviz-loaders/live-source/internal';
import {XVIZError, type XVIZMessage, type XVIZMetadata, type XVIZSource} from '@xviz-loaders/xviz';
import {describeError, getMessageFormat, isXVIZSource} from '@xviz-loaders/xviz/internal';
import {WebSocketServer} from 'ws';
import {checkAccess, type Refusal, readName, splitTarget} from './lib/access.js';
import {CLOSE, Client} from './lib/client.js';
import {LogFolder} from './lib/log-folder.js';
import {Router} from './lib/router.js';
import {ServedSource} from './lib/served-source.js';
import {checkPlayOptions, readSettings, type Settings} from './lib/settings.js';
import {listenForUpgrades, refuseOverHTTP} from './lib/upgrade.js';
import type {ServeFolderOptions, ServeOptions, XVIZClient, XVIZServerOptions} from './types.js';
import {XVIZChannel} from './xviz-channel.js';

/** Keeps proxies from closing a quiet socket, and makes TCP find out about a vanished client. */
const PING_MS = 25_000;
/** How long `close` waits for clients to answer before it cuts them off. */
const CLOSE_WAIT_MS = 1000;
/** A message up to this many times the limit is read, to be refused in words. */
const OVERSIZE_FACTOR = 4;

/**
 * Serves logs and live data over WebSocket, on a port of its own or on your HTTP server.
 *
 * @example
 * const server = new XVIZServer({port: 8081});
 * server.serve(new XVIZFileSource('drive/'), {name: 'drive'});
 * const channel = server.openChannel(metadata);
 * await server.listen();
 * channel.publish(update);
 */
export class XVIZServer {
  readonly #settings: Settings;
  readonly #http: Server;
  readonly #sockets: WebSocketServer;
  readonly #router = new Router();
  readonly #clients = new Set<Client>();
  readonly #closing = new AbortController();
  /** Sockets that wait for `authorize`. */
  readonly #pending = new Set<Duplex>();
  readonly #pinging: NodeJS.Timeout;
  readonly #detach: () => void;
  #listening: Promise<unknown> | undefined;
  #closed: Promise<void> | undefined;
  #clientCount = 0;

  constructor(options: XVIZServerOptions = {}) {
    this.#settings = readSettings(options);
    const maxPayload = Math.min(this.#settings.maxClientMessageBytes * OVERSIZE_FACTOR, 2 ** 30);
    this.#sockets = new WebSocketServer({noServer: true, maxPayload});
    this.#http =
      options.server ??
      createServer((_, response) => {
        response.writeHead(426, {'content-type': 'text/plain'});
        response.end('This is an XVIZ server. Connect with a WebSocket.\n');
      });
    this.#detach = listenForUpgrades(this.#http, this.#settings.prefix, (...upgrade) => {
      // `ws` throws if another listener has taken the socket, which is then not ours to end.
      this.#upgrade(...upgrade).catch(error => this.#settings.log('error', describeError(error)));
    });
    if (!options.server) {
      // A failed accept, as when file descriptors run out, would otherwise end the process.
      this.#http.on('error', error => {
        if (this.#http.listening) this.#settings.log('error', describeError(error));
      });
    }
    this.#pinging = setInterval(() => {
      for (const socket of this.#sockets.clients) if (socket.bufferedAmount === 0) socket.ping();
    }, PING_MS).unref();
    // Every channel listens to this signal.
    setMaxListeners(0, this.#closing.signal);
  }

  /** The clients that are connected now. */
  get clients(): XVIZClient[] {
    return [...this.#clients];
  }

  /** Serves a source, which stays yours to close, as a log or replayed as live. */
  serve(source: XVIZSource, options: ServeOptions = {}): this {
    if (!isXVIZSource(source)) {
      throw new XVIZError('bad-option', 'serve takes an XVIZSource; pipe messages into a channel');
    }
    checkPlayOptions(options);
    this.#router.add(options.name ?? '', new ServedSource(source, options, this.#settings));
    return this;
  }

  /** Serves each log below a folder by its relative path. Of several folders, the first wins. */
  serveFolder(folder: string, options: ServeFolderOptions = {}): this {
    checkPlayOptions(options);
    this.#router.folders.push(new LogFolder(folder, options, this.#settings));
    return this;
  }

  /** Opens a channel for live data. With no metadata, some may be published later. */
  openChannel(metadata?: XVIZMessage | null, {name = ''}: {name?: string} = {}): XVIZChannel {
    const mount = this.#router.add.bind(this.#router, name);
    const channel = new XVIZChannel(this.#settings, mount, this.#closing.signal);
    // On its own, metadata with no version would not be told from other messages.
    const isBare = metadata && !getMessageFormat(metadata) && !('data' in (metadata as object));
    try {
      if (isBare) channel.publish({type: 'xviz/metadata', data: metadata as XVIZMetadata});
      else if (metadata) channel.publish(metadata);
    } catch (error) {
      channel.close();
      throw error;
    }
    return channel;
  }

  /** Opens the port, or waits for the attached server to listen, and says where to connect. */
  async listen(): Promise<{url: string; port: number}> {
    const {server, port = 8081, host = '127.0.0.1', prefix} = this.#settings;
    const http = this.#http;
    if (this.#closed) throw new XVIZError('closed', 'the server is closed');
    if (!http.listening) {
      this.#listening ??= once(server ? http : http.listen(port, host), 'listening');
      await this.#listening.catch(cause => {
        this.#listening = undefined;
        const reason = cause.code === 'EADDRINUSE' ? 'the port is in use' : describeError(cause);
        throw new XVIZError('cannot-listen', `cannot listen on ${host}:${port}: ${reason}`, {
          cause
        });
      });
    }
    const {address, family, port: actual} = http.address() as AddressInfo;
    const isEverywhere = address === '0.0.0.0' || address === '::';
    const name = isEverywhere ? 'localhost' : family === 'IPv6' ? `[${address}]` : address;
    const scheme = http instanceof TLSServer ? 'wss' : 'ws';
    return {url: `${scheme}://${name}:${actual}${prefix && `/${prefix}`}`, port: actual};
  }

  /**
   * Stops serving. Clients are told that the server is going away, so they will try to reconnect;
   * close a channel first to end its sessions for good. An attached server goes on running.
   */
  close(): Promise<void> {
    this.#closed ??= this.#shutDown();
    return this.#closed;
  }

  async #shutDown(): Promise<void> {
    const http = this.#http;
    clearInterval(this.#pinging);
    this.#detach();
    this.#closing.abort();
    for (const socket of this.#pending) socket.destroy();
    for (const client of this.#clients) client.shutDown();
    const cutOff = setTimeout(() => {
      for (const socket of this.#sockets.clients) socket.terminate();
    }, CLOSE_WAIT_MS);
    const closings = [new Promise(done => this.#sockets.close(done))];
    if (!this.#settings.server) {
      await this.#listening?.catch(() => {});
      closings.push(new Promise(done => http.close(done)));
      http.closeAllConnections();
    }
    await Promise.all(closings);
    clearTimeout(cutOff);
  }

  async #upgrade(http: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const settings = this.#settings;
    const target = splitTarget(http, settings.prefix);
    if (!target) return refuseOverHTTP(socket, 404, 'nothing is served at this path');

    const {path, params} = target;
    const request = {name: readName(path, params), params, http};
    this.#pending.add(socket);
    let refusal: Refusal | null = await checkAccess(request, settings);
    this.#pending.delete(socket);
    if (this.#clients.size >= settings.maxClients) {
      refusal ??= {status: 503, words: `the server has its ${settings.maxClients} clients`};
    }
    if (refusal) {
      settings.log('warn', `refused ${http.socket.remoteAddress}: ${refusal.words}`);
      // A browser hides the status, so our own client would retry for ever without knowing why.
      const wantsWords = params.has(EXTENSION_PARAM) && refusal.status !== 503;
      if (!wantsWords) return refuseOverHTTP(socket, refusal.status, refusal.words);
    }
    this.#sockets.handleUpgrade(http, socket, head, webSocket => {
      if (refusal) {
        webSocket.on('error', () => webSocket.terminate());
        webSocket.send(JSON.stringify({type: 'xviz/error', data: {message: refusal.words}}));
        webSocket.close(CLOSE.refused);
        return;
      }
      const context = {id: ++this.#clientCount, path, settings, router: this.#router};
      const client = new Client(webSocket, request, context);
      this.#clients.add(client);
      webSocket.on('close', () => this.#clients.delete(client));
    });
  }
}
