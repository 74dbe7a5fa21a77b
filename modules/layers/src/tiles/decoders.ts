import type {LoaderOptions} from '@loaders.gl/core';

/** By loader id. `bin/copy-decoders.js` copies these and the libraries. */
const WORKERS = ['draco', 'basis', 'compressed-texture'];
const LIBRARIES = [
  'draco_wasm_wrapper.js',
  'draco_decoder.wasm',
  'basis_encoder.js',
  'basis_encoder.wasm',
  'basis_transcoder.js',
  'basis_transcoder.wasm'
];

/** The loaders.gl options that take every decoder from one folder, and none from a CDN. */
export function getDecoderOptions(folderUrl: string): LoaderOptions {
  // Absolute, since a worker made from a Blob has no base of its own.
  const folder = new URL(folderUrl.replace(/\/?$/, '/'), document.baseURI);
  const locate = (file: string): string => new URL(file, folder).href;
  return {
    ...Object.fromEntries(WORKERS.map(id => [id, {workerUrl: locate(`${id}-worker.js`)}])),
    modules: Object.fromEntries(LIBRARIES.map(file => [file, locate(file)]))
  };
}
