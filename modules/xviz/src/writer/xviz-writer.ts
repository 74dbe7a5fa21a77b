import type {WriterOptions, WriterWithEncoder} from '@loaders.gl/loader-utils';
import {decodeUTF8} from '../lib/text.js';
import type {XVIZFormat, XVIZMessage, XVIZMetadata} from '../types/protocol.js';
import type {Diagnostic} from '../types/timeslice.js';
import {VERSION} from '../version.generated.js';
import {warn} from './encode-context.js';
import {encodeMessage} from './encode-message.js';

/** The options of `XVIZWriter`: those of loaders.gl, and `xviz`. */
export type XVIZWriterOptions = WriterOptions & {
  xviz?: {
    /** Default 'glb'. `encodeText` always writes JSON. */
    format?: XVIZFormat;
    /** Hears of each thing that the format could not hold as it was. Default: a console warning. */
    onDiagnostic?: (diagnostic: Diagnostic) => void;
    /** The log's metadata. It tells the protobuf encoder which streams are in degrees. */
    metadata?: XVIZMetadata | null;
  };
};

function encodeAs(format: XVIZFormat, message: XVIZMessage, options?: XVIZWriterOptions) {
  const {onDiagnostic = warn, metadata} = options?.xviz ?? {};
  return encodeMessage(message, format, {onDiagnostic, metadata});
}

function encodeSync(message: XVIZMessage, options?: XVIZWriterOptions): ArrayBuffer {
  const {buffer, byteOffset, length} = encodeAs(options?.xviz?.format ?? 'glb', message, options);
  const isWhole = buffer.byteLength === length;
  return (isWhole ? buffer : buffer.slice(byteOffset, byteOffset + length)) as ArrayBuffer;
}

function encodeTextSync(message: XVIZMessage, options?: XVIZWriterOptions): string {
  return decodeUTF8(encodeAs('json', message, options));
}

/**
 * Encodes one XVIZ message, given in any form, as GLB, protobuf or JSON.
 *
 * @example
 * socket.send(encodeSync(builder.getMessage(), XVIZWriter, {xviz: {format: 'protobuf'}}));
 */
export const XVIZWriter = {
  dataType: null as unknown as XVIZMessage,
  name: 'XVIZ',
  id: 'xviz',
  module: 'xviz',
  version: VERSION,
  extensions: ['glb', 'pbe', 'json'],
  mimeTypes: ['application/x-xviz'],
  binary: true,
  options: {xviz: {format: 'glb'}} as XVIZWriterOptions,
  encode: async (message: XVIZMessage, options?: XVIZWriterOptions) => encodeSync(message, options),
  encodeSync,
  encodeTextSync
} as const satisfies WriterWithEncoder<XVIZMessage, never, XVIZWriterOptions>;
