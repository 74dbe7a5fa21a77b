/** From a message in any form to what goes on a socket. */
import {isUtf8} from 'node:buffer';
import {Packet} from '@xviz-loaders/live-source/internal';
import {XVIZError, type XVIZFormat, type XVIZMessage, type XVIZMetadata} from '@xviz-loaders/xviz';
import {
  type EncodeOptions,
  encodeMessage,
  getMessageFormat,
  type MessageSummary,
  toBytes
} from '@xviz-loaders/xviz/internal';
import {quote} from './settings.js';

const OPEN_BRACE = 0x7b;

/** A packet that knows its kind of WebSocket frame, so that no client has to work it out again. */
export class Frame extends Packet {
  readonly isText: boolean;

  constructor(bytes: Uint8Array, summary?: MessageSummary) {
    super(bytes, {summary});
    this.isText = isPlainJSON(bytes);
  }
}

/** For clients that show nothing until they have some metadata, as streetscape.gl's do. */
export const EMPTY_METADATA: XVIZMetadata = {version: '2.0.0', streams: {}};

/** Session messages are always JSON text, whatever the format of the data. */
export function controlFrame(type: string, data: unknown): Frame {
  return new Frame(Buffer.from(JSON.stringify({type, data})), {type});
}

/** The message's own bytes where they will do. With no `format`, an object becomes GLB. */
export function toWireBytes(
  message: XVIZMessage,
  format: XVIZFormat | undefined,
  options?: EncodeOptions
): Uint8Array {
  const stored = getMessageFormat(message);
  if (!stored || (format && format !== stored)) {
    return encode(message, format ?? 'glb', options);
  }
  const bytes = typeof message === 'string' ? Buffer.from(message) : toBytes(message);
  if (stored !== 'json' || isPlainJSON(bytes as Uint8Array)) return bytes as Uint8Array;
  // A byte-order mark or UTF-16 is fine in a file, but other clients cannot read it.
  return encodeMessage(message, 'json', options);
}

/** The format that a `message_format` parameter comes to. */
export function chooseFormat(asked: string | null, preset?: XVIZFormat): XVIZFormat | undefined {
  if (!asked) return preset;
  switch (asked.toUpperCase()) {
    case 'JSON':
      return 'json';
    case 'BINARY':
      return preset === 'protobuf' ? preset : 'glb';
    case 'PROTOBUF':
      return 'protobuf';
    default: {
      const words = `message_format ${quote(asked)} is not supported; use JSON, BINARY or PROTOBUF`;
      throw new XVIZError('bad-request', words);
    }
  }
}

function encode(message: XVIZMessage, format: XVIZFormat, options?: EncodeOptions): Uint8Array {
  try {
    return encodeMessage(message, format, options);
  } catch (error) {
    // Protobuf has no place for an application's own messages.
    if (!(error instanceof XVIZError) || error.code !== 'unsupported') throw error;
    return encodeMessage(message, 'json', options);
  }
}

/** A text frame that is not UTF-8 would make the client drop the connection. */
function isPlainJSON(bytes: Uint8Array): boolean {
  return bytes[0] === OPEN_BRACE && bytes[1] !== 0 && isUtf8(bytes);
}
