/** Shared with `@xviz-loaders/server`. Not public API: any release may change it. */
export {Backlog} from './lib/backlog.js';
export {EXTENSION, EXTENSION_PARAM, type SessionFacts, type SessionType} from './lib/extension.js';
export {Packet, STATE_UPDATE} from './lib/packet.js';
export {getValueKeys} from './lib/superseded.js';
export {Waiter} from './lib/waiter.js';
