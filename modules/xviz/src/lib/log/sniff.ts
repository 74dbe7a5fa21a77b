/** Tells XVIZ from other JSON and GLB files, for loaders.gl's choice among loaders. */
import {MAGIC, readUint32} from '../bytes.js';
import {GLB_HEADER_BYTES} from '../glb/read-glb.js';
import {detectUTF16} from '../text.js';

const HEAD = 4096;
const TAIL = 128;

const SIGNS = [
  /"type"\s*:\s*"xviz\\?\//,
  /"update_type"\s*:|"state_updates"\s*:\s*\[|"vehicle_pose"\s*:\s*\{/,
  /"updates"\s*:\s*\[\s*\{\s*"(?:timestamp|poses|primitives)"/,
  /"timing"\s*:\s*\[\s*\[[^\]]*-frame/,
  /^(?=.*"version"\s*:\s*"2\.).*"(?:streams|log_info)"\s*:\s*\{/s,
  /^(?=.*"type"\s*:\s*"metadata").*"start_time"/s
];

/** Looks at both ends, because `type` may come after `data`. */
export function isXVIZText(text: string): boolean {
  const ends = text.length > HEAD + TAIL ? text.slice(0, HEAD) + text.slice(-TAIL) : text;
  return ends.trimStart()[0] === '{' && SIGNS.some(sign => sign.test(ends));
}

export function isXVIZBytes(buffer: ArrayBuffer): boolean {
  const bytes = new Uint8Array(buffer);
  const magic = readUint32(bytes, 0);
  if (magic === MAGIC.PBE1 || magic === MAGIC.XVIZ) return true;
  if (magic === MAGIC.glTF) {
    const json = bytes.subarray(GLB_HEADER_BYTES, GLB_HEADER_BYTES + readUint32(bytes, 12));
    return /"(?:AVS_)?xviz"\s*:/.test(new TextDecoder().decode(json));
  }
  try {
    const decoder = new TextDecoder(detectUTF16(bytes) ?? 'utf-8');
    const tail = bytes.subarray(Math.max(HEAD, bytes.length - 2 * TAIL));
    return isXVIZText(decoder.decode(bytes.subarray(0, HEAD)) + decoder.decode(tail));
  } catch {
    return false;
  }
}
