import {encode, encodeSync, encodeText, parseSync} from '@loaders.gl/core';
import {decodeXVIZMessage, XVIZLoader, XVIZWriter} from '@xviz-loaders/xviz';
import {FORMATS} from '../../../test/support/peer-writer.js';
import {envelope, everything, METADATA, PNG, primitives, update} from './support/messages.js';

function write(message, format, metadata) {
  const told = [];
  const onDiagnostic = diagnostic => told.push(diagnostic.message);
  return {bytes: encodeSync(message, XVIZWriter, {xviz: {format, metadata, onDiagnostic}}), told};
}
const read = bytes => parseSync(bytes, XVIZLoader);
const roundTrip = (message, format) => read(write(message, format).bytes).timeslices[0];
const decoded = (message, format) => decodeXVIZMessage(write(message, format).bytes);
const start = bytes => Buffer.from(bytes, 0, 4).toString();
const ROUTE = [8.42, 49.01, 0, 8.43, 49.02, 0, 8.44, 49.01, 0];

describe('the loaders.gl contract', () => {
  test('encode and encodeSync give GLB unless told otherwise', async () => {
    expect(start(await encode(METADATA, XVIZWriter))).toBe('glTF');
    expect(start(encodeSync(METADATA, XVIZWriter, {xviz: {format: 'protobuf'}}))).toBe('PBE1');
    expect(start(await encode(METADATA, XVIZWriter, {xviz: {format: 'json'}}))).toBe('{"ty');
  });

  test('encodeText puts type and timestamp first', async () => {
    const message = {updates: [{primitives: {}, timestamp: 0}], update_type: 'persistent'};
    expect(await encodeText(message, XVIZWriter)).toBe(
      '{"type":"xviz/state_update","data":{"update_type":"PERSISTENT",' +
        '"updates":[{"timestamp":0,"primitives":{}}]}}'
    );
  });

  test('an unknown format is refused', () => {
    expect(() => write(METADATA, 'toString')).toThrow('"toString" is no XVIZ format');
  });

  test('with no listener, a loss is a console warning', () => {
    const {warn} = console;
    const warnings = [];
    console.warn = text => warnings.push(text);
    try {
      encodeSync({...METADATA, 'note\x9b': 1}, XVIZWriter, {xviz: {format: 'protobuf'}});
    } finally {
      console.warn = warn;
    }
    expect(warnings).toEqual([
      'XVIZ writer: protobuf has no field for "note?" in xviz/metadata; left out'
    ]);
  });

  test('a listener may encode a message of its own', () => {
    const onDiagnostic = () => write(everything(), 'protobuf');
    const xviz = {format: 'protobuf', onDiagnostic};
    const bytes = encodeSync({...METADATA, note: 1}, XVIZWriter, {xviz});
    expect(decodeXVIZMessage(bytes).data).toEqual(METADATA);
  });
});

describe.each(FORMATS)('%s', format => {
  test('one of everything comes back, and the input is not changed', () => {
    const plain = slice =>
      JSON.parse(JSON.stringify(slice, (_, v) => (ArrayBuffer.isView(v) ? [...v] : v)));
    const message = everything();
    expect(plain(roundTrip(message, format))).toEqual(
      plain(read(JSON.stringify(everything())).timeslices[0])
    );
    expect(message).toEqual(everything());
  });

  test.each([
    ['error', {message: 'no such log'}],
    ['start', {version: '2.0.0', session_type: 'LOG', message_format: 'BINARY', log: 'ü'}],
    ['transform_log', {id: 'a', start_timestamp: 0, desired_streams: ['/a', '']}],
    ['transform_log_done', {id: ''}],
    ['transform_point_in_time', {id: 'a', query_timestamp: 0}],
    ['reconfigure', {update_type: 'FULL', config_update: {a: [1.5, null, {b: false}], c: {}}}]
  ])('xviz/%s comes back', (type, data) => {
    expect(decoded(envelope(type, data), format)).toEqual(envelope(type, data));
  });

  test('10 points keep their 40 colour bytes, and no colours are none', () => {
    const colors = Uint8Array.from({length: 40}, (_, i) => i + 1);
    const points = new Float32Array(30);
    const colorsOf = cloud =>
      roundTrip(primitives({points: [cloud]}), format).streams['/s'].points.colors;
    expect([...colorsOf({points, colors})]).toEqual([...colors]);
    expect(colorsOf({points, colors: []})).toBeNull();
  });

  test('a view into a larger array is written by itself', () => {
    const points = Float32Array.of(9, 1, 2, 3, 9).subarray(1, 4);
    const {positions} = roundTrip(primitives({points: [{points}]}), format).streams['/s'].points;
    expect([...positions]).toEqual([1, 2, 3]);
  });

  test('images come back from bytes and from base64', () => {
    const images = [{data: PNG}, {data: Buffer.from(PNG).toString('base64')}, {data: 'R0lGODlh'}];
    const {data, mimeTypes} = roundTrip(primitives({images}), format).streams['/s'].images;
    expect(data.map(bytes => bytes.length)).toEqual([70, 70, 6]);
    expect(mimeTypes).toEqual(['image/png', 'image/png', 'image/gif']);
  });

  test('text that looks like a pointer stays text', () => {
    const words = ['#/accessors/0', '##/images/1', '###/', '#/home', '#fff'];
    const texts = words.map(text => ({position: [0, 0, 0], text, base: {object_id: text}}));
    const columns = roundTrip(primitives({texts}), format).streams['/s'].texts;
    expect([columns.text, columns.ids]).toEqual([words, words]);
  });

  test('a stream may be called __proto__, and mapOrigin gets its true name', () => {
    const message = `{"update_type":"INCREMENTAL","updates":[{"timestamp":0,"poses":
      {"__proto__":{"mapOrigin":{"longitude":1,"latitude":2,"altitude":0}}}}]}`;
    const {poses} = decoded(message, format).data.updates[0];
    expect(Object.entries(poses)).toEqual([
      ['__proto__', {map_origin: {longitude: 1, latitude: 2, altitude: 0}}]
    ]);
  });

  test('an object that contains itself is refused', () => {
    const config = {};
    config.again = config;
    const message = envelope('reconfigure', {update_type: 'FULL', config_update: config});
    expect(() => write(message, format)).toThrow('the message nests too deeply');
  });
});

describe('GLB and JSON', () => {
  test.each(['glb', 'json'])('%s keeps longitudes and map coordinates exactly', format => {
    const vertices = [...ROUTE, 456789.123, 5428901.234, 1];
    const {polylines} = roundTrip(primitives({polylines: [{vertices}]}), format).streams['/s'];
    expect([...polylines.positions]).toEqual(vertices);
  });

  test('JSON says that it cannot hold NaN, which GLB can', () => {
    const message = primitives({points: [{points: Float32Array.of(1, Number.NaN, 3)}]});
    expect(write(message, 'json').told).toEqual(['/s: JSON cannot hold NaN; written as null']);
    expect([...roundTrip(message, 'glb').streams['/s'].points.positions]).toEqual([1, NaN, 3]);
  });

  test("an application's own message keeps its arrays in GLB", () => {
    const {data} = decoded({type: 'my/scan', data: {ranges: Float32Array.of(1, 2)}}, 'glb');
    expect(data).toEqual({ranges: Float32Array.of(1, 2)});
  });

  test('a date in the metadata is written as JSON writes it', () => {
    const {data} = decoded({...METADATA, recorded: new Date(0)}, 'json');
    expect(data.recorded).toBe('1970-01-01T00:00:00.000Z');
  });
});

describe('protobuf', () => {
  const route = primitives({polylines: [{vertices: ROUTE}]});
  const declare = coordinate => ({version: '2.0.0', streams: {'/s': {coordinate}}});
  const ROUNDED = '/s: protobuf has only 32-bit floats; vertices moved by up to';

  test('warns of rounding over a millimetre, going by the metadata where it has it', () => {
    expect(write(route, 'protobuf').told).toEqual([
      `${ROUNDED} 0.19 m, if they are longitudes and latitudes`
    ]);
    expect(write(route, 'protobuf', declare('GEOGRAPHIC')).told).toEqual([`${ROUNDED} 0.19 m`]);
    expect(write(route, 'protobuf', declare('IDENTITY')).told).toEqual([]);
    const far = primitives({circles: [{center: [456789.123, 5428901.234, 1]}]});
    expect(write(far, 'protobuf').told).toEqual([`${ROUNDED} 0.23 m`]);
    const near = primitives({polylines: [{vertices: [0.1, 0.2, 0, 30.1, 7.7, 0]}]});
    expect(write(near, 'protobuf').told).toEqual([]);
  });

  test('renumbers text node ids, keeping the tree', () => {
    const columns = [{display_text: 'x', type: 'float'}];
    const nodes = [{id: 'root'}, {id: 'leaf', parent: 'root', column_values: [1.5]}];
    const {bytes, told} = write(
      update({ui_primitives: {'/t': {treetable: {columns, nodes}}}}),
      'protobuf'
    );
    expect(read(bytes).timeslices[0].streams['/t'].treetable).toEqual({
      columns: [{display_text: 'x', type: 'DOUBLE'}],
      nodes: [{id: 1}, {id: 2, parent: 1, column_values: ['1.5']}]
    });
    expect(told).toEqual([
      '/t: protobuf has only whole numbers for node ids; nodes renumbered',
      '/t: protobuf has only text for column_values; written as text'
    ]);
  });

  test('writes colours as bytes, and tells what it leaves out of a style', () => {
    const style = {fill_color: '#f80', stroke_color: 'rad', radius_pixels: 1.5, glow: 1};
    const {bytes, told} = write(
      {version: '2.0.0', streams: {'/s': {stream_style: style}}},
      'protobuf'
    );
    expect(read(bytes).metadata.streams['/s'].stream_style).toEqual({
      fill_color: [255, 136, 0],
      radius_pixels: 2
    });
    expect(told).toEqual([
      '/s: stroke_color is "rad", not a colour; stroke_color left out',
      '/s: protobuf has only whole numbers for radius_pixels; 1.5 written as 2',
      '/s: protobuf has no field for "glow" in stream_style; left out'
    ]);
  });

  test('skips a bad primitive, however large, and keeps its neighbours', () => {
    const bad = [...Array.from({length: 1000}, () => [1, 1, 1]), null];
    const polylines = [{vertices: [[1, 2]]}, {vertices: bad}, {vertices: [4, 5, 6]}];
    const {bytes, told} = write(primitives({polylines}), 'protobuf');
    expect(told).toEqual(['/s: vertex 1000 is null; polylines[1] skipped']);
    const {positions} = read(bytes).timeslices[0].streams['/s'].polylines;
    expect([...positions]).toEqual([1, 2, 0, 4, 5, 6]);
  });

  test('does not turn a missing timestamp into 0', () => {
    const updates = [{poses: {'/p': {timestamp: 7}}}, {primitives: {}}];
    const {bytes, told} = write({update_type: 'INCREMENTAL', updates}, 'protobuf');
    expect(read(bytes).timeslices.map(slice => slice.timestamp)).toEqual([7]);
    expect(told).toEqual(['timestamp is missing; updates[1] skipped']);
  });

  test.each([400, 2000, 200_000])(
    'clouds of %i points are read in place, whatever precedes them',
    count => {
      const cloud = {points: [{points: new Float32Array(count * 3).fill(1.5)}]};
      for (const name of ['/a', '/ab', '/abc', '/abcd']) {
        const {bytes} = write(
          update({primitives: {[name]: cloud, [`${name}2`]: cloud}}),
          'protobuf'
        );
        const clouds = Object.values(XVIZLoader.parseSync(bytes).timeslices[0].streams);
        expect(clouds.map(({points}) => points.positions.buffer === bytes)).toEqual([true, true]);
      }
    }
  );

  test("takes an application's own message only as bytes", () => {
    const message = {type: 'my/ping', data: Uint8Array.of(1, 2)};
    expect(decoded(message, 'protobuf')).toEqual(message);
    expect(() => write({...message, data: {}}, 'protobuf')).toThrow(
      'protobuf has no my/ping message'
    );
  });
});
