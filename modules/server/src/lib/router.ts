import {XVIZError} from '@xviz-loaders/xviz';
import type {LogFolder} from './log-folder.js';
import type {Route} from './route.js';
import {quote, trimSlashes} from './settings.js';

/** The sources, channels and folders of a server, by the names that clients ask for. */
export class Router {
  readonly folders: LogFolder[] = [];
  readonly #routes = new Map<string, Route>();

  /** Returns how to take it away. */
  add(name: string, route: Route): () => void {
    const key = trimSlashes(name);
    if (this.#routes.has(key)) {
      const where = key ? `as ${quote(key)}` : 'with no name';
      throw new XVIZError('name-taken', `something is already served ${where}; give another name`);
    }
    this.#routes.set(key, route);
    return () => void (this.#routes.get(key) === route && this.#routes.delete(key));
  }

  /** A log from a folder stays open until `signal` aborts. */
  async find(name: string, signal: AbortSignal): Promise<Route | null> {
    let route: Route | null = this.#routes.get(name) ?? null;
    for (const folder of this.folders) route ??= await folder.open(name, signal);
    return route;
  }
}
