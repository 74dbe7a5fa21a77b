/** Chunks grow with the log: one is a small part of any file, and a large file has few. */
export const getChunkSize = (bytesSoFar: number): number =>
  Math.min(2 ** 20, Math.max(16 * 1024, bytesSoFar / 1024));
