// The loader by itself, which unlike the components also runs in Node.
export {default as XVIZFileLoader} from '@streetscape.gl/core/dist/esm/loaders/xviz-file-loader.js';
