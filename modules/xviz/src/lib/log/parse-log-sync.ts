import type {XVIZLoaderOptions} from '../../types/loader-options.js';
import type {XVIZLog} from '../../types/timeslice.js';
import {readUint32, toBytes} from '../bytes.js';
import {type Decoded, decodeMessage} from '../message/decode-message.js';
import {INDEX_TYPE} from '../message/identify-message.js';
import {getMessageFormat, notXVIZ} from '../message/read-envelope.js';
import {splitSync} from '../stream/split-input.js';
import {XVIZError} from '../xviz-error.js';
import {LogState} from './log-state.js';
import {readOptions} from './read-options.js';

export const isIndex = (decoded: Decoded): decoded is Decoded & {kind: 'envelope'} =>
  decoded.kind === 'envelope' && decoded.envelope.type === INDEX_TYPE;

export function parseLogSync(data: ArrayBuffer | string, options?: XVIZLoaderOptions): XVIZLog {
  const log = new LogState(readOptions(options));

  function add(decoded: Decoded): void {
    if (isIndex(decoded)) {
      const words =
        "this is a log's index, whose frames must be fetched: use load or loadInBatches";
      throw new XVIZError('index-without-url', words);
    }
    log.add(decoded);
    log.checkIsXVIZ();
  }

  // Most input is one message, and finding the end of JSON would take as long as reading it.
  const whole = mayBeOneMessage(data) ? decodeMessage(data, log.decodeOptions) : null;
  if (whole && whole.kind !== 'failure') {
    add(whole);
  } else {
    for (const {message} of splitSync(data, log.decodeOptions.limits.maxMessageBytes, log.report)) {
      add(decodeMessage(message, log.decodeOptions));
    }
  }
  if (log.messageCount === 0) throw notXVIZ();
  log.end();
  return {metadata: log.metadata, timeslices: log.timeslices, diagnostics: log.diagnostics};
}

function mayBeOneMessage(data: unknown): boolean {
  const format = getMessageFormat(data);
  if (format !== 'glb') return format !== 'protobuf';
  const bytes = toBytes(data) as Uint8Array;
  return readUint32(bytes, 8) === bytes.length;
}
