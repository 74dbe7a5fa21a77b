import {parseInBatches} from '@loaders.gl/core';
import {XVIZLoader} from '@xviz-loaders/xviz';
import {encodeWithPeer, FORMATS} from '../../../test/support/peer-writer.js';
import {
  circleAt,
  collect,
  envelope,
  join,
  METADATA,
  makeGLB,
  padded,
  parseMessage,
  primitives,
  toBytes,
  update
} from './support/messages.js';

const good = {center: [1, 2, 3]};
const line = time => JSON.stringify(circleAt(time));
const read = (chunks, xviz) => collect(parseInBatches(chunks, XVIZLoader, {xviz}));

describe.each([
  ['short', text => text],
  ['long', padded]
])('a fault in %s JSON stays local', (_, pad) => {
  const parse = message => parseMessage(pad(JSON.stringify(message)));

  test.each([
    [
      {polygons: [{vertices: [[0, 0, 0], null]}]},
      '/s polygon 0: vertex 1 is null; polygon skipped'
    ],
    [{polygons: [{}]}, '/s polygon 0: vertices is missing; polygon skipped'],
    [{polygons: 3}, '/s: polygons is 3, not a list; polygons skipped'],
    [
      {polylines: [{vertices: [1, 2, 3, 4]}]},
      '/s polyline 0: vertices has 4 numbers, which is no multiple of 3; polyline skipped'
    ],
    [
      {points: [{points: [1, '2', 3]}]},
      '/s point 0: y of vertex 0 is "2", not a number; point skipped'
    ],
    [{stadiums: [{start: [0, 0, 0]}]}, '/s stadium 0: end is missing; stadium skipped'],
    [{texts: [{position: [0, 0, 0]}]}, '/s text 0: text is missing; text skipped'],
    [{images: [{data: '*'}]}, '/s image 0: data is "*", not bytes or base64; image skipped'],
    [{spheres: []}, '/s: "spheres" is not in the protocol; ignored']
  ])('%j', (bad, message) => {
    const {timeslices, diagnostics} = parse(primitives({...bad, circles: [good]}));
    expect(Object.keys(timeslices[0].streams['/s'])).toEqual(['time', 'circles']);
    expect(diagnostics).toMatchObject([{message, stream: '/s', timestamp: 1}]);
  });

  test('the primitives around a bad one keep their vertices and ids', () => {
    const polygon = (object_id, vertices) => ({vertices, base: {object_id}});
    const polygons = [
      polygon('a', [1, 1, 1]),
      polygon('b', [[2, 2, 2], [0]]),
      polygon('c', [3, 3, 3])
    ];
    const columns = parse(primitives({polygons})).timeslices[0].streams['/s'].polygons;
    expect([[...columns.positions], [...columns.startIndices], columns.ids]).toEqual([
      [1, 1, 1, 3, 3, 3],
      [0, 1, 2],
      ['a', 'c']
    ]);
  });

  test('colours that do not fit are left out, and the points kept', () => {
    const {timeslices, diagnostics} = parse(
      primitives({points: [{points: [1, 2, 3], colors: [1, 2]}]})
    );
    expect(timeslices[0].streams['/s'].points).toMatchObject({length: 1, colors: null});
    expect(diagnostics[0].message).toBe(
      '/s point 0: 2 colour bytes do not fit 1 vertices; colours left out'
    );
  });

  test.each([
    [{'/lost': {circles: [good]}}, 'stream set: "/lost" is not in the protocol; ignored'],
    [
      {time_series: [{streams: ['/a', '/b'], values: {doubles: [1]}}]},
      '/a time series 0: streams has 2 entries and values has 1; its samples skipped'
    ],
    [
      {poses: {'/p': {position: [1]}}},
      '/p: position is a list of 1, not three numbers; stream skipped'
    ],
    [{links: {'/a': {}}}, '/a: target_pose is missing; stream skipped'],
    [
      {variables: {'/v': {variables: [{values: {doubles: ['x']}}]}}},
      '/v variable 0: value 0 is "x", not a number; variable skipped'
    ]
  ])('%j', (bad, message) => {
    const {timeslices, diagnostics} = parse(
      update({...bad, primitives: {'/s': {circles: [good]}}})
    );
    expect(timeslices[0].streams['/s'].circles.length).toBe(1);
    expect(diagnostics.map(diagnostic => diagnostic.message)).toEqual([message]);
  });

  test('futures that outnumber their timestamps cost only those that have none', () => {
    const futures = {timestamps: [2], primitives: [{circles: [good]}, {circles: [good]}]};
    const {timeslices, diagnostics} = parse(update({future_instances: {'/f': futures}}));
    expect(timeslices[0].streams['/f'].timestamps).toEqual([2]);
    expect(diagnostics[0].message).toBe(
      '/f: timestamps has 1 entries and primitives has 2; the unmatched skipped'
    );
  });
});

test('strict makes a diagnostic an error', () => {
  expect(() => parseMessage(primitives({circles: [{}]}), {strict: true})).toThrow(
    '/s circle 0: center is missing'
  );
});

test('a flood of faults gives a bounded list', () => {
  const {diagnostics} = parseMessage(primitives({circles: Array(5000).fill(null)}));
  expect([diagnostics.length, diagnostics.at(-1).code]).toEqual([101, 'too-many-diagnostics']);
});

test.each([
  ['', 'not XVIZ: the input is empty'],
  ['<!doctype html><title>', 'not XVIZ: the input starts with "<!doctype html><title>"'],
  [
    '{"type":"FeatureCollection","features":[]}',
    'not XVIZ: the JSON is an object with type, features'
  ],
  ['{"name":"a-package","version":"2.0.0"}', 'not XVIZ: the JSON is an object with name, version'],
  [makeGLB({asset: {version: '2.0'}}), 'not XVIZ: a GLB with no "xviz" or "AVS_xviz" entry'],
  ['{"update_type": INCREMENTAL}', 'bad JSON: Unexpected token'],
  [Buffer.from('{"version":"2.0.0","streams":{"/café":{}}}', 'latin1'), 'not valid UTF-8']
])('input %#, which is no XVIZ, is refused', async (input, words) => {
  expect(() => parseMessage(input)).toThrow(words);
  expect((await read([input])).error.message).toContain(words);
});

test("an error message rejects in the server's words, after what came before it", async () => {
  const {times, error} = await read([
    line(1),
    envelope('error', {message: 'no such log'}),
    line(2)
  ]);
  expect(times).toEqual([1]);
  expect(error).toMatchObject({code: 'server-error', message: 'no such log'});
});

test.each(FORMATS)(
  '%s cut anywhere inside a message rejects, after the whole ones',
  async format => {
    const [first, second] = [1, 2].map(time => toBytes(encodeWithPeer(circleAt(time), format)));
    for (let length = 1; length < second.length; length++) {
      const {times, error} = await read([join([first, second.subarray(0, length)])]);
      expect([length, times, error?.code]).toEqual([length, [1], 'truncated']);
    }
  }
);

test.each([
  ['cut in a string', '{"update_type":"INCRE'],
  ['cut after a comma', '{"update_type":"INCREMENTAL",'],
  ['with a stray word', '{"updates": nope}'],
  ['of plain text', 'reconnecting {1}...']
])('a JSON line %s costs only that line', async (_, bad) => {
  const {times, diagnostics, error} = await read([[line(1), bad, line(2), line(3)].join('\n')]);
  expect([times, diagnostics.length, error]).toEqual([[1, 2, 3], 1, null]);
});

describe('limits', () => {
  const nested = depth => ({
    ...METADATA,
    deep: JSON.parse('['.repeat(depth - 1) + ']'.repeat(depth - 1))
  });

  test.each([text => text, padded])('64 levels are read and 65 are refused', pad => {
    const text = depth => pad(JSON.stringify(nested(depth)));
    expect(parseMessage(text(64)).metadata.deep).toHaveLength(1);
    expect(() => parseMessage(text(65))).toThrow('past the limit of 64 (maxDepth)');
    expect(parseMessage(text(65), {maxDepth: 65}).metadata.deep).toHaveLength(1);
  });

  test('an object that contains itself is refused', async () => {
    const cycle = {...METADATA};
    cycle.self = cycle;
    expect((await read([cycle])).error.code).toBe('limit');
  });

  test.each(FORMATS)('%s of maxMessageBytes is read, and one byte more is refused', format => {
    const bytes = toBytes(encodeWithPeer(circleAt(1), format));
    expect(parseMessage(bytes, {maxMessageBytes: bytes.length}).timeslices).toHaveLength(1);
    expect(() => parseMessage(bytes, {maxMessageBytes: bytes.length - 1})).toThrow(
      '(maxMessageBytes)'
    );
  });

  test.each([
    ['GLB', join(['glTF', Uint32Array.of(2, 2 ** 28 + 1).buffer])],
    ['protobuf', join(['PBE1', [0x12, 0xff, 0xff, 0xff, 0xff, 0x0f]])]
  ])(
    'a %s header that claims over 256 MiB is refused with no wait for the rest',
    async (_, head) => {
      async function* stalled() {
        yield head;
        await new Promise(() => {});
      }
      expect((await read(stalled())).error.message).toContain('past the limit of 268435456');
    }
  );
});

test('a wrong option is named', () => {
  expect(() => parseMessage(circleAt(1), {streams: '/s'})).toThrow('xviz.streams must be an array');
  expect(() => parseMessage(circleAt(1), {shape: 'rows'})).toThrow('xviz.shape must be');
});
