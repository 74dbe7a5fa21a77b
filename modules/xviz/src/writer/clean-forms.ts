/** The other spellings that the reader takes, turned into the one that we write. */
import {decodeBase64, toBytes} from '../lib/bytes.js';
import {isRecord, type UnknownRecord} from '../lib/records.js';

export function cleanPose(pose: unknown): unknown {
  if (!isRecord(pose) || !('mapOrigin' in pose)) return pose;
  const {mapOrigin, ...rest}: UnknownRecord = pose;
  return {...rest, map_origin: rest.map_origin ?? mapOrigin};
}

/** Null for what is neither bytes nor base64. */
export function toImageBytes(data: unknown): Uint8Array | null {
  return typeof data === 'string' ? decodeBase64(data) : toBytes(data);
}
