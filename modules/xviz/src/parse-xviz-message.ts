import {CallbackQueue, DECODE_ALL, type ParseDebugInfo} from './lib/callbacks/callback-queue.js';
import {type ParsedMessage, toParserResults} from './lib/callbacks/parser-results.js';
import {toConcurrency} from './lib/limits.js';
import {type Decoded, decodeMessage} from './lib/message/decode-message.js';
import type {XVIZMessage} from './types/protocol.js';

/** Options of `parseXVIZMessage`. */
export type ParseXVIZMessageOptions = {
  message: XVIZMessage | Blob;
  /** Called once for each timeslice of the message, or once for any other server message. */
  onResult: (result: ParsedMessage) => void;
  /** Called when the message cannot be read, or `onResult` throws. By default the error is thrown. */
  onError?: (error: Error) => void;
  debug?: (info: ParseDebugInfo) => void;
  /** True for the built-in worker, or a worker's URL. Default false, which calls back at once. */
  worker?: boolean | string;
  /** The most workers to use. Default 4. */
  maxConcurrency?: number;
  /** The most messages that may wait for a worker. Past it, the oldest passing updates are dropped. */
  capacity?: number | null;
};

// Calls have nothing else in common by which to keep their order.
let queue: CallbackQueue | undefined;

/**
 * Decodes one message in the 'features' shape, with the callbacks of `@xviz/parser`'s function of
 * this name. With workers, results come in the order of the calls.
 */
export function parseXVIZMessage(options: ParseXVIZMessageOptions): void {
  const {message, onResult, onError, debug, worker, maxConcurrency = 4, capacity = null} = options;

  function deliver(decoded: Decoded): void {
    try {
      for (const result of toParserResults(decoded)) onResult(result);
    } catch (error) {
      if (!onError) throw error;
      onError(error as Error);
    }
  }

  if (!worker && !(message instanceof Blob)) {
    deliver(decodeMessage(message, DECODE_ALL));
    return;
  }
  queue ??= new CallbackQueue();
  queue.add({
    message,
    workerUrl: worker === true ? '' : worker || null,
    maxConcurrency: toConcurrency(maxConcurrency),
    capacity: worker ? capacity : null,
    debug,
    deliver
  });
}

/** The older name of `parseXVIZMessage`. */
export const parseStreamMessage = parseXVIZMessage;
