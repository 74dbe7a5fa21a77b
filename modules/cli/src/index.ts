export type {SchemaName} from './validate/schemas/index.js';
export {type SchemaFault, validateXVIZ} from './validate/validate-xviz.js';
