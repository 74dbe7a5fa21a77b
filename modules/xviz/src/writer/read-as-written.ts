import {toBytes} from '../lib/bytes.js';
import {readGLB} from '../lib/glb/read-glb.js';
import {readJSON} from '../lib/json/read-json.js';
import {DEFAULT_LIMITS} from '../lib/limits.js';
import {getMessageFormat} from '../lib/message/read-envelope.js';
import {readProtobuf} from '../lib/protobuf/read-protobuf.js';
import {toUTF8} from '../lib/text.js';
import type {XVIZMessage} from '../types/protocol.js';

/** What a writer wrote, as objects, with none of the reader's repairs. For checking writers. */
export function readAsWritten(message: XVIZMessage): unknown {
  const {maxDepth} = DEFAULT_LIMITS;
  if (typeof message === 'string') return readJSON(message.trimStart(), maxDepth);
  const bytes = toBytes(message);
  if (!bytes) return message;
  const format = getMessageFormat(bytes);
  if (format === 'glb') return readGLB(bytes, DEFAULT_LIMITS).message;
  return format === 'protobuf' ? readProtobuf(bytes, maxDepth) : readJSON(toUTF8(bytes), maxDepth);
}
