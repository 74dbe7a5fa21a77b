import {XVIZLiveSource} from '@xviz-loaders/live-source';
import type {LogLocation} from '@xviz-loaders/player';
import {XVIZError, type XVIZSource} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';
import {getLastSegment} from '../format.js';
import {withoutSecrets} from '../state/link.js';
import {DeferredSource} from './deferred-source.js';
import {WorkerDemoSource} from './worker-demo-source.js';

/** What the user asked to see. */
export type LogChoice =
  {type: 'demo'} | {type: 'url'; url: string} | {type: 'files'; files: File[]; name?: string};

/** What to hand to a player. A bad choice is a source that fails, so that errors take one path. */
export function openChoice(choice: LogChoice): LogLocation | XVIZSource {
  try {
    if (choice.type === 'demo') return new WorkerDemoSource();
    if (choice.type === 'url') return openAddress(choice.url);
    const files = choice.files.filter(({name}) => !name.startsWith('.'));
    if (files.length === 0) throw new XVIZError('not-found', 'there are no files in that folder');
    return files;
  } catch (error) {
    return new DeferredSource(async () => {
      throw error instanceof XVIZError ? error : new XVIZError('unreadable', describeError(error));
    });
  }
}

function openAddress(address: string): string | XVIZSource {
  const url = URL.canParse(address, location.href) ? new URL(address, location.href) : null;
  if (!url || !/^(http|ws)s?:$/.test(url.protocol)) {
    const words = `“${withoutSecrets(address)}” does not start with http://, https://, ws:// or wss://`;
    throw new XVIZError('bad-address', words);
  }
  return url.protocol.startsWith('ws') ? new XVIZLiveSource(url.href, {keepOpen: true}) : url.href;
}

export function getLogName(choice: LogChoice): string {
  if (choice.type === 'demo') return 'Simulated drive';
  if (choice.type === 'files') {
    const {files, name} = choice;
    const folder = name ?? files[0]?.webkitRelativePath.split('/')[0];
    return folder || (files.length === 1 ? files[0].name : `${files.length} files`);
  }
  const address = withoutSecrets(choice.url).replace(/\/(0-frame\.json)?$/, '');
  // The host says which robot it is, unless it is the page's own, which only relays a log.
  const host = /^wss?:\/\/([^/]*)/i.exec(address)?.[1];
  if (host !== undefined && host !== location.host) return address;
  const name = getLastSegment(address) || 'Log';
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}
