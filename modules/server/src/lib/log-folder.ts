import {statSync} from 'node:fs';
import {realpath} from 'node:fs/promises';
import {join, relative, resolve, sep} from 'node:path';
import {XVIZError, XVIZFileSource} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import type {ServeFolderOptions} from '../types.js';
import {ServedSource} from './served-source.js';
import {quote, type Settings} from './settings.js';

type OpenLog = {served: Promise<ServedSource | null>; users: number};

/** The logs below one folder. Each is opened once for all its clients, and closed after the last. */
export class LogFolder {
  readonly #root: string;
  readonly #options: ServeFolderOptions;
  readonly #settings: Settings;
  readonly #logs = new Map<string, OpenLog>();

  constructor(root: string, options: ServeFolderOptions, settings: Settings) {
    if (!statSync(root, {throwIfNoEntry: false})?.isDirectory()) {
      throw new XVIZError('not-found', `there is no folder at ${root}`);
    }
    this.#root = resolve(root);
    this.#options = options;
    this.#settings = settings;
  }

  /** Null for what is missing, outside or no log, alike: a client learns nothing of other files. */
  async open(name: string, signal: AbortSignal): Promise<ServedSource | null> {
    const path = await this.#locate(name);
    if (!path || signal.aborted) return null;
    const log = this.#logs.get(path) ?? {served: this.#load(path, name), users: 0};
    this.#logs.set(path, log);
    log.users++;
    const forget = (): unknown => this.#logs.get(path) === log && this.#logs.delete(path);
    signal.addEventListener('abort', () => {
      if (--log.users > 0) return;
      forget();
      void log.served.then(served => served?.close());
    });
    const served = await log.served;
    // This client may stay, on another route, and must not keep a failure alive for later ones.
    if (!served) forget();
    return served;
  }

  async #locate(name: string): Promise<string | null> {
    try {
      const root = await realpath(this.#root);
      const path = await realpath(join(root, name));
      return path === root || path.startsWith(join(root, sep)) ? path : null;
    } catch {
      return null;
    }
  }

  async #load(path: string, name: string): Promise<ServedSource | null> {
    const {open = at => new XVIZFileSource(at, {followLinks: false})} = this.#options;
    let served: ServedSource | undefined;
    try {
      served = new ServedSource(await open(path), this.#options, this.#settings, path);
      await served.describe();
      return served;
    } catch (error) {
      const level = relative(this.#root, path) === '' ? 'debug' : 'warn';
      this.#settings.log(level, `cannot open ${quote(name)}: ${describeError(error)}`);
      await served?.close();
      return null;
    }
  }
}
