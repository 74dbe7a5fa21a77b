import {execFileSync} from 'node:child_process';
import parser from '@xviz/parser';
import {parseStreamMessage, parseXVIZMessage, XVIZ_MESSAGE} from '@xviz-loaders/xviz';
import {encodeWithPeer} from '../../../test/support/peer-writer.js';
import {circleAt, envelope, everything, METADATA, plain, primitives} from './support/messages.js';

function parseNow(message, parse = parseXVIZMessage) {
  const results = [];
  parse({message, onResult: result => results.push(result), onError: error => results.push(error)});
  return results;
}

function parseInWorkers(messages, options) {
  return new Promise(resolve => {
    const results = [];
    const onResult = result => (result.type === 'DONE' ? resolve(results) : results.push(result));
    for (const message of [...messages, envelope('transform_log_done', {id: 'a'})]) {
      parseXVIZMessage({message: JSON.stringify(message), onResult, worker: true, ...options});
    }
  });
}

test("metadata and timeslices hold all that @xviz/parser's do", () => {
  const metadata = {
    version: '2.0.0',
    streams: {'/s': {stream_style: {radius: 1}, style_classes: [{name: 'a', style: {radius: 2}}]}},
    log_info: {start_time: 1, end_time: 2}
  };
  for (const message of [metadata, everything()]) {
    const text = encodeWithPeer(message, 'json');
    const [theirs] = parseNow(text, parser.parseXVIZMessage);
    expect(plain(parseNow(text)[0])).toMatchObject(plain(theirs));
  }
});

test('two point clouds are joined, and keep their own ids', () => {
  const points = [
    {points: [1, 2, 3], base: {object_id: '7'}},
    {points: [4, 5, 6], base: {object_id: 'b'}}
  ];
  const {pointCloud} = parseNow(primitives({points}))[0].streams['/s'];
  expect(plain(pointCloud)).toMatchObject({
    numInstances: 2,
    positions: [1, 2, 3, 4, 5, 6],
    ids: [7, 0],
    clouds: [{id: '7'}, {id: 'b'}]
  });
});

test.each([
  [
    envelope('error', {message: 'no such log'}),
    [{type: XVIZ_MESSAGE.ERROR, message: 'no such log'}]
  ],
  [envelope('transform_log_done', {id: 'a'}), [{type: XVIZ_MESSAGE.DONE, id: 'a'}]],
  [{update_type: 'INCREMENTAL', updates: []}, [{type: XVIZ_MESSAGE.INCOMPLETE}]],
  [
    {update_type: 'INCREMENTAL', updates: [{timestamp: 1}, {timestamp: 2}]},
    [{timestamp: 1}, {timestamp: 2}]
  ],
  [{type: 'fleet/hello', data: {}}, []],
  ['hello', [{code: 'not-xviz'}]]
])('%j', (message, results) => {
  expect(parseNow(message, parseStreamMessage)).toMatchObject(results);
});

test('a Blob is read', async () => {
  const message = new Blob([encodeWithPeer(circleAt(4), 'glb')]);
  expect((await new Promise(onResult => parseXVIZMessage({message, onResult}))).timestamp).toBe(4);
});

test('workers call back in the order of the calls', async () => {
  const times = Array.from({length: 30}, (_, time) => time);
  const results = await parseInWorkers(times.map(circleAt), {maxConcurrency: 2});
  expect(results.map(result => result.timestamp)).toEqual(times);
});

test('past its capacity the queue drops the oldest passing updates, and says so', async () => {
  const messages = [
    circleAt(0),
    METADATA,
    {...circleAt(1), update_type: 'PERSISTENT'},
    ...[2, 3, 4, 5].map(circleAt)
  ];
  let dropped = 0;
  const debug = info => ({dropped} = info);
  const results = await parseInWorkers(messages, {maxConcurrency: 1, capacity: 4, debug});
  expect(results.map(result => result.timestamp ?? result.type)).toEqual([0, 'METADATA', 1, 5]);
  expect(dropped).toBe(3);
});

test('an error with no onError is thrown, and the messages behind it still arrive', () => {
  const script = `
    import {parseXVIZMessage} from '@xviz-loaders/xviz';
    process.on('uncaughtException', error => console.log(error.code));
    const [bad, good] = [new Blob(['x']), new Blob(['{"id":"a"}'])];
    // The bad one is done last, so the good one is already waiting behind it.
    bad.arrayBuffer = async () => {
      await good.arrayBuffer();
      await new Promise(setImmediate);
      return new ArrayBuffer(1);
    };
    for (const message of [bad, good]) {
      parseXVIZMessage({message, onResult: result => console.log(result.type)});
    }`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script]);
  expect(String(output).split('\n')).toEqual(['DONE', 'not-xviz', '']);
});
