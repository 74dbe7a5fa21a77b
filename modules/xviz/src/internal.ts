/** Shared among the `@xviz-loaders` packages. Not public API: any release may change it. */
export {concatBytes, toBytes} from './lib/bytes.js';
export {toParsedMetadata} from './lib/callbacks/parser-results.js';
export {readStream} from './lib/folder/folder.js';
export {selectHistory} from './lib/folder/frame-list.js';
export {once, trySummarize} from './lib/folder/stored-log.js';
export {getImageType} from './lib/image-type.js';
export {checkMessageSize, DEFAULT_LIMITS, resolveLimits} from './lib/limits.js';
export {iterateSource} from './lib/log/iterate-source.js';
export {decodeEntries, isXVIZSource} from './lib/log/parse-log.js';
export {readAliases, withAliases} from './lib/log/stream-aliases.js';
export {getMessageFormat, getMessageSize} from './lib/message/read-envelope.js';
export {
  getContents,
  type MessageSummary,
  summarizeMessage,
  type UpdateSummary
} from './lib/message/summarize-message.js';
export {
  ENVELOPE,
  type EnumType,
  type Field,
  MESSAGE_TYPES,
  type MessageType
} from './lib/protobuf/schema.js';
export {getOwn, isRecord, mapValues, setOwn, type UnknownRecord} from './lib/records.js';
export {linkAbort} from './lib/stream/link-abort.js';
export {mapAhead} from './lib/stream/map-ahead.js';
export {PRIMITIVE_KINDS} from './lib/timeslice/read-primitives.js';
export {getSetTime} from './lib/timeslice/read-state-update.js';
export {NAMED_SECTIONS} from './lib/timeslice/read-stream-set.js';
export {describeError} from './lib/xviz-error.js';
export type * from './types/frame-index.js';
export * from './writer/internal.js';
