export {BackdropLayer, type BackdropLayerProps} from './tiles/backdrop-layer.js';
