import io from '@xviz/io';

const WRITERS = {
  glb: io.XVIZBinaryWriter,
  json: io.XVIZJSONWriter,
  protobuf: io.XVIZProtobufWriter
};

export const FORMATS = ['glb', 'protobuf', 'json'];

/** A state update or metadata as `@xviz/io` writes it: an ArrayBuffer, or text for JSON. */
export function encodeWithPeer(message, format, options) {
  let written;
  const sink = {
    writeSync(_name, data) {
      written = data;
    }
  };
  const writer = new WRITERS[format](sink, options);
  if (message.updates) writer.writeMessage(0, structuredClone(message));
  else writer.writeMetadata(structuredClone(message));
  return typeof written === 'string' ? written : new Uint8Array(written).buffer;
}
