import {MAGIC, toBytes} from '../../lib/bytes.js';
import {MESSAGE_TYPES} from '../../lib/protobuf/schema.js';
import {getOwn} from '../../lib/records.js';
import {Fault} from '../../lib/timeslice/fault.js';
import {XVIZError} from '../../lib/xviz-error.js';
import type {CustomEnvelope, XVIZMetadata} from '../../types/protocol.js';
import type {EncodeContext} from '../encode-context.js';
import {MessageWriter} from './message-writer.js';
import {WireWriter} from './wire-writer.js';

/** A `PBE1` message: the magic, then an envelope whose data is a `google.protobuf.Any`. */
export function writeProtobuf(
  {type, data}: CustomEnvelope,
  context: EncodeContext,
  metadata?: XVIZMetadata | null
): Uint8Array {
  const wire = new WireWriter();
  wire.uint32(MAGIC.PBE1);
  wire.string(1, type);
  wire.begin(2);

  const fields = getOwn(MESSAGE_TYPES, type);
  const bytes = toBytes(data);
  if (fields) {
    wire.string(1, getTypeURL(type));
    try {
      new MessageWriter(wire, context, metadata).write(2, fields, type, data);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new XVIZError('malformed', `cannot write the ${type} message: ${error.message}`);
    }
  } else if (bytes) {
    wire.bytes(2, bytes);
  } else {
    const words = `protobuf has no ${type} message; give its data as bytes, or use GLB or JSON`;
    throw new XVIZError('unsupported', words);
  }
  wire.end();
  return wire.finish();
}

/** From `xviz/state_update`, the name of `xviz.v2.StateUpdate`. */
function getTypeURL(type: string): string {
  const name = type.replace(/(?:^xviz\/|_)(.)/g, (_, first: string) => first.toUpperCase());
  return `type.googleapis.com/xviz.v2.${name}`;
}
