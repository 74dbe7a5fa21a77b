import type {StreamFilter} from '@xviz-loaders/stream-buffer';
import {getOwn} from '@xviz-loaders/xviz/internal';

/** Unlike the synchronizer's, a record here is a set of toggles: only `false` hides a stream. */
export function toStreamTest(filter: StreamFilter | null | undefined): (stream: string) => boolean {
  if (!filter) return () => true;
  if (typeof filter === 'function') return filter;
  if (!(Symbol.iterator in filter)) return stream => getOwn(filter, stream) !== false;
  const names = new Set(filter);
  return stream => names.has(stream);
}
