import {spawn} from 'node:child_process';
import {once} from 'node:events';
import {readFileSync} from 'node:fs';
import {join} from 'node:path';
import {setTimeout as sleep} from 'node:timers/promises';
import {fileURLToPath} from 'node:url';
import {crc32} from 'node:zlib';
import {Zstd} from '@hpcc-js/wasm-zstd';
import {jest} from '@jest/globals';
import {McapStreamReader} from '@mcap/core';
import {MCAPSource, XVIZMCAPWriter} from '@xviz-loaders/mcap';
import lz4 from 'lz4js';
import {encodeWithPeer, FORMATS} from '../../../test/support/peer-writer.js';
import {
  collect,
  countTo,
  METADATA,
  openWithCore,
  readAll,
  toMCAP,
  update,
  useFolder
} from './support/logs.js';

const folder = useFolder();
const readBlob = parts => readAll(new MCAPSource(new Blob(parts)));

test.each(['none', 'lz4', 'zstd'])("@mcap/core's readers open the file (%s)", async compression => {
  const zstd = await Zstd.load();
  const decompressHandlers = {
    lz4: data => lz4.decompress(data),
    zstd: data => zstd.decompress(data)
  };
  const messages = [
    METADATA,
    update(1700000000.25, ['/map'], 'PERSISTENT'),
    update(3),
    update(-1),
    update(2)
  ];
  const bytes = await toMCAP(messages, {compression, chunkSize: 500});

  const indexed = await openWithCore(bytes, decompressHandlers);
  const read = await collect(indexed.readMessages({validateCrcs: true}));
  expect(
    read.map(each => [indexed.channelsById.get(each.channelId).topic, each.logTime, each.sequence])
  ).toEqual([
    ['/xviz/state_update', 0n, 3],
    ['/xviz/state_update', 2_000_000_000n, 4],
    ['/xviz/state_update', 3_000_000_000n, 2],
    ['/xviz/metadata', 1_700_000_000_250_000_000n, 0],
    ['/xviz/persistent', 1_700_000_000_250_000_000n, 1]
  ]);
  expect(indexed.header.profile).toBe('xviz');
  expect(indexed.statistics).toMatchObject({
    messageCount: 5n,
    channelCount: 3,
    messageStartTime: 0n
  });
  expect(indexed.footer.summaryCrc).not.toBe(0);
  expect(indexed.dataSectionCrc).toBe(crc32(bytes.subarray(0, Number(indexed.dataEndOffset))));

  const stream = new McapStreamReader({decompressHandlers, validateCrcs: true});
  stream.append(bytes);
  const sequences = [];
  for (let record = stream.nextRecord(); record; record = stream.nextRecord()) {
    if (record.type === 'Message') sequences.push(record.sequence);
  }
  expect([sequences, stream.done()]).toEqual([[0, 1, 2, 3, 4], true]);
});

test('bytes and text come back as they were, readable or not', async () => {
  const text = JSON.stringify(update(9));
  const messages = [
    ...FORMATS.map(format => encodeWithPeer(update(1), format)),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    'PBE1',
    'not XVIZ',
    ''
  ];
  const bytes = await toMCAP(messages);
  const stored = await collect(new MCAPSource(new Blob([bytes])));
  expect(stored.map(each => Buffer.from(each))).toEqual(messages.map(each => Buffer.from(each)));
  const {channelsById} = await openWithCore(bytes);
  expect([...channelsById.values()].map(each => `${each.topic} ${each.messageEncoding}`)).toEqual([
    '/xviz/state_update glb',
    '/xviz/state_update protobuf',
    '/xviz/state_update json',
    '/xviz/state_update binary',
    '/xviz/other binary'
  ]);
});

test('calls that are not awaited keep their order, though they reuse a buffer', async () => {
  const parts = [];
  const stream = new WritableStream({write: part => sleep(1).then(() => parts.push(part))});
  const writer = new XVIZMCAPWriter(stream, {chunkSize: 150});
  const buffer = Buffer.alloc(29);
  for (let time = 0; time < 6; time++)
    writer.write(buffer.fill(`{"updates":[{"timestamp":${time}}]}`));
  await writer.close();
  expect(await readBlob(parts)).toMatchObject({times: [0, 1, 2, 3, 4, 5], codes: []});
});

test('a file at the path is replaced only when that is asked for', async () => {
  const path = join(folder, 'new', 'drive.mcap');
  const write = async (time, options) => {
    const writer = new XVIZMCAPWriter(path, options);
    await writer.write(update(time));
    await writer.close();
  };
  await write(1);
  await expect(write(2)).rejects.toMatchObject({code: 'exists'});
  expect((await readAll(new MCAPSource(path))).times).toEqual([1]);
  await write(3, {overwrite: true});
  expect((await readAll(new MCAPSource(path))).times).toEqual([3]);
});

test('a refused message leaves the file sound', async () => {
  const parts = [];
  const writer = new XVIZMCAPWriter({write: part => parts.push(part)}, {maxMessageBytes: 500});
  await expect(writer.write(' '.repeat(500))).rejects.toMatchObject({code: 'limit'});
  await expect(writer.write({some: 'object'})).rejects.toMatchObject({code: 'not-xviz'});
  await writer.write(update(1));
  await writer.close();
  await expect(writer.write(update(2))).rejects.toMatchObject({code: 'closed'});
  expect(await readBlob(parts)).toMatchObject({times: [1], codes: []});
  expect(() => new XVIZMCAPWriter('x', {compression: 'gzip'})).toThrow('compression must be');
});

describe('by the clock', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  test('a chunk goes out half a second after its first message, whatever follows', async () => {
    const parts = [];
    const writer = new XVIZMCAPWriter({write: part => parts.push(part)});
    for (const message of countTo(4)) {
      await writer.write(message);
      expect(parts.length).toBe(1);
      await jest.advanceTimersByTimeAsync(100);
    }
    jest.useRealTimers();
    expect(await readBlob(parts)).toMatchObject({times: [0, 1, 2, 3], codes: ['truncated']});
  });

  test('a failure in the background is raised by the next call, and the target is closed', async () => {
    const sink = {write: jest.fn(), close: jest.fn()};
    const writer = new XVIZMCAPWriter(sink);
    await writer.write(update(1));
    sink.write.mockRejectedValue(new Error('the disk is full'));
    await jest.advanceTimersByTimeAsync(500);
    const failure = {code: 'unwritable', message: 'cannot write the MCAP file: the disk is full'};
    await expect(writer.write(update(2))).rejects.toMatchObject(failure);
    await expect(writer.close()).rejects.toMatchObject(failure);
    expect(sink.close).toHaveBeenCalledTimes(1);
  });
});

test.each([
  ['quiet', 'none'],
  ['busy', 'zstd']
])('a %s recording that is killed keeps what it had (%s)', async (mode, compression) => {
  const path = join(folder, `${mode}.mcap`);
  const script = fileURLToPath(new URL('support/recorder.js', import.meta.url));
  const child = spawn(process.execPath, [script, path, mode, compression], {stdio: 'inherit'});
  const exit = once(child, 'exit');
  const countSaved = async () => (await readBlob([readFileSync(path)])).times.length;
  try {
    // Twenty frames fill no chunk: in a quiet recording only the clock can save them.
    while (child.exitCode === null && (await countSaved().catch(() => 0)) < 20) await sleep(50);
  } finally {
    child.kill('SIGKILL');
  }
  expect(await exit).toEqual([null, 'SIGKILL']);

  const source = new MCAPSource(path);
  const {times, codes} = await readAll(source);
  expect(times).toEqual(Array.from({length: Math.max(20, times.length)}, (_, frame) => frame));
  expect(codes).toEqual(['truncated']);
  expect((await source.getMetadata()).version).toBe('2.0.0');
});
