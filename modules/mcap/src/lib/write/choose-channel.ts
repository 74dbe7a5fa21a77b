/** Which channel a message goes on, such that the channel tells the truth about its bytes. */
import type {Schema} from '@mcap/core';
import {
  ENVELOPE,
  type Field,
  getMessageFormat,
  getOwn,
  MESSAGE_TYPES,
  type MessageSummary,
  type MessageType
} from '@xviz-loaders/xviz/internal';
import {PROTOBUF_MAGIC} from '../layout.js';
import {describeProtobuf, PACKAGE, toTypeName} from './descriptor.js';

export type ChannelChoice = {
  topic: string;
  messageEncoding: 'protobuf' | 'json' | 'glb' | 'binary';
  schema?: {name: string; make(): Omit<Schema, 'id'>};
};

const PREFIX = 'xviz/';

export function chooseChannel(message: Uint8Array, summary: MessageSummary | null): ChannelChoice {
  if (!summary) return {topic: '/xviz/other', messageEncoding: 'binary'};
  const fields = getOwn(MESSAGE_TYPES, summary.type);
  const kind = fields ? summary.type.slice(PREFIX.length) : 'other';
  const topic = `/xviz/${summary.update?.updateType === 'PERSISTENT' ? 'persistent' : kind}`;
  const format = getMessageFormat(message);
  if (format === 'glb') return {topic, messageEncoding: format};
  if (format !== 'protobuf')
    return {topic, messageEncoding: isPlainText(message) ? 'json' : 'binary'};

  const isBare = fields && !startsWithType(message);
  const name = `${toTypeName(kind)}${isBare ? '' : 'Envelope'}`;
  const make = () => ({
    name: `${PACKAGE}.${name}`,
    encoding: 'protobuf',
    data: describeProtobuf(name, isBare ? fields : envelopeOf(fields))
  });
  return {topic, messageEncoding: format, schema: {name, make}};
}

/** MCAP's `json` is UTF-8 with no byte-order mark. We read more than that. */
const isPlainText = (json: Uint8Array): boolean => json[0] > 0 && json[0] < 128 && json[1] !== 0;

/** An envelope starts with field 1, its length, and then a type such as `xviz/metadata`. */
function startsWithType(message: Uint8Array): boolean {
  const at = PROTOBUF_MAGIC.length;
  return (
    message[at] === 0x0a &&
    [...PREFIX].every((letter, i) => message[at + 2 + i] === letter.charCodeAt(0))
  );
}

/**
 * An envelope holds a `google.protobuf.Any`, which tools show as bytes. A message in their place
 * is the same on the wire, and lets tools show its fields.
 */
function envelopeOf(fields: MessageType | undefined): MessageType {
  if (!fields) return ENVELOPE;
  const data = ENVELOPE[2] as Field;
  const any = data.type as MessageType;
  return {...ENVELOPE, 2: {...data, type: {...any, 2: {...(any[2] as Field), type: fields}}}};
}
