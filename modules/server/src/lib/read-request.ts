import {EXTENSION} from '@xviz-loaders/live-source/internal';
import {type CustomEnvelope, XVIZError} from '@xviz-loaders/xviz';
import type {UnknownRecord} from '@xviz-loaders/xviz/internal';

/** A client's request in a log session, checked. */
export type LogRequest = {
  type: string;
  id: string | number;
  start?: number;
  end?: number;
  /** Of a point in time, or of history. */
  time: number;
  streams?: string[];
  /** How many updates the client has from an earlier connection. */
  skip: number;
  /** How many bytes may be unacknowledged. */
  window: number;
};

const MAX_ID_LENGTH = 256;

export const REQUEST_TYPES = [
  'xviz/transform_log',
  'xviz/transform_point_in_time',
  EXTENSION.history,
  EXTENSION.cancel
];

export function readRequest({type, data}: CustomEnvelope): LogRequest {
  const fields: UnknownRecord = Object(data);
  const refuse = (words: string): never => {
    throw new XVIZError('bad-request', `${type}: ${words}`);
  };
  const number = (name: string): number | undefined => {
    const value = fields[name] ?? undefined;
    if (value === undefined || Number.isFinite(value)) return value as number | undefined;
    return refuse(`${name} must be a number`);
  };

  const id = fields.id ?? '';
  if (typeof id !== 'string' && typeof id !== 'number') return refuse('id must be a string');
  if (String(id).length > MAX_ID_LENGTH) refuse(`id is longer than ${MAX_ID_LENGTH} characters`);
  // The protocol's prose has one name for this, and its schema another.
  const streams = fields.desired_streams ?? fields.requested_streams ?? [];
  if (!Array.isArray(streams) || streams.some(name => typeof name !== 'string')) {
    return refuse('desired_streams must be a list of stream names');
  }
  const [start, end, time] = ['start', 'end', 'query'].map(name => number(`${name}_timestamp`));
  const needsTime = type === 'xviz/transform_point_in_time' || type === EXTENSION.history;
  if (needsTime && time === undefined) refuse('query_timestamp is missing');
  return {
    type,
    id,
    start,
    end,
    time: time ?? 0,
    streams: streams.length > 0 ? streams : undefined,
    skip: number('skip') ?? 0,
    window: number('window') ?? Infinity
  };
}
