/** Shared among the `@xviz-loaders` packages. Not public API: any release may change it. */
export {type BuiltFrame, type BuiltLog, BuiltSource} from './built-source.js';
