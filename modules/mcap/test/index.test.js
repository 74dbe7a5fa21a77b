// Indexes with a sound checksum and unsound contents.
import {MCAPSource} from '@xviz-loaders/mcap';
import {expandIndex} from '../src/lib/index/log-index.js';

const SOUND = {
  compression: [''],
  channels: [[1, 'json']],
  streams: ['/a'],
  kinds: [['INCREMENTAL', [0]]],
  chunks: {gaps: [50, 0], lengths: [100, 100], crcs: [1, 2], counts: [1, 1]},
  messages: {kinds: [-1, 0], starts: [[7]], ends: [0]},
  metadata: 0,
  copies: [[1, 300, 100, 3]]
};

test('a sound index is expanded', () => {
  expect(expandIndex(SOUND, 1000, 10).messages).toMatchObject([
    {number: 1, start: 7, end: 7, piece: {offset: 150}, copy: {offset: 300}}
  ]);
});

test.each([
  {copies: [['__proto__', 300, 100, 3]]},
  {messages: {...SOUND.messages, kinds: [-1, 'length']}},
  {kinds: [['INCREMENTAL', [1]]]},
  {chunks: {...SOUND.chunks, gaps: [500, -400]}},
  {metadata: 1},
  {metadata: null}
])('an index with %j is malformed', fields => {
  expect(() => expandIndex({...SOUND, ...fields}, 1000, 10)).toThrow('its fields do not agree');
  expect([].copy).toBeUndefined();
});

test('nothing is sized by the length that a host claims', async () => {
  const size = 2 ** 53 - 1;
  async function fetch(_, {headers}) {
    const [, from, to] = /(\d*)-(\d+)/.exec(headers.range);
    const [start, end] = from ? [Number(from), Number(to)] : [size - to, size - 1];
    const range = {'content-range': `bytes ${start}-${end}/${size}`};
    return new Response(new Uint8Array(end - start + 1), {status: 206, headers: range});
  }
  await expect(new MCAPSource('huge.mcap', {fetch}).getInfo()).rejects.toThrow('not MCAP');
});
