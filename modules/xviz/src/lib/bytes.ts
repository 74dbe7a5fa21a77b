/** The first four bytes of a binary message, read as a little-endian number. */
export const MAGIC = {glTF: 0x46546c67, XVIZ: 0x5a495658, PBE1: 0x31454250} as const;

export const isGLBMagic = (magic: number): boolean => magic === MAGIC.glTF || magic === MAGIC.XVIZ;

/** A view of binary data as bytes, or null for anything else. */
export function toBytes(value: unknown): Uint8Array | null {
  if (ArrayBuffer.isView(value)) {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }
  // `instanceof` alone would miss a shared buffer, and a buffer from another frame or sandbox.
  const isBuffer =
    value instanceof ArrayBuffer || Object.prototype.toString.call(value).endsWith('ArrayBuffer]');
  return isBuffer ? new Uint8Array(value as ArrayBuffer) : null;
}

export function toDataView(view: ArrayBufferView): DataView {
  return new DataView(view.buffer, view.byteOffset, view.byteLength);
}

/** Little-endian. Bytes past the end count as zero. */
export function readUint32(bytes: Uint8Array, at: number): number {
  return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
}

/** A single chunk is returned as it is. */
export function concatBytes(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const result = new Uint8Array(chunks.reduce((total, chunk) => total + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    result.set(chunk, offset);
    offset += chunk.length;
  }
  return result;
}

type ArrayType<T> = {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
};

/** Bytes as a typed array: a view where their alignment allows, and otherwise a copy. */
export function reinterpret<T>(bytes: Uint8Array, Type: ArrayType<T>): T {
  const aligned = bytes.byteOffset % Type.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
  return new Type(aligned.buffer, aligned.byteOffset, bytes.length / Type.BYTES_PER_ELEMENT);
}

/** Takes the URL-safe alphabet and a `data:` prefix too. Null when the text is not base64. */
export function decodeBase64(text: string): Uint8Array | null {
  const start = text.startsWith('data:') ? text.indexOf(',') + 1 : 0;
  let binary: string;
  try {
    binary = atob(text.slice(start).replaceAll('-', '+').replaceAll('_', '/'));
  } catch {
    return null;
  }
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
