import fc from 'fast-check';
import lz4js from 'lz4js';
import {seededRandom} from '../../../test/support/random.js';
import {LZ4} from '../src/lib/codecs/lz4.ts';

const isSame = (a, b) => Buffer.compare(a, b) === 0;

test('lz4js and our codec read what each other writes', () => {
  const run = fc.tuple(fc.uint8Array({minLength: 1, maxLength: 400, size: 'max'}), fc.nat(1500));
  const property = fc.property(fc.array(run), runs => {
    const input = Buffer.concat(runs.map(([pattern, length]) => Buffer.alloc(length, pattern)));
    const ours = LZ4.compress(input);
    expect(isSame(lz4js.decompress(ours, input.length), input)).toBe(true);
    for (const frame of [ours, lz4js.compress(input, input.length * 2 + 99)]) {
      expect(isSame(LZ4.decompress(frame, input.length), input)).toBe(true);
    }
  });
  fc.assert(property, {seed: 8});
});

test('a block that does not compress is stored, beside one that does', () => {
  const random = seededRandom(1);
  const input = new Uint8Array(5 * 2 ** 20);
  for (let at = 0; at < 4 * 2 ** 20; at++) input[at] = random() * 256;
  const frame = LZ4.compress(input);
  expect(frame.length).toBeLessThan(4.01 * 2 ** 20);
  expect(isSame(LZ4.decompress(frame, input.length), input)).toBe(true);
});

test("reads a frame of the lz4 command's, with its size and both kinds of checksum", () => {
  const frame = Buffer.from(
    '04224d187c403200000000000000f20f0000005f7876697a20050015507876697a20647ca50700000000fcf4ecd9',
    'hex'
  );
  expect(Buffer.from(LZ4.decompress(frame, 50)).toString()).toBe('xviz '.repeat(10));
  expect(() => LZ4.decompress(frame, 49)).toThrow('out of bounds');
});
