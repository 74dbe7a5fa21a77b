/** A `PBE1` message: the magic, then an envelope, or else a bare state update or metadata. */
import {ReadyColumns, type Shortcut} from '../columns/shortcut.js';
import {getOwn} from '../records.js';
import {describeError, XVIZError} from '../xviz-error.js';
import {ProtobufPrimitives} from './primitive-shortcut.js';
import {type FieldContext, readFields} from './read-fields.js';
import {ENVELOPE, MESSAGE_TYPES, PRIMITIVE_STATE} from './schema.js';
import {WireReader} from './wire-reader.js';

const MAGIC_LENGTH = 4;
const SIZED_1 = 0x0a;

export function readProtobuf(bytes: Uint8Array, maxDepth: number, shortcut?: Shortcut): unknown {
  const reader = new WireReader(bytes);
  const {type, body} = openEnvelope(reader);
  const fields = getOwn(MESSAGE_TYPES, type);
  if (!fields) return {type, data: body};

  reader.at = body.byteOffset - bytes.byteOffset;
  const readPrimitives = shortcut && makePrimitiveReader(reader, shortcut);
  const context: FieldContext = {reader, maxDepth, readPrimitives};
  return {type, data: readFields(context, fields, reader.at + body.length)};
}

function openEnvelope(reader: WireReader): {type: string; body: Uint8Array} {
  const {bytes} = reader;
  const body = bytes.subarray(MAGIC_LENGTH);
  if (body.length === 0) throw new XVIZError('truncated', 'the message ends after "PBE1"');
  if (body[0] !== SIZED_1) return {type: 'xviz/state_update', body};

  // Field 1 is text in both: an envelope's type, or the version of bare metadata.
  reader.at = MAGIC_LENGTH + 1;
  if (!reader.string(bytes.length).includes('/')) return {type: 'xviz/metadata', body};
  reader.at = MAGIC_LENGTH;
  const {type, data} = readFields({reader, maxDepth: 0}, ENVELOPE, bytes.length);
  if (!data) throw new XVIZError('truncated', `the ${type} message ends before its data`);
  return {type: type as string, body: (data as {value?: Uint8Array}).value ?? body.subarray(0, 0)};
}

function makePrimitiveReader(reader: WireReader, shortcut: Shortcut) {
  let primitives: ProtobufPrimitives | undefined;
  return (start: number, end: number): unknown => {
    primitives ??= new ProtobufPrimitives(reader, shortcut.builder);
    try {
      reader.at = start;
      return new ReadyColumns(primitives.read(end));
    } catch {
      reader.at = start;
    }
    try {
      return readFields({reader, maxDepth: 0}, PRIMITIVE_STATE, end);
    } catch (error) {
      // The damage lies inside one stream, so the rest of the message stands.
      return new XVIZError('malformed', describeError(error));
    }
  };
}
