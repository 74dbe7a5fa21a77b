export {parseColor, type RGBA} from './parse-color.js';
export type {ResolvedStyle} from './properties.js';
export {StreamStyler, type StreamStylerOptions, type StyleOverrides} from './stream-styler.js';
export type {ColumnStyles} from './to-column.js';
