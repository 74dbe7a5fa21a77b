/** PNG with a palette: a byte for each pixel compresses several times as fast as RGB or JPEG. */
import {zlibSync} from 'fflate';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const INDEXED_8_BIT = [8, 3, 0, 0, 0];

const CRC_TABLE = Int32Array.from({length: 256}, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function getCRC(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++)
    crc = CRC_TABLE[(crc ^ bytes[index]) & 255] ^ (crc >>> 8);
  return ~crc;
}

const toBigEndian = (value: number): number[] =>
  [24, 16, 8, 0].map(shift => (value >>> shift) & 255);

/** @param rows For each row from the top, a zero and then `width` places in the RGB `palette`. */
export function encodePNG(rows: Uint8Array, width: number, palette: Uint8Array): Uint8Array {
  const chunks: [type: string, data: ArrayLike<number>][] = [
    ['IHDR', [...toBigEndian(width), ...toBigEndian(rows.length / (width + 1)), ...INDEXED_8_BIT]],
    ['PLTE', palette],
    ['IDAT', zlibSync(rows, {level: 1, mem: 2})],
    ['IEND', []]
  ];
  const file = new Uint8Array(
    chunks.reduce((size, [, data]) => size + data.length + 12, SIGNATURE.length)
  );
  file.set(SIGNATURE);
  let offset = SIGNATURE.length;
  for (const [type, data] of chunks) {
    const end = offset + 8 + data.length;
    file.set(
      [...toBigEndian(data.length), ...Array.from(type, char => char.charCodeAt(0))],
      offset
    );
    file.set(data, offset + 8);
    file.set(toBigEndian(getCRC(file.subarray(offset + 4, end))), end);
    offset = end + 4;
  }
  return file;
}
