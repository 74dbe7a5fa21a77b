import peer from '@xviz/builder';
import schema from '@xviz/schema';
import * as ours from '@xviz-loaders/builder';
import {XVIZError} from '@xviz-loaders/xviz';
import fc from 'fast-check';

const {XVIZBuilder, XVIZMetadataBuilder} = ours;
const validator = new schema.XVIZValidator();
const TRIANGLE = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0]
];
const PNG_HEADER = Buffer.from('89504e470d0a1a0a0000000d4948445200000140000000f00802000000', 'hex');

const toJSON = value =>
  JSON.parse(JSON.stringify(value, (_, item) => (ArrayBuffer.isView(item) ? [...item] : item)));

/** The stream set that some calls make at time 1, once the schema has accepted it. */
function build(calls, options) {
  const builder = new XVIZBuilder(options).timestamp(1);
  calls(builder);
  const message = builder.getMessage();
  validator.validateStateUpdate(toJSON(message));
  return message.updates[0];
}

test('a converter gets the message that @xviz/builder gives it', () => {
  const convert = library => {
    const builder = new library.XVIZBuilder({validateWarn() {}});
    builder.pose().timestamp(5).mapOrigin(8, 49, 1).position(1, 2, 3).orientation(0, 0, 1);
    builder.link('/vehicle_pose', '/shapes');
    builder.primitive('/shapes').polygon(TRIANGLE).id('a').classes(['car']).polyline(TRIANGLE);
    builder.primitive('/round').circle([1, 2, 3], 4).style({fill_color: '#f00'});
    builder.primitive('/round').stadium([0, 0, 0], [1, 0, 0], 2);
    builder.primitive('/labels').position([1, 1, 1]).text('before');
    builder.primitive('/labels').text('after').position([2, 2, 2]);
    builder.primitive('/cloud').points(new Float32Array(3)).colors(new Uint8Array(4));
    builder.primitive('/camera').image('AAAA', 'png').dimensions(4, 3).position([0, 0, 1]);
    for (const time of [7, 6, 7]) builder.futureInstance('/future', time).polygon(TRIANGLE);
    builder.timeSeries('/speed').timestamp(5).value(0);
    builder.timeSeries('/gear').timestamp(5).value(3);
    builder.timeSeries('/mode').timestamp(5).value('auto').id('a');
    builder.variable('/costs').values([1, 2]).id('a');
    const table = builder.uiPrimitive('/table').treetable([{display_text: 'A', type: 'STRING'}]);
    table.row(0, ['top']).child(1, ['inner']);
    return builder.getMessage();
  };
  expect(convert(ours).updates).toEqual(convert(peer).updates);
  validator.validateStateUpdate(toJSON(convert(ours)));
});

test('stream(), a circle with no radius and a style of only height give a valid message', () => {
  const metadata = new XVIZMetadataBuilder()
    .stream('/boxes')
    .category('primitive')
    .type('polygon')
    .stream('/dots')
    .category('primitive')
    .type('circle')
    .streamStyle({radius: 0.2})
    .styleClass('big', {radius: 3})
    .getMetadata();
  const {primitives} = build(
    builder => {
      builder
        .primitive('/boxes')
        .polygon(TRIANGLE)
        .style({height: 2})
        .stream('/dots')
        .circle([1, 2, 3]);
      builder
        .stream('/dots')
        .circle([1, 2, 3])
        .classes(['big'])
        .circle([1, 2, 3])
        .style({radius: 5});
    },
    {metadata}
  );
  expect(primitives['/boxes'].polygons[0].base.style.height).toBe(2);
  expect(primitives['/dots'].circles.map(circle => circle.radius)).toEqual([0.2, 3, 5]);
});

test('typed arrays pass through uncopied', () => {
  const [points, colors] = [new Float32Array(6), new Uint8Array(6)];
  const [cloud] = build(b => b.primitive('/a').points(points).colors(colors)).primitives['/a']
    .points;
  expect(cloud.points).toBe(points);
  expect(cloud.colors).toBe(colors);
});

test('0 is a timestamp and an id, and the pose gives its time to samples', () => {
  const builder = new XVIZBuilder();
  builder.pose('/robot').timestamp(0);
  builder.timeSeries('/ok').value(false).id(0);
  expect(builder.getMessage().updates).toEqual([
    {
      timestamp: 0,
      poses: {'/robot': {timestamp: 0, position: [0, 0, 0], orientation: [0, 0, 0]}},
      time_series: [{timestamp: 0, object_id: '0', streams: ['/ok'], values: {bools: [false]}}]
    }
  ]);
});

test('an image states its own size, even from the middle of a buffer', () => {
  const data = Buffer.concat([Buffer.alloc(5), PNG_HEADER])
    .subarray(5)
    .toString('base64');
  const {primitives} = build(builder => builder.primitive('/camera').image(data));
  expect(primitives['/camera'].images).toEqual([{data, width_px: 320, height_px: 240}]);
  const builder = new XVIZBuilder().timestamp(1);
  builder.primitive('/camera').image(Buffer.concat([Buffer.alloc(5), PNG_HEADER]).subarray(5));
  expect(builder.getMessage().updates[0].primitives['/camera'].images[0].width_px).toBe(320);
});

test('2D vertices get a z, and a shape with no vertices leaves its stream empty', () => {
  const {primitives} = build(builder => {
    builder.primitive('/line').polyline([
      [1, 2],
      [3, 4, 5]
    ]);
    builder.primitive('/cloud').points(new Float32Array(0)).colors([]).id('a');
  });
  expect(primitives).toEqual({
    '/line': {
      polylines: [
        {
          vertices: [
            [1, 2, 0],
            [3, 4, 5]
          ]
        }
      ]
    },
    '/cloud': {}
  });
});

test('rows with names for ids are numbered, and their cells become text', () => {
  const {ui_primitives: tables} = build(builder => {
    const table = builder.uiPrimitive('/t').treetable([{display_text: 'Speed', type: 'float'}]);
    table.row('cars').child('car-1', [1.5]);
  });
  expect(tables['/t'].treetable).toEqual({
    columns: [{display_text: 'Speed', type: 'DOUBLE'}],
    nodes: [{id: 1}, {id: 2, parent: 1, column_values: ['1.5']}]
  });
});

test("a variable's timestamps become a stream beside it", () => {
  expect(build(b => b.variable('/v').timestamps([1, 2]).values(['a', 'b'])).variables).toEqual({
    '/v': {variables: [{values: {strings: ['a', 'b']}}]},
    '/v/timestamps': {variables: [{values: {doubles: [1, 2]}}]}
  });
});

test('the metadata decides the type of values, and an undeclared stream is a warning', () => {
  const warnings = [];
  const metadata = {streams: {'/gear': {category: 'TIME_SERIES', scalar_type: 'INT32'}}};
  const options = {metadata, validateWarn: message => warnings.push(message)};
  const update = build(
    b => [b.timeSeries('/gear').value(3), b.timeSeries('/geer').value(3)],
    options
  );
  expect(update.time_series.map(entry => entry.values)).toEqual([{int32s: [3]}, {doubles: [3]}]);
  expect(warnings).toEqual(['/geer: the metadata does not declare this stream']);
  expect(() => build(b => b.timeSeries('/gear').value(3.5), options)).toThrow('32-bit integer');
});

test('disabled streams are left out, and __proto__ is a name like any other', () => {
  const update = build(
    builder => {
      builder.primitive('/off').polygon(TRIANGLE).stream('__proto__').polygon(TRIANGLE);
      builder.timeSeries('/quiet').value(1);
      builder.noData('/off').noData('/gone');
    },
    {disableStreams: ['/off', '/quiet']}
  );
  expect(Object.keys(update)).toEqual(['timestamp', 'primitives', 'no_data_streams']);
  expect(Object.keys(update.primitives)).toEqual(['__proto__']);
  expect(update.no_data_streams).toEqual(['/gone']);
});

test('a message is incremental unless it is made persistent or complete', () => {
  const start = () => new XVIZBuilder().timestamp(1);
  const types = [start(), start().persistent(), start().complete()].map(
    b => b.getMessage().update_type
  );
  expect(types).toEqual(['INCREMENTAL', 'PERSISTENT', 'COMPLETE_STATE']);
});

test('a message with no time is an error', () => {
  const builder = new XVIZBuilder();
  builder.primitive('/a').polygon(TRIANGLE);
  expect(() => builder.getMessage()).toThrow('/a: there is no time');
});

describe.each([
  ['vertex 1 must be [x, y, z], not null', b => b.primitive('/a').polygon([[0, 0, 0], null])],
  ['coordinate 2 must be a number, not NaN', b => b.primitive('/a').polyline([0, 0, Number.NaN])],
  [
    'the count of coordinates must be a multiple of 3, not 4',
    b => b.primitive('/a').points(new Float32Array(4))
  ],
  [
    'colors must be 3 or 4 bytes for each of 3 points, not [1, 2]',
    b => b.primitive('/a').points(TRIANGLE).colors([1, 2])
  ],
  ['id() must follow a shape, like polygon()', b => b.primitive('/a').id('x')],
  ['id() was called twice for one primitive', b => b.primitive('/a').polygon(TRIANGLE).id(1).id(2)],
  [
    'fillColor is no style property',
    b => b.primitive('/a').polygon(TRIANGLE).style({fillColor: '#fff'})
  ],
  ['the text "x" has no position()', b => b.primitive('/a').text('x')],
  ['the image does not state its size; call dimensions()', b => b.primitive('/a').image('AAAA')],
  ['a position must be three numbers, not [1, 2, undefined]', b => b.pose('/a').position(1, 2)],
  ['a time series sample has no value()', b => b.timeSeries('/a').timestamp(1)],
  [
    'there are two samples at 1; give each an id()',
    b => [1, 2].map(n => b.timeSeries('/a').value(n))
  ],
  ['a value must be a finite number, not "2"', b => b.variable('/a').values([1, '2'])],
  ['a table has no columns; call treetable()', b => b.uiPrimitive('/a').row(1, [])],
  [
    "a future's time must be seconds, 0 or more, not undefined",
    b => b.futureInstance('/a').polygon(TRIANGLE)
  ],
  [
    'the stream is POSE, and cannot take VARIABLE data',
    b => [b.pose('/a'), b.variable('/a').values([1])]
  ]
])('the mistake "%s"', (problem, calls) => {
  test('is thrown with its stream', () => {
    expect(() => build(calls)).toThrow(XVIZError);
    expect(() => build(calls)).toThrow(`/a: ${problem}`);
  });

  test('goes to validateError instead, and the message stays valid', () => {
    const errors = [];
    build(calls, {validateError: message => errors.push(message)});
    expect(errors).toEqual([`/a: ${problem}`]);
  });
});

test('no chain of calls makes a message that the schema refuses', () => {
  const argument = fc.constantFrom(
    TRIANGLE,
    [1, 2, 3],
    [1, 2],
    [],
    [null],
    ['car'],
    new Float32Array(6),
    2,
    -1,
    Number.NaN,
    'AAAA',
    null,
    undefined,
    {},
    {height: 1},
    {fill_color: 'red'},
    {opacity: 1}
  );
  const method = fc.constantFrom(
    ...'polygon polyline points circle stadium text position image dimensions colors id classes style'.split(
      ' '
    )
  );
  const calls = fc.array(fc.tuple(method, argument, argument, argument), {
    maxLength: 30,
    size: 'max'
  });
  const metadata = {streams: {'/a': {category: 'PRIMITIVE'}}};
  const property = fc.property(calls, chain => {
    const run = builder =>
      chain.reduce((at, [name, ...args]) => at[name](...args), builder.primitive('/a'));
    expect(build(run, {metadata, validateError() {}, validateWarn() {}}).timestamp).toBe(1);
  });
  fc.assert(property, {seed: 4, numRuns: 1000});
});

test('a circle with no radius gets the one that a viewer would give it', () => {
  const style_classes = [
    {name: '*', style: {radius: 2}},
    {name: 'car parked', style: {radius: 5}}
  ];
  const {primitives} = build(
    builder => {
      builder.primitive('/s').circle([0, 0, 0]).classes(['parked', 'car']);
      builder.primitive('/s').circle([0, 0, 0]).classes(['car']);
    },
    {metadata: {streams: {'/s': {style_classes}}}}
  );
  expect(primitives['/s'].circles.map(circle => circle.radius)).toEqual([5, 2]);
});

test("a value takes the metadata's type in either case", () => {
  const metadata = {streams: {'/gear': {category: 'time_series', scalar_type: 'int32'}}};
  const set = build(builder => builder.timeSeries('/gear').value(3), {metadata});
  expect(set.time_series[0].values).toEqual({int32s: [3]});
});

test('a colour that the loader would drop is a mistake', () => {
  const cloud = new XVIZBuilder().primitive('/s').points([0, 0, 0]);
  expect(() => cloud.colors([255.5, 0, 0])).toThrow('/s: colors must be');
});
