// A message means the same whatever its size, the order of its keys, or the way that it arrives.
import {parseInBatches} from '@loaders.gl/core';
import {decodeXVIZMessage, XVIZFileSource, XVIZLoader} from '@xviz-loaders/xviz';
import {encodeMessage} from '@xviz-loaders/xviz/internal';
import {
  circleAt,
  collect,
  makeGLB,
  padded,
  parseMessage,
  plain,
  primitives,
  streamOf,
  update
} from './support/messages.js';

const SIZES = [
  ['short', value => JSON.stringify(value)],
  ['long', value => padded(JSON.stringify(value))]
];

describe.each(SIZES)('in %s JSON', (_, toText) => {
  test("an application's message is untouched when its type comes last", () => {
    const heard = [];
    const message = {data: circleAt(1), type: 'fleet/replay'};
    parseMessage(toText(message), {onMessage: ({data}) => heard.push(data)});
    expect(plain(heard)).toEqual([circleAt(1)]);
  });

  test("a style's pointer is followed when the tables come after the message", () => {
    const circles = [{center: [0, 0, 0], base: {style: {fill_color: '#/accessors/0'}}}];
    const document = {
      xviz: primitives({circles}),
      accessors: [{bufferView: 0, type: 'SCALAR', componentType: 5121, count: 4}],
      bufferViews: [{byteLength: 4}]
    };
    const glb = makeGLB(toText(document), [Uint8Array.of(1, 2, 3, 4)]);
    expect(plain(streamOf(glb).circles.styles)).toEqual([{fill_color: [1, 2, 3, 4]}]);
  });

  const cloud = (points, last = {}) =>
    makeGLB(
      toText({
        accessors: [{bufferView: 0, type: 'VEC3', componentType: 5126, count: 10_000}],
        bufferViews: [{byteLength: 120_000}],
        xviz: primitives({points}),
        ...last
      }),
      [new Float32Array(30_000)]
    );

  test.each([
    ['a table after the message', cloud([{points: '#/accessors/0'}], {images: []})],
    ['an unusual primitive', cloud([{points: '#/accessors/0', base: {object_id: 7}}])]
  ])('a GLB with %s may be just as large as the limit', (_, glb) => {
    expect(streamOf(glb, {maxMessageBytes: glb.length}).points.positions.length).toBe(30_000);
  });

  test('a GLB may repeat arrays up to a sixteenth of the limit', () => {
    const glb = cloud(Array(3).fill({points: '#/accessors/0'}));
    expect(streamOf(glb, {maxMessageBytes: 3_840_000}).points.length).toBe(3);
    expect(() => streamOf(glb, {maxMessageBytes: 3_839_984})).toThrow(/maxMessageBytes/);
  });
});

test("a socket's Blobs are read as their bytes", async () => {
  async function* socket() {
    for (const time of [1, 2]) yield new Blob([encodeMessage(circleAt(time), 'glb')]);
  }
  expect((await collect(parseInBatches(socket(), XVIZLoader))).times).toEqual([1, 2]);
});

test('v1 updates at two times are two timeslices, as in v2', () => {
  const at = timestamp => ({
    timestamp,
    primitives: {'/s': [{type: 'circle', center: [timestamp, 0, 0]}]}
  });
  const {timeslices} = parseMessage({state_updates: [at(1), at(2)]});
  const xs = timeslices.map(slice => [slice.timestamp, slice.streams['/s'].circles.positions[0]]);
  expect(xs).toEqual([
    [1, 1],
    [2, 2]
  ]);
});

test('an annotation is cleaned as a primitive is, and a bad one costs only itself', () => {
  const visuals = [
    {base: {object_id: 7}, style_classes: 'hot', inline_style: {text_anchor: 'end'}},
    null,
    {base: {object_id: {toString: 1}}}
  ];
  const {timeslices, diagnostics} = parseMessage(update({annotations: {'/s': {visuals}}}));
  expect(plain(timeslices[0].streams['/s'].visuals)).toEqual([
    {base: {object_id: '7'}, style_classes: ['hot'], inline_style: {text_anchor: 'END'}}
  ]);
  expect(diagnostics.map(({message}) => message)).toEqual([
    '/s visual 1: it is null; visual skipped',
    '/s visual 2: object_id is an object, not text; visual skipped'
  ]);
});

test('protobuf merges a message that is given twice, at every level', () => {
  const field = (number, ...parts) => [number * 8 + 2, parts.flat().length, ...parts.flat()];
  const ascii = text => [...Buffer.from(text)];
  const values = text => field(4, field(5, ascii(text)));
  const series = field(4, field(3, ascii('/a')), field(3, ascii('/b')), values('x'), values('y'));
  const bytes = Uint8Array.from([...ascii('PBE1'), 8, 2, ...field(2, series)]);
  expect(plain(decodeXVIZMessage(bytes).data.updates[0].time_series)).toEqual([
    {streams: ['/a', '/b'], values: {strings: ['x', 'y']}}
  ]);
});

test('in protobuf, the futures after a bad one keep their times', () => {
  const futures = {timestamps: [2, 3], primitives: [null, {circles: [{center: [3, 0, 0]}]}]};
  const bytes = encodeMessage(update({future_instances: {'/s': futures}}), 'protobuf');
  const filled = streamOf(bytes).lookAheads.filter(future => future.circles);
  expect(filled.map(({time, circles}) => [time, circles.positions[0]])).toEqual([[3, 3]]);
});

test.each([
  ['red', [255, 0, 0]],
  ['rgba(0, 0, 255, 0.2)', [0, 0, 255, 51]]
])('protobuf holds the colour %s', (fill_color, bytes) => {
  const circles = [{center: [0, 0, 0], base: {style: {fill_color}}}];
  const {styles} = streamOf(encodeMessage(primitives({circles}), 'protobuf')).circles;
  expect(plain(styles)).toEqual([{fill_color: bytes}]);
});

test.each([
  ['json', 63],
  ['glb', 61]
])('the deepest %s that can be written can be read', (format, most) => {
  const nest = depth => (depth === 0 ? 1 : [nest(depth - 1)]);
  const write = depth => encodeMessage({type: 'fleet/tree', data: nest(depth)}, format);
  expect(plain(decodeXVIZMessage(write(most)).data)).toEqual(nest(most));
  expect(() => write(most + 1)).toThrow(/maxDepth/);
});

test.each([
  [{xviz: {maxMessageBytes: Number.NaN}}, 'maxMessageBytes must be a number, 0 or more'],
  [{xviz: {maxDepth: '64 levels'}}, 'maxDepth must be a number, 0 or more']
])('a limit that is no number is refused: %j', async (options, message) => {
  const {error} = await collect(parseInBatches([circleAt(1)], XVIZLoader, options));
  expect(error).toMatchObject({code: 'bad-option', message});
});

test('a concurrency that is no number counts as one', async () => {
  const frames = [1, 2].map(n => new File([JSON.stringify(circleAt(n))], `${n + 1}-frame.json`));
  const source = new XVIZFileSource(frames, {prefetch: Number.NaN});
  const options = {core: {maxConcurrency: Number.NaN}, xviz: {worker: true}};
  expect((await collect(parseInBatches(source, XVIZLoader, options))).times).toEqual([1, 2]);
});
