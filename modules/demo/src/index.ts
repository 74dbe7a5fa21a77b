export {DemoSource, type DemoSourceOptions} from './demo-source.js';
