import {XVIZError} from '@xviz-loaders/xviz';
import {describeError} from '@xviz-loaders/xviz/internal';

/** How chunks are compressed. */
export type MCAPCompression = 'none' | 'lz4' | 'zstd';

export type Codec = {
  /** As a Chunk record spells it. */
  name: string;
  compress(bytes: Uint8Array): Uint8Array;
  /** Gives at most `size` bytes, whatever the data claims. Damage throws, or gives fewer. */
  decompress(bytes: Uint8Array, size: number): Uint8Array;
};

const STORED: Codec = {name: '', compress: bytes => bytes, decompress: bytes => bytes};

/** A codec's code is loaded when the first chunk needs it. */
export async function loadCodec(name: string): Promise<Codec> {
  if (name === '') return STORED;
  try {
    if (name === 'lz4') return (await import('./lz4.js')).LZ4;
    if (name === 'zstd') return await (await import('./zstd.js')).loadZstd();
  } catch (cause) {
    throw new XVIZError('no-codec', `cannot load ${name}: ${describeError(cause)}`, {cause});
  }
  const quoted = JSON.stringify(name);
  throw new XVIZError('unsupported-compression', `its compression, ${quoted}, is not zstd or lz4`);
}
