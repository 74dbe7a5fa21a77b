import type {XVIZFileSourceOptions} from '@xviz-loaders/xviz';
import {DeferredSource} from './deferred-source.js';

const MAGIC = [0x89, 0x4d, 0x43, 0x41, 0x50];

/** `MCAPSource`, whose code is fetched only when an MCAP file is opened. */
export class LazyMCAPSource extends DeferredSource {
  static readonly extensions = ['mcap'];

  static test(head: Uint8Array): boolean {
    return MAGIC.every((byte, index) => head[index] === byte);
  }

  constructor(location: string | Blob, options: XVIZFileSourceOptions) {
    super(async () => new (await import('@xviz-loaders/mcap')).MCAPSource(location, options));
  }
}
