export type {XVIZPoseBuilder} from './message/pose-builder.js';
export type * from './message/primitive-chain.js';
export type {XVIZTreeTableRowBuilder, XVIZUIPrimitiveBuilder} from './message/table-builder.js';
export type {XVIZTimeSeriesBuilder, XVIZVariableBuilder} from './message/value-builders.js';
export type {ValidationOptions} from './reporter.js';
export type {XVIZComponentBuilder, XVIZContainerBuilder} from './ui/element-builders.js';
export {XVIZBuilder, type XVIZBuilderOptions} from './xviz-builder.js';
export {XVIZMetadataBuilder} from './xviz-metadata-builder.js';
export {XVIZUIBuilder} from './xviz-ui-builder.js';
