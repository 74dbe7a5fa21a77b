import {type Limits, resolveLimits} from './lib/limits.js';
import {readEnvelope} from './lib/message/read-envelope.js';
import type {CustomEnvelope, XVIZEnvelope, XVIZMessage, XVIZMessageData} from './types/protocol.js';

/**
 * Decodes one message to the protocol's own objects, for tools that filter, convert or check
 * messages. Binary arrays become typed arrays, a missing envelope is added, and v1 becomes v2.
 * A state update's contents are not validated. Throws an `XVIZError` if it cannot be read.
 *
 * @example
 * const message = decodeXVIZMessage(bytes);
 * if (isXVIZMessage(message, 'xviz/state_update')) console.log(message.data.updates);
 */
export function decodeXVIZMessage(
  message: XVIZMessage,
  limits: Partial<Limits> = {}
): XVIZEnvelope | CustomEnvelope {
  return readEnvelope(message, resolveLimits(limits), undefined, error => {
    throw error;
  });
}

/** Narrows an envelope to one type of message. */
export function isXVIZMessage<Type extends keyof XVIZMessageData>(
  envelope: CustomEnvelope,
  type: Type
): envelope is {type: Type; data: XVIZMessageData[Type]} {
  return envelope.type === type;
}
