import type {LoaderOptions} from '@loaders.gl/core';
import type {Device} from '@luma.gl/core';

/** `bin/copy-decoders.js` copies these, and the workers. */
const LIBRARIES = [
  'draco_wasm_wrapper.js',
  'draco_decoder.wasm',
  'basis_encoder.js',
  'basis_encoder.wasm',
  'basis_transcoder.js',
  'basis_transcoder.wasm'
];

/** What Basis textures can become, the best first, by the names of luma.gl and of loaders.gl. */
const BASIS_FORMATS = [
  ['astc-4x4-unorm', 'astc-4x4'],
  ['bc7-rgba-unorm', 'bc7-m5'],
  ['bc3-rgba-unorm', 'bc3'],
  ['etc2-rgba8unorm', 'etc2']
] as const;

/** The loaders.gl options that take every decoder from one folder, and none from a CDN. */
export function getDecoderOptions(folderUrl: string, device: Device): LoaderOptions {
  // Absolute, since a worker made from a Blob has no base of its own.
  const folder = new URL(folderUrl.replace(/\/?$/, '/'), document.baseURI);
  // A worker cannot see what the GPU supports.
  const format = BASIS_FORMATS.find(([name]) => device.isTextureFormatSupported(name))?.[1];
  return {
    draco: {workerUrl: wrapWorker('draco', folder)},
    'compressed-texture': {workerUrl: wrapWorker('compressed-texture', folder)},
    basis: {workerUrl: wrapWorker('basis', folder), format: format ?? 'rgba32'},
    // For decoding on the main thread.
    core: {useLocalLibraries: true},
    modules: Object.fromEntries(LIBRARIES.map(file => [file, new URL(file, folder).href]))
  };
}

/** A worker drops the `modules` option and asks a CDN, so it is given only the folder to ask. */
function wrapWorker(id: string, folder: URL): string {
  const script = `
    const locate = url => new URL(String(url).split('/').pop(), ${JSON.stringify(folder.href)});
    for (const name of ['fetch', 'importScripts']) {
      const load = self[name].bind(self);
      self[name] = url => load(locate(url));
    }
    importScripts('${id}-worker.js');`;
  return URL.createObjectURL(new Blob([script], {type: 'text/javascript'}));
}
