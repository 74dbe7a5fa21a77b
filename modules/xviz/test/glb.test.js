import {decodeXVIZMessage} from '@xviz-loaders/xviz';
import {
  envelope,
  makeGLB,
  PNG,
  padded,
  parseMessage,
  primitives,
  streamOf
} from './support/messages.js';

const FLOAT = 5126;
const BYTE = 5121;

/** A GLB whose accessor `i` covers buffer view `i`, which covers array `i`. */
function document(state, arrays, accessors) {
  let end = 0;
  const bufferViews = arrays.map(({byteLength}) => {
    end += byteLength;
    return {buffer: 0, byteOffset: end - byteLength, byteLength};
  });
  return {
    bufferViews,
    accessors: accessors.map((accessor, bufferView) => ({
      bufferView,
      type: 'VEC3',
      componentType: FLOAT,
      ...accessor
    })),
    xviz: envelope('state_update', primitives(state))
  };
}

const cloud = {points: [{points: '#/accessors/0'}]};
const two = Float32Array.of(1, 2, 3, 4, 5, 6);

describe.each([
  ['short', JSON.stringify],
  ['long', json => padded(JSON.stringify(json))]
])('with %s JSON', (_, print) => {
  const pack = (json, arrays, options) => makeGLB(print(json), arrays, options);
  const {xviz, ...tables} = document(cloud, [two], [{count: 2}]);

  test.each(
    [
      ['under xviz', {...tables, xviz}],
      ['under AVS_xviz', {...tables, extensions: {AVS_xviz: xviz}}],
      ['before its tables', {xviz, ...tables}],
      ['with no envelope', {...tables, xviz: xviz.data}],
      ['with the XVIZ magic', {...tables, xviz}, {magic: 'XVIZ'}],
      ['in unpadded chunks of type 0 and 1, with spare bytes', {...tables, xviz}, {isLegacy: true}]
    ].map(([name, json, options = {}]) => [name, json, options])
  )('a message %s is read', (_name, json, options) => {
    expect(streamOf(pack(json, [two], options)).points.positions).toEqual(two);
  });

  test.each([
    [4, 5],
    [5, 7]
  ])('RGBA for %i points, declared as %i VEC3, is taken from the buffer view', (points, count) => {
    const arrays = [
      new Float32Array(points * 3),
      Uint8Array.from({length: points * 4}, (_, i) => i)
    ];
    const state = {points: [{points: '#/accessors/0', colors: '#/accessors/1'}]};
    const json = document(state, arrays, [{count: points}, {componentType: BYTE, count}]);
    expect(streamOf(pack(json, arrays)).points).toMatchObject({colors: arrays[1], colorSize: 4});
  });

  test('interleaved and two-dimensional vertices are unpacked', () => {
    const interleaved = Float32Array.of(1, 2, 3, 9, 4, 5, 6, 9);
    const json = document(cloud, [interleaved], [{count: 2}]);
    json.bufferViews[0].byteStride = 16;
    expect(streamOf(pack(json, [interleaved])).points.positions).toEqual(two);
    const flat = pack(document(cloud, [two], [{type: 'VEC2', count: 3}]), [two]);
    expect([...streamOf(flat).points.positions]).toEqual([1, 2, 0, 3, 4, 0, 5, 6, 0]);
  });

  test('an image is typed by its bytes, not by its declared type', () => {
    const json = document({images: [{data: '#/images/0'}]}, [PNG], []);
    const glb = pack({...json, images: [{bufferView: 0, mimeType: 'image/jpeg'}]}, [PNG]);
    expect(streamOf(glb).images).toMatchObject({data: [PNG], mimeTypes: ['image/png']});
  });

  test('text that was escaped so as not to be a pointer is restored', () => {
    const texts = ['##/accessors/0', '#1'].map(text => ({position: [0, 0, 0], text}));
    expect(streamOf(pack(document({texts}, [], []))).texts.text).toEqual(['#/accessors/0', '#1']);
  });

  test.each([
    [[], 'accessor 0 does not exist'],
    [[{count: 1e9}], 'accessor 0 does not fit in the 24 bytes of its buffer view'],
    [[{count: 2, bufferView: 7}], 'buffer view 7 does not exist']
  ])('a pointer that leads nowhere costs one primitive: %j', (accessors, words) => {
    const glb = pack(document({...cloud, circles: [{center: [1, 2, 3]}]}, [two], accessors), [two]);
    const {timeslices, diagnostics} = parseMessage(glb);
    expect(timeslices[0].streams['/s'].circles.length).toBe(1);
    expect(diagnostics.map(({message}) => message)).toEqual([
      `/s point 0: points: ${words}; point skipped`
    ]);
    expect(() => decodeXVIZMessage(glb)).toThrow(words);
  });

  test('a large cloud is a view of the input', () => {
    const many = new Float32Array(3000).fill(7);
    const glb = pack(document(cloud, [many], [{count: 1000}]), [many]);
    const {positions} = streamOf(glb).points;
    expect([positions.buffer.byteLength, positions[2999]]).toEqual([glb.length, 7]);
  });

  test.each([
    {points: Array(100).fill(cloud.points[0])},
    {images: Array(100).fill({data: '#/bufferViews/0'})}
  ])('many pointers to one array cannot pass maxMessageBytes', state => {
    const many = new Float32Array(3000);
    const glb = pack(document(state, [many], [{count: 1000}]), [many]);
    expect(() => parseMessage(glb, {maxMessageBytes: 100_000})).toThrow('maxMessageBytes');
  });
});
