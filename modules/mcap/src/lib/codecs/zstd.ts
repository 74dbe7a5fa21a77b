import {Zstd} from '@hpcc-js/wasm-zstd';
import type {Codec} from './codecs.js';

type Heap = {heapView(block: unknown): Uint8Array};

/** The reference library as WebAssembly, inlined in its script: nothing is fetched. */
export async function loadZstd(): Promise<Codec> {
  const zstd = withFastCopy(await Zstd.load());
  return {
    name: 'zstd',
    compress: bytes => zstd.compress(bytes),
    decompress(bytes, size) {
      // Plain `decompress` would allocate whatever the frame's header claims.
      zstd.reset();
      return zstd.decompressChunk(bytes, size);
    }
  };
}

/**
 * The wrapper copies each result by spreading it into an array, which takes many times longer than
 * zstd itself. This view of it slices instead, and leaves the shared instance as it is. It names a
 * private field, which is why package.json pins the version.
 */
function withFastCopy(zstd: Zstd): Zstd {
  const heap = (zstd as unknown as {_mainModule: Heap})._mainModule;
  const heapToUint8Array = (block: unknown): Uint8Array => heap.heapView(block).slice();
  const fastHeap: Heap = Object.assign(Object.create(heap), {heapToUint8Array});
  return Object.assign(Object.create(zstd), {_mainModule: fastHeap});
}
