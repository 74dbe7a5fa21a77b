import {readFileSync} from 'node:fs';
import {parse} from '@loaders.gl/core';
import {McapWriter, TempBuffer} from '@mcap/core';
import {MCAPSource, XVIZMCAPLoader} from '@xviz-loaders/mcap';
import {XVIZError} from '@xviz-loaders/xviz';
import fc from 'fast-check';
import {dataPath, describeWithData} from '../../../test/support/test-data.js';
import {
  collect,
  countTo,
  findChunks,
  METADATA,
  openWithCore,
  readAll,
  toMCAP
} from './support/logs.js';

const CODECS = ['none', 'lz4', 'zstd'];
const SIZE_AT = 25;

/** One chunk for the metadata, and one for each of the times 0 to 3. */
async function makeFile(compression) {
  const bytes = await toMCAP(countTo(4), {chunkSize: 1, compression});
  return {bytes, view: new DataView(bytes.buffer), chunks: await findChunks(bytes)};
}

async function load(bytes, xviz) {
  const {timeslices, diagnostics} = await parse(bytes.slice().buffer, XVIZMCAPLoader, {xviz});
  return {
    times: timeslices.map(slice => slice.timestamp),
    diagnostics,
    codes: diagnostics.map(({code}) => code)
  };
}

describe.each([
  ['MCAPSource', (bytes, limits) => readAll(new MCAPSource(new Blob([bytes]), limits))],
  ['XVIZMCAPLoader', load]
])('%s', (_, read) => {
  test('gives every whole chunk of a file cut anywhere, and a diagnostic', async () => {
    const {bytes, chunks} = await makeFile('none');
    const edges = chunks.flatMap(({end}) => [end - 1, end]);
    const steps = Array.from({length: bytes.length / 29}, (_, step) => 8 + step * 29);
    for (const size of [...edges, ...steps, bytes.length - 1]) {
      const times = [0, 1, 2, 3].filter(time => chunks[time + 1].end <= size);
      expect(await read(bytes.subarray(0, size))).toMatchObject({times, codes: ['truncated']});
    }
  });

  test('takes zeros at the end for a cut', async () => {
    const {bytes, chunks} = await makeFile('none');
    const {times, diagnostics} = await read(bytes.fill(0, chunks[3].start));
    expect(times).toEqual([0, 1]);
    expect(diagnostics[0].message).toBe(
      `the file is cut short at byte ${chunks[3].start}; every whole chunk before that is read. "xviz convert" repairs it`
    );
  });

  test.each(CODECS)('loses only the chunk with a bad checksum (%s)', async compression => {
    const {bytes, chunks} = await makeFile(compression);
    // The first update: the chunk in which a plain writer would declare the channel.
    bytes[chunks[1].start + SIZE_AT + 8] ^= 1;
    const {times, diagnostics} = await read(bytes);
    expect(times).toEqual([1, 2, 3]);
    expect(diagnostics).toMatchObject([
      {
        code: 'bad-checksum',
        message: `the file: the record at byte ${chunks[1].start} is skipped: its checksum does not match`
      }
    ]);
  });

  test.each(CODECS)(
    'refuses a chunk that claims to inflate past the limit (%s)',
    async compression => {
      const {bytes, view, chunks} = await makeFile(compression);
      view.setBigUint64(chunks[2].start + SIZE_AT, 2n ** 40n, true);
      const {times, diagnostics} = await read(bytes);
      expect(times).toEqual([0, 2, 3]);
      expect(diagnostics[0].message).toContain(
        'it claims to inflate to 1099511627776 bytes, past the limit of 268435456 (maxMessageBytes)'
      );
    }
  );

  test.each(['lz4', 'zstd'])(
    'stops inflating a chunk that understates its size (%s)',
    async compression => {
      const bytes = await toMCAP([...countTo(1), ' '.repeat(8e6)], {compression});
      const limits = {maxMessageBytes: 100_000};
      expect(await read(bytes, limits)).toMatchObject({times: [0], codes: ['limit']});
      new DataView(bytes.buffer).setBigUint64(
        (await findChunks(bytes))[1].start + SIZE_AT,
        999n,
        true
      );
      const {times, codes} = await read(bytes, limits);
      expect(times).toEqual([0]);
      expect(codes).toEqual([compression === 'lz4' ? 'malformed' : 'bad-checksum']);
    }
  );

  test('gives no wrong frame and no foreign error, whichever byte is damaged', async () => {
    const files = await Promise.all(CODECS.map(makeFile));
    const property = fc.asyncProperty(
      fc.constantFrom(...files),
      fc.nat(),
      fc.integer({min: 1, max: 255}),
      async (file, at, mask) => {
        const bytes = file.bytes.slice();
        bytes[at % bytes.length] ^= mask;
        const result = await read(bytes).catch(error => error);
        if (!result.times) return expect(result).toBeInstanceOf(XVIZError);
        expect(result.times).toEqual([0, 1, 2, 3].filter(time => result.times.includes(time)));
        if (result.times.length < 4) expect(result.codes).not.toEqual([]);
      }
    );
    await fc.assert(property, {seed: 8, numRuns: 400});
  });

  test.each([0x46, 0x07])('tells of a chunk whose opcode has turned into %i', async opcode => {
    const {bytes, chunks} = await makeFile('none');
    bytes[chunks[2].start] = opcode;
    // With no magic at its end, a source has to scan the file too.
    bytes[bytes.length - 1] = 0;
    expect(await read(bytes)).toMatchObject({times: [0, 2, 3], codes: ['malformed']});
  });

  test('tells of a channel that damage has made look foreign', async () => {
    const {bytes, chunks} = await makeFile('none');
    bytes[Buffer.from(bytes).indexOf('xviz.layout', chunks[0].end)] ^= 1;
    bytes[bytes.length - 1] = 0;
    const {times, diagnostics} = await read(bytes);
    expect(times).toEqual([]);
    expect(diagnostics).toMatchObject([
      {code: 'malformed', message: expect.stringContaining('channel 2 was declared otherwise')}
    ]);
  });

  test('lists what a file with no XVIZ channel holds', async () => {
    const buffer = new TempBuffer();
    const writer = new McapWriter({writable: buffer});
    await writer.start();
    const schemaId = await writer.registerSchema({
      name: 'Imu',
      encoding: 'ros2msg',
      data: new Uint8Array()
    });
    await writer.registerChannel({
      topic: '/imu\x1b[2J',
      schemaId,
      messageEncoding: 'cdr',
      metadata: new Map()
    });
    await writer.end();
    await expect(read(buffer.get())).rejects.toMatchObject({
      code: 'not-xviz',
      message: 'the file is MCAP with no XVIZ channel. It holds /imu\ufffd[2J (Imu, cdr)'
    });
  });

  describeWithData('with real data', () => {
    test("lists the channels of Foxglove's demo", async () => {
      const bytes = new Uint8Array(readFileSync(dataPath('mcap/foxglove-protobuf/demo.mcap')));
      await expect(read(bytes)).rejects.toThrow(
        /no XVIZ channel. It holds .*\(foxglove\.\w+, protobuf\)/
      );
    });
  });

  test.each([true, false])(
    'reads a file that another tool rewrote (chunks: %s)',
    async useChunks => {
      expect(await read(await rewrite({useChunks}))).toMatchObject({
        times: [0, 1, 2, 3],
        codes: []
      });
    }
  );

  test('refuses a later layout', async () => {
    await expect(read(await rewrite({}, '2'))).rejects.toMatchObject({code: 'unsupported-version'});
  });
});

/** Copies a file with @mcap/core, attachments and all, and adds a channel that is not XVIZ. */
async function rewrite(options, version = '1') {
  const reader = await openWithCore((await makeFile('none')).bytes);
  const buffer = new TempBuffer();
  const writer = new McapWriter({writable: buffer, startChannelId: 1, ...options});
  await writer.start();
  for (const channel of reader.channelsById.values()) {
    await writer.registerChannel({...channel, metadata: new Map([['xviz.layout', version]])});
  }
  const channelId = await writer.registerChannel({
    topic: '/imu',
    schemaId: 0,
    messageEncoding: 'cdr',
    metadata: new Map()
  });
  for await (const message of reader.readMessages()) {
    await writer.addMessage({...message, channelId, data: Uint8Array.of(1)});
    await writer.addMessage(message);
  }
  for await (const attachment of reader.readAttachments()) await writer.addAttachment(attachment);
  await writer.end();
  return buffer.get();
}

test('copying a file that was cut short repairs it', async () => {
  const {bytes, chunks} = await makeFile('zstd');
  const repaired = new MCAPSource(
    new Blob([await toMCAP(new MCAPSource(new Blob([bytes.subarray(0, chunks[4].end - 9)])))])
  );
  expect(await repaired.getMetadata()).toEqual(METADATA);
  expect(await readAll(repaired)).toMatchObject({times: [0, 1, 2], codes: []});
  expect((await repaired.getInfo()).isIndexed).toBe(true);
});

test('small reads hear of a cut once, and every whole read does', async () => {
  const source = new MCAPSource(new Blob([(await makeFile('none')).bytes.subarray(0, -50)]));
  expect((await readAll(source, {end: 0})).codes).toEqual(['truncated']);
  expect((await readAll(source, {start: 1})).codes).toEqual([]);
  expect((await readAll(source)).codes).toEqual(['truncated']);
});

test('a damaged index costs a scan and no message', async () => {
  const {bytes} = await makeFile('none');
  bytes[Number((await openWithCore(bytes)).attachmentIndexes.at(-1).offset) + 90] ^= 1;
  expect(await readAll(new MCAPSource(new Blob([bytes])))).toMatchObject({
    times: [0, 1, 2, 3],
    codes: ['bad-index']
  });
});

test('an index past the limit is refused, stored or scanned', async () => {
  const {bytes} = await makeFile('none');
  for (const file of [bytes, bytes.subarray(0, -1)]) {
    const source = new MCAPSource(new Blob([file]), {maxIndexEntries: 4});
    await expect(collect(source)).rejects.toThrow('past the limit of 4 (maxIndexEntries)');
  }
});

test('strict makes an error of a cut', async () => {
  const {bytes} = await makeFile('none');
  await expect(load(bytes.subarray(0, -1), {strict: true})).rejects.toMatchObject({
    code: 'truncated'
  });
});
