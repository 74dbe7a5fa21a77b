/** Tells which message a parsed object is, with or without its envelope, in either version. */
import type {CustomEnvelope} from '../../types/protocol.js';
import {isRecord, type UnknownRecord} from '../records.js';
import {XVIZError} from '../xviz-error.js';
import {cleanMetadata, upperCase} from './clean-metadata.js';
import {upgradeMetadata, upgradeTimeslice} from './upgrade-v1.js';

/** The type that we give a frame folder's index. The protocol has no name for it. */
export const INDEX_TYPE = 'xviz/index';

const ENUMS = ['update_type', 'session_type', 'message_format'];

/** The fields that give a bare message away, in the order to try them. */
const BARE_TYPES: [type: string, anyOf: string[]][] = [
  ['xviz/metadata', ['streams', 'log_info', 'ui_config', 'cameras', 'stream_aliases']],
  ['xviz/start', ['session_type', 'message_format', 'log']],
  ['xviz/reconfigure', ['config_update']],
  ['xviz/transform_point_in_time', ['query_timestamp']],
  ['xviz/transform_log', ['start_timestamp', 'end_timestamp', 'desired_streams']]
];

/** Bare messages too plain to have such a field, by all their keys. */
const PLAIN_TYPES = new Map([
  ['version', 'xviz/metadata'],
  ['profile,version', 'xviz/start'],
  ['id', 'xviz/transform_log_done'],
  ['message', 'xviz/error']
]);

export function identifyMessage(value: unknown): CustomEnvelope {
  if (!isRecord(value)) throw notXVIZ(Array.isArray(value) ? 'a list' : 'no object');
  const {type, data} = isEnvelope(value) ? value : wrap(value);
  if (!type.startsWith('xviz/')) return {type, data};
  if (!isRecord(data)) throw new XVIZError('malformed', `the ${type} message has no data`);

  if (type === 'xviz/metadata') {
    const isV1 = data.version === undefined && !data.log_info && 'start_time' in data;
    return {type, data: cleanMetadata(isV1 ? upgradeMetadata(data) : data)};
  }
  const isV1 = type === 'xviz/state_update' && !data.updates && isV1Timeslice(data);
  return {type, data: isV1 ? upgradeTimeslice(data) : upperCase(data, ENUMS)};
}

function isEnvelope(value: UnknownRecord): value is CustomEnvelope {
  return typeof value.type === 'string' && value.type.includes('/');
}

const isV1Timeslice = (value: UnknownRecord): boolean =>
  Array.isArray(value.state_updates) || isRecord(value.vehicle_pose);

function wrap(value: UnknownRecord): CustomEnvelope {
  if (Array.isArray(value.updates) || isV1Timeslice(value)) {
    return {type: 'xviz/state_update', data: value};
  }
  if (Array.isArray(value.timing)) return {type: INDEX_TYPE, data: value};

  const {type, ...data} = value;
  if (type === 'metadata') {
    return {type: 'xviz/metadata', data: data.version ? data : upgradeMetadata(data)};
  }
  if (type === 'error') return {type: 'xviz/error', data};
  if (type === 'done') return {type: 'xviz/transform_log_done', data};

  const keys = Object.keys(value);
  const hasAnchor = /^[12]\./.test(`${typeof value.version === 'string' && value.version}`);
  const told = BARE_TYPES.find(([, fields]) => fields.some(field => field in value))?.[0];
  const bare =
    told && (hasAnchor || 'id' in value || 'update_type' in value || 'log_info' in value)
      ? told
      : PLAIN_TYPES.get(keys.toSorted().join());
  if (bare) return {type: bare, data: value};
  throw notXVIZ(keys.length > 0 ? `an object with ${keys.slice(0, 5).join(', ')}` : 'empty');
}

const notXVIZ = (what: string): XVIZError =>
  new XVIZError('not-xviz', `not XVIZ: the JSON is ${what.slice(0, 120)}`);
