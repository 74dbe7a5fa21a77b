/** Makes the source for a log. Each package is loaded only for its own kind. */
import {realpath} from 'node:fs/promises';
import {XVIZFileSource, type XVIZSource} from '@xviz-loaders/xviz';
import type {Terminal} from '../terminal/terminal.js';
import {checkDriveLinks} from './drive-links.js';
import type {Log} from './identify-log.js';

export type OpenOptions = {
  terminal: Terminal;
  /** For a log that is served: refuses symbolic links that lead out of its folder. */
  isConfined?: boolean;
  /** Waits for a server that is not there yet, which is otherwise an error. */
  waitsForServer?: boolean;
};

export async function openLog(log: Log, options: OpenOptions): Promise<XVIZSource> {
  const isConfined = log.isLocal && options.isConfined;
  // The link that names the log is the user's own choice.
  const location = isConfined
    ? await realpath(log.location).catch(() => log.location)
    : log.location;
  switch (log.kind) {
    case 'messages':
      return new XVIZFileSource(location, {followLinks: !isConfined});
    case 'mcap':
      return new (await import('@xviz-loaders/mcap')).MCAPSource(location);
    case 'kitti':
      if (isConfined) await checkDriveLinks(location);
      return new (await import('@xviz-loaders/kitti')).KITTISource(location);
    case 'socket':
      return openSocket(location, options);
    case 'simulated':
      return new (await import('@xviz-loaders/demo')).DemoSource();
  }
}

/** Opens a log for `use`, and closes it afterwards or when the signal aborts. */
export async function withLog<T>(
  log: Log,
  {signal, ...options}: OpenOptions & {signal: AbortSignal},
  use: (source: XVIZSource) => Promise<T>
): Promise<T> {
  const source = await openLog(log, options);
  const close = (): Promise<void> => source.close();
  signal.addEventListener('abort', close);
  try {
    signal.throwIfAborted();
    return await use(source);
  } finally {
    signal.removeEventListener('abort', close);
    await close();
  }
}

async function openSocket(url: string, options: OpenOptions): Promise<XVIZSource> {
  const {XVIZLiveSource} = await import('@xviz-loaders/live-source');
  const {terminal, waitsForServer = false} = options;
  const givingUp = new AbortController();
  const source = new XVIZLiveSource(url, {
    maxLag: Infinity,
    keepOpen: true,
    signal: givingUp.signal
  });
  let shouldRetry = waitsForServer;
  let isDown = false;
  source.subscribe((state, error) => {
    if (state === 'open') {
      if (isDown) terminal.tell('connected');
      shouldRetry = true;
      isDown = false;
    } else if (error && !shouldRetry) {
      givingUp.abort(error);
    } else if (error && !isDown) {
      terminal.tell(`${error.message}; trying again`);
      isDown = true;
    }
  });
  return source;
}
