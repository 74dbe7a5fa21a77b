import {DEFAULT_LIMITS} from '../lib/limits.js';
import {identifyMessage} from '../lib/message/identify-message.js';
import {getMessageFormat, readEnvelope} from '../lib/message/read-envelope.js';
import {XVIZError} from '../lib/xviz-error.js';
import type {CustomEnvelope, XVIZFormat, XVIZMessage, XVIZMetadata} from '../types/protocol.js';
import type {Diagnostic} from '../types/timeslice.js';
import {EncodeContext} from './encode-context.js';
import {GLBBuilder} from './json/glb-builder.js';
import {writeJSON} from './json/write-json.js';
import {writeProtobuf} from './protobuf/write-protobuf.js';

export type EncodeOptions = {
  /** Hears of each thing that the encoding could not hold as it was. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
  /** Tells which streams are in degrees, where rounding to 32 bits costs much more than in metres. */
  metadata?: XVIZMetadata | null;
};

export const EXTENSIONS = {glb: 'glb', json: 'json', protobuf: 'pbe'} as const;

/** Always encodes afresh, into a buffer that holds the message and nothing else. */
export function encodeMessage(
  message: XVIZMessage,
  format: XVIZFormat,
  options: EncodeOptions = {}
): Uint8Array {
  checkFormat(format);
  const envelope = openMessage(message);
  const context = new EncodeContext(options.onDiagnostic);
  if (format === 'protobuf') return writeProtobuf(envelope, context, options.metadata);

  return writeJSON(envelope, context, format === 'glb' ? new GLBBuilder() : null);
}

export function checkFormat(format: string): void {
  if (Object.hasOwn(EXTENSIONS, format)) return;
  const words = `${JSON.stringify(format)} is no XVIZ format; use "glb", "json" or "protobuf"`;
  throw new XVIZError('bad-option', words);
}

/** A message as objects. A GLB pointer that leads nowhere leaves an `XVIZError` in its place. */
export function openMessage(message: XVIZMessage): CustomEnvelope {
  // An object's depth is checked while it is written, which saves a walk over every vertex.
  return getMessageFormat(message)
    ? readEnvelope(message, DEFAULT_LIMITS)
    : identifyMessage(message);
}
