import {parseInBatches} from '@loaders.gl/core';
import {decodeXVIZMessage, XVIZLoader} from '@xviz-loaders/xviz';
import fc from 'fast-check';
import {encodeWithPeer, FORMATS} from '../../../test/support/peer-writer.js';
import {readNumber} from '../src/lib/json/read-number.js';
import {
  circleAt,
  collect,
  everything,
  join,
  METADATA,
  padded,
  parseMessage,
  plain,
  toBytes
} from './support/messages.js';

const check = (property, numRuns) => fc.assert(property, {seed: 20261220, numRuns});
const read = chunks => collect(parseInBatches(chunks, XVIZLoader));
const contents = ({metadata, timeslices, diagnostics}) =>
  plain({metadata, timeslices, diagnostics});

function cut(data, places) {
  const ends = [...places.map(place => place % data.length).sort((a, b) => a - b), data.length];
  return ends.map((end, index) => data.slice(ends[index - 1] ?? 0, end));
}

const pretty = JSON.stringify({data: everything(2), type: 'xviz/state_update'}, null, 2);
const lines = [METADATA, everything(1), circleAt(2)]
  .map(message => `${JSON.stringify(message)}\n`)
  .join('');
const utf16 = Buffer.from(`\ufeff${lines}`, 'utf16le');

describe.each([
  ...FORMATS.map(format => [
    format,
    join([METADATA, everything(1), circleAt(2)].map(message => encodeWithPeer(message, format)))
  ]),
  [
    'bare protobuf',
    join(
      [METADATA, everything(1), circleAt(2)].map(message =>
        encodeWithPeer(message, 'protobuf', {envelope: false})
      )
    )
  ],
  [
    'mixed encodings',
    join([
      encodeWithPeer(METADATA, 'json'),
      encodeWithPeer(everything(1), 'protobuf'),
      '\n',
      encodeWithPeer(circleAt(2), 'glb')
    ])
  ],
  ['text lines', lines],
  [
    'indented JSON with CRLF and data before type',
    `${lines.split('\n', 2).join('\n')}\n${pretty}`.replaceAll('\n', '\r\n')
  ],
  ['UTF-8 with a byte-order mark', toBytes(`\ufeff${lines}`)],
  ['UTF-16LE', toBytes(utf16)],
  ['UTF-16BE with no mark', toBytes(Buffer.from(lines, 'utf16le').swap16())]
])('messages back to back: %s', (_, data) => {
  const whole = contents(parseMessage(data));

  test('all are read', () => {
    expect(whole).toMatchObject({
      metadata: METADATA,
      timeslices: [{timestamp: 1}, {timestamp: 2}],
      diagnostics: []
    });
    expect(whole.timeslices[0].streams['/texts'].texts.text).toEqual(['stop "🛑" {']);
  });

  test('the result is the same wherever the chunks are cut', async () => {
    expect(
      contents(
        await read(
          cut(
            data,
            Array.from({length: data.length}, (_, i) => i)
          )
        )
      )
    ).toEqual(whole);
    const property = fc.asyncProperty(fc.array(fc.nat(), {maxLength: 20}), async places => {
      expect(contents(await read(cut(data, places)))).toEqual(whole);
    });
    await check(property, 25);
  });
});

describe.each([
  ...FORMATS.map(format => [format, toBytes(encodeWithPeer(everything(), format))]),
  [
    'long GLB',
    toBytes(
      encodeWithPeer(
        {...everything(), updates: [1, 2, 3].flatMap(time => everything(time).updates)},
        'glb'
      )
    )
  ],
  ['long JSON', toBytes(JSON.stringify(everything(), null, 2))]
])('%s with bytes changed', (_, original) => {
  const telling = fc.constantFrom(...toBytes('0189-.e,:"[]{}\\ \0\x7f'));
  const edits = fc.array(fc.tuple(fc.nat(original.length - 1), fc.oneof(fc.nat(255), telling)), {
    minLength: 1,
    maxLength: 3
  });
  const mutants = edits.map(changes => {
    const bytes = original.slice();
    for (const [at, byte] of changes) bytes[at] = byte;
    return bytes;
  });
  const attempt = run => {
    try {
      return {log: run()};
    } catch (error) {
      return {error};
    }
  };

  test('gives data, a diagnostic or a clear error', () => {
    const property = fc.property(mutants, bytes => {
      const {log, error} = attempt(() => parseMessage(bytes, {shape: 'features'}));
      if (error) expect(error.name).toBe('XVIZError');
      expect((log?.diagnostics ?? [error]).map(fault => fault.code)).not.toContain('internal');
    });
    check(property, 600);
  });

  test('gives the same timeslices by the shortcut as by way of objects', () => {
    const property = fc.property(mutants, bytes => {
      const direct = attempt(() => parseMessage(bytes)).log;
      const viaObjects = attempt(() => XVIZLoader.parseSync(decodeXVIZMessage(bytes))).log;
      // Only the shortcut reads a protobuf list of no vertices, which objects leave out.
      fc.pre(Boolean(direct && viaObjects?.diagnostics.length === 0));
      expect(plain(direct.timeslices)).toEqual(plain(viaObjects.timeslices));
    });
    check(property, 120);
  });
});

test('numbers are read to the very double that JSON.parse gives', () => {
  const digits = (minLength, maxLength) =>
    fc.stringOf(fc.constantFrom(...'0123456789'), {minLength, maxLength});
  const texts = fc.oneof(
    fc.double({noNaN: true, noDefaultInfinity: true}).map(String),
    fc.tuple(fc.integer(), fc.integer({min: 1})).map(([a, b]) => String(a / b)),
    fc.tuple(fc.integer(), fc.integer({min: 1})).map(([a, b]) => String(Math.fround(a / b))),
    fc.tuple(fc.integer({min: -99999, max: 99999}), digits(1, 24)).map(parts => parts.join('.')),
    // Exactly halfway between two doubles, where the tie must go to the even one.
    fc
      .tuple(fc.integer({min: 2 ** 49, max: 10 ** 15 - 1}), fc.nat(7))
      .map(([whole, eighths]) => whole + String(eighths / 8 + 1 / 16).slice(1))
  );
  const property = fc.property(texts, text => {
    const bytes = toBytes(`${text},`);
    const out = new Float64Array(1);
    const end = readNumber(bytes, new DataView(bytes.buffer), 0, out, 0);
    return end === text.length && Object.is(out[0], JSON.parse(text));
  });
  check(property, 20_000);
});

test.each(['01', '1.', '.5', '-', '+1', '1e', '0x1', 'NaN'])('%s is no JSON number', number => {
  const text = padded(JSON.stringify(circleAt(7)).replace('[7,', `[${number},`));
  expect(() => parseMessage(text)).toThrow('bad JSON');
});
