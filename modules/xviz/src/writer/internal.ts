export {type EncodeOptions, encodeMessage} from './encode-message.js';
export {filterMessage, type MessageSelection} from './filter-message.js';
