import type {SourceEntry} from '../../types/source.js';
import {toBytes} from '../bytes.js';
import {encodeUTF8} from '../text.js';

/**
 * The body of a source's own iterator: its metadata as stored, if any, and then its entries.
 * @param encode For a source of protocol objects. By default they become JSON.
 */
export async function* iterateSource(
  head: SourceEntry['message'] | null | undefined,
  entries: AsyncIterable<SourceEntry>,
  encode = (message: SourceEntry['message']): Uint8Array =>
    encodeUTF8(typeof message === 'string' ? message : JSON.stringify(message))
): AsyncGenerator<Uint8Array> {
  if (head) yield toBytes(head) ?? encode(head);
  for await (const {message} of entries) yield toBytes(message) ?? encode(message);
}
