export {type EncodeOptions, encodeMessage, openMessage} from './encode-message.js';
export {filterMessage, type MessageSelection} from './filter-message.js';
export {readAsWritten} from './read-as-written.js';
