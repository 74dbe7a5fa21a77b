import {readdirSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {decodeXVIZMessage, XVIZFileSource, XVIZLogWriter} from '@xviz-loaders/xviz';
import {filterMessage} from '@xviz-loaders/xviz/internal';
import {encodeWithPeer} from '../../../test/support/peer-writer.js';
import {logFiles, writeFolder} from './support/folders.js';
import {circleAt, envelope, METADATA, update} from './support/messages.js';

const map = update({primitives: {'/map': {}}}, 0, 'PERSISTENT');

async function writeLog(destination, messages, options) {
  const writer = new XVIZLogWriter(destination, options);
  for (const message of messages) await writer.write(message);
  await writer.close();
}

describe('XVIZLogWriter', () => {
  test('makes a folder, with an index that tells what each frame holds', async () => {
    const folder = join(writeFolder({}), 'new', 'log');
    await writeLog(folder, [METADATA, map, circleAt(1), circleAt(2)], {format: 'protobuf'});
    expect(readdirSync(folder)).toEqual([
      '0-frame.json',
      '1-frame.pbe',
      '2-frame.pbe',
      '3-frame.pbe',
      '4-frame.pbe'
    ]);
    expect(JSON.parse(readFileSync(join(folder, '0-frame.json')))).toEqual({
      startTime: 0,
      endTime: 2,
      timing: [
        [0, 0, 0, '2-frame'],
        [1, 1, 1, '3-frame'],
        [2, 2, 2, '4-frame']
      ],
      contents: {
        version: 1,
        extension: 'pbe',
        kinds: [
          {updateType: 'PERSISTENT', streams: ['/map']},
          {updateType: 'INCREMENTAL', streams: ['/s']}
        ],
        frames: [0, 1, 1]
      }
    });
    const history = await new XVIZFileSource(folder).readHistory(2);
    const names = [];
    for await (const {name} of history) names.push(name);
    expect(names).toEqual(['2-frame.pbe']);
  });

  test('stores a message that is already in its format byte for byte', async () => {
    const files = new Map();
    const stored = encodeWithPeer(circleAt(1), 'glb');
    await writeLog((name, bytes) => files.set(name, bytes), [stored]);
    expect(files.get('2-frame.glb')).toEqual(new Uint8Array(stored));
  });

  test('stores files one at a time and the index last, even when no call is awaited', async () => {
    const events = [];
    const writer = new XVIZLogWriter(async name => {
      events.push(name);
      await new Promise(setImmediate);
      events.push('done');
    });
    await Promise.all([writer.write(circleAt(1)), writer.write(METADATA), writer.close()]);
    expect(events).toEqual(['2-frame.glb', 'done', '1-frame.glb', 'done', '0-frame.json', 'done']);
    await expect(writer.write(circleAt(2))).rejects.toMatchObject({code: 'closed'});
  });

  test('writes no index after a file has failed', async () => {
    const names = [];
    const writer = new XVIZLogWriter(name => {
      names.push(name);
      throw new Error('disk full');
    });
    await expect(writer.write(circleAt(1))).rejects.toThrow('disk full');
    await expect(writer.close()).rejects.toThrow('disk full');
    expect(names).toEqual(['2-frame.glb']);
  });

  test('goes on after a message that it refuses', async () => {
    const names = [];
    const writer = new XVIZLogWriter(name => names.push(name));
    await expect(writer.write(envelope('error', {message: 'x'}))).rejects.toThrow(
      'a log cannot hold an xviz/error message'
    );
    await expect(writer.write({updates: [{}]})).rejects.toThrow(
      'the state update has no timestamp'
    );
    await writer.write(circleAt(1));
    expect(names).toEqual(['2-frame.glb']);
  });

  test('files metadata that is sent again as a frame', async () => {
    const files = new Map();
    const messages = [METADATA, circleAt(5), {...METADATA, version: '2.0.1'}];
    await writeLog((name, bytes) => files.set(name, bytes), messages);
    expect(decodeXVIZMessage(files.get('1-frame.glb')).data.version).toBe('2.0.0');
    expect(decodeXVIZMessage(files.get('3-frame.glb')).data.version).toBe('2.0.1');
    expect(decodeXVIZMessage(files.get('0-frame.json')).data.timing[1]).toEqual([
      5,
      5,
      1,
      '3-frame'
    ]);
  });

  test('replaces a log only when told to, and then all of it and nothing else', async () => {
    const folder = writeFolder({...logFiles(3, 'json'), 'notes.txt': 'mine'});
    await expect(writeLog(folder, [circleAt(1)])).rejects.toMatchObject({code: 'exists'});
    expect(readdirSync(folder)).toHaveLength(6);
    await writeLog(folder, [circleAt(1)], {overwrite: true});
    expect(readdirSync(folder)).toEqual(['0-frame.json', '2-frame.glb', 'notes.txt']);
  });
});

describe('filterMessage', () => {
  test('returns the very same message when all of it is wanted, and null when none is', () => {
    const bytes = encodeWithPeer(circleAt(1), 'glb');
    expect(filterMessage(bytes, {start: 1, end: 1, streams: ['/s', '/t']})).toBe(bytes);
    expect(filterMessage(METADATA, {streams: []})).toBe(METADATA);
    expect(filterMessage(map, {start: 50})).toBe(map);
    expect(filterMessage(bytes, {start: 1.5})).toBeNull();
    expect(filterMessage(bytes, {streams: ['/t']})).toBeNull();
  });

  test('keeps an emptied complete state', () => {
    const message = update({poses: {'/p': {}}}, 1, 'COMPLETE_STATE');
    expect(filterMessage(message, {streams: ['/t']})).toEqual(
      envelope('state_update', update({primitives: {}}, 1, 'COMPLETE_STATE'))
    );
  });

  test('cuts the values of a time series along with its names', () => {
    const series = (streams, doubles) => update({time_series: [{streams, values: {doubles}}]});
    expect(filterMessage(series(['/a', '/b'], [1, 2]), {streams: ['/b']}).data).toEqual(
      series(['/b'], [2])
    );
  });
});
