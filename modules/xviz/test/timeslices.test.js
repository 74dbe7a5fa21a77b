import {encodeWithPeer, FORMATS} from '../../../test/support/peer-writer.js';
import {
  envelope,
  everything,
  METADATA,
  PNG,
  padded,
  parseMessage,
  plain,
  primitives,
  streamOf,
  update
} from './support/messages.js';

const unstyled = length => ({
  length,
  ids: Array(length).fill(null),
  classes: Array(length).fill(null),
  styles: Array(length).fill(null)
});
const circle = (time, x) => ({
  time,
  circles: {...unstyled(1), positions: [x, 0, 0], startIndices: [0, 1], radii: [Number.NaN]}
});

describe.each([...FORMATS, 'long json'])('%s', format => {
  const encode = message =>
    format === 'long json' ? padded(JSON.stringify(message)) : encodeWithPeer(message, format);

  test('every kind of data is read', () => {
    const {timeslices, diagnostics} = parseMessage(encode(everything()));
    expect(diagnostics).toEqual([]);
    expect(plain(timeslices)).toEqual([
      {
        timestamp: 1,
        updateType: 'INCREMENTAL',
        poses: {
          '/pose': {
            timestamp: 1,
            map_origin: {longitude: 8.42, latitude: 49.01, altitude: 112},
            position: [1, 2, 3],
            orientation: [0.1, 0.2, 0.3],
            ...{longitude: 8.42, latitude: 49.01, altitude: 112},
            ...{x: 1, y: 2, z: 3, roll: 0.1, pitch: 0.2, yaw: 0.3}
          }
        },
        links: {'/points': {target_pose: '/pose'}},
        streams: {
          '/points': {
            time: 1,
            points: {
              ...unstyled(1),
              positions: [1, 2, 3, 4, 5, 6],
              startIndices: [0, 2],
              colors: [1, 2, 3, 4, 5, 6],
              colorSize: 3,
              uncolored: []
            }
          },
          '/polygons': {
            time: 1,
            polygons: {
              length: 2,
              positions: [0, 0, 0, 1, 0, 0, 1, 1, 0, 5, 5, 0, 6, 5, 0, 6, 6, 0, 5, 6, 0],
              startIndices: [0, 3, 7],
              ids: ['é1', null],
              classes: [['car', 'slow'], null],
              styles: [{height: 1.5}, null]
            }
          },
          '/polylines': {
            time: 1,
            polylines: {
              ...unstyled(1),
              positions: [0, 0, 0, 0.5, -0.25, 0],
              startIndices: [0, 2],
              colors: null,
              colorSize: 4,
              uncolored: []
            }
          },
          '/circles': {
            time: 1,
            circles: {
              ...unstyled(2),
              positions: [1, 2, 3, 4, 5, 6],
              startIndices: [0, 1, 2],
              radii: [2.5, Number.NaN]
            }
          },
          '/stadiums': {
            time: 1,
            stadiums: {
              ...unstyled(1),
              positions: [0, 0, 0, 2, 0, 0],
              startIndices: [0, 2],
              radii: [1]
            }
          },
          '/texts': {
            time: 1,
            texts: {
              ...unstyled(1),
              positions: [1, 1, 1],
              startIndices: [0, 1],
              text: ['stop "🛑" {']
            }
          },
          '/futures': {time: 1, timestamps: [2, 3], lookAheads: [circle(2, 1), circle(3, 2)]},
          '/speed': [{time: 1, variable: 3.3}],
          '/yaw': [{time: 1, variable: -0.1}],
          '/gear': [{time: 1, variable: -1, id: 'ego'}],
          '/plan': {time: 1, variable: [{type: 'STRING', values: ['x', 'y'], id: 'a'}]},
          '/notes': {time: 1, visuals: [{base: {object_id: 'é1'}, style_classes: ['hot']}]},
          '/table': {
            time: 1,
            treetable: {
              columns: [{display_text: 'Name', type: 'STRING'}],
              nodes: [{id: 1, column_values: ['one']}]
            }
          },
          '/gone': null
        }
      }
    ]);
  });

  test('the result survives structuredClone, in both shapes', () => {
    for (const shape of ['binary', 'features']) {
      const log = parseMessage(encode(everything()), {shape});
      expect(plain(structuredClone(log))).toEqual(plain(log));
    }
  });

  test('two point clouds in one stream are both kept', () => {
    const {points} = streamOf(
      encode(primitives({points: [{points: [1, 2, 3]}, {points: [4, 5, 6]}]}))
    );
    expect([...points.positions]).toEqual([1, 2, 3, 4, 5, 6]);
    expect([...points.startIndices]).toEqual([0, 1, 2]);
  });

  test('a polyline keeps vertices that are close together', () => {
    const vertices = [8.42, 49.01, 0, 8.43, 49.02, 0, 8.44, 49.01, 0];
    const {positions} = streamOf(encode(primitives({polylines: [{vertices}]}))).polylines;
    expect([...positions].map(Math.fround)).toEqual(vertices.map(Math.fround));
  });

  test('each cloud has its own colour stride, or no colours', () => {
    const clouds = [
      {points: [0, 0, 0, 1, 1, 1], colors: [1, 2, 3, 4, 5, 6]},
      {points: [2, 2, 2]},
      {points: [3, 3, 3], colors: [[7, 8, 9, 10]]}
    ];
    const {points} = streamOf(encode(primitives({points: clouds})));
    expect([...points.colors]).toEqual([
      1, 2, 3, 255, 4, 5, 6, 255, 255, 255, 255, 255, 7, 8, 9, 10
    ]);
    expect(points).toMatchObject({colorSize: 4, uncolored: [1]});
  });

  test('stream sets at two times give two timeslices, and at one time give one', () => {
    const set = (timestamp, name) => ({timestamp, no_data_streams: [name]});
    const updates = [set(2, '/a'), set(0, '/b'), set(2, '/c')];
    const {timeslices} = parseMessage(encode({update_type: 'COMPLETE_STATE', updates}));
    expect(timeslices.map(slice => [slice.timestamp, slice.updateType, slice.streams])).toEqual([
      [0, 'COMPLETE', {'/b': null}],
      [2, 'COMPLETE', {'/a': null, '/c': null}]
    ]);
  });

  test('an empty list of polygons does not hide the circle beside it', () => {
    const datum = streamOf(encode(primitives({polygons: [], circles: [{center: [1, 2, 3]}]})));
    expect(Object.keys(datum)).toEqual(['time', 'circles']);
  });

  test('streams, start and end select from a message', () => {
    const message = encode(everything(5));
    const [slice] = parseMessage(message, {streams: ['/texts', '/yaw', '/pose']}).timeslices;
    expect([slice.streams, slice.poses, slice.links].map(Object.keys)).toEqual([
      ['/texts', '/yaw'],
      ['/pose'],
      []
    ]);
    expect(
      parseMessage(message, {excludeStreams: ['/texts']}).timeslices[0].streams
    ).not.toHaveProperty(['/texts']);
    expect(parseMessage(message, {streams: ['/other']}).timeslices).toEqual([]);
    expect(parseMessage(message, {start: 5, end: 5}).timeslices).toHaveLength(1);
    expect(parseMessage(message, {start: 5.1}).timeslices).toEqual([]);
    expect(parseMessage(message, {end: 4.9}).timeslices).toEqual([]);
  });

  test('a persistent update from before the start is kept', () => {
    const message = encode({...everything(5), update_type: 'PERSISTENT'});
    expect(
      parseMessage(message, {start: 100}).timeslices[0].streams['/circles'].circles.length
    ).toBe(2);
  });
});

test('JSON numbers stay doubles, and 32-bit floats stay 32-bit', () => {
  const message = primitives({points: [{points: [[456789.123, 5428901.234, 1]]}]});
  for (const text of [JSON.stringify(message), padded(JSON.stringify(message))]) {
    expect(streamOf(text).points.positions).toEqual(Float64Array.of(456789.123, 5428901.234, 1));
  }
  for (const format of ['glb', 'protobuf']) {
    expect(streamOf(encodeWithPeer(message, format)).points.positions).toBeInstanceOf(Float32Array);
  }
});

test('an image is typed by its bytes, and kept with a diagnostic when it is no image', () => {
  const images = [
    {data: Buffer.from(PNG).toString('base64'), width_px: 1, height_px: 1, format: 'jpeg'},
    {data: 'AAECAw==', position: [1, 2, 3]}
  ];
  const {timeslices, diagnostics} = parseMessage(primitives({images}));
  expect(plain(timeslices[0].streams['/s'].images)).toMatchObject({
    data: [[...PNG], [0, 1, 2, 3]],
    mimeTypes: ['image/png', null],
    widths: [1, null],
    positions: [1, 2, 3],
    startIndices: [0, 0, 1]
  });
  expect(diagnostics).toMatchObject([{code: 'bad-image', stream: '/s', timestamp: 1}]);
});

test('loose forms are read as the clean one', () => {
  const origin = {longitude: 1, latitude: 2, altitude: 0};
  const clean = update({
    poses: {'/p': {map_origin: origin}},
    primitives: {
      '/s': {
        polygons: [
          {
            vertices: [1, 2, 0, 3, 4, 0],
            base: {object_id: '7', classes: ['a'], style: {text_anchor: 'END'}}
          }
        ]
      }
    }
  });
  const loose = update(
    {
      poses: {'/p': {mapOrigin: origin}},
      primitives: {
        '/s': {
          polygons: [
            {
              vertices: [
                [1, 2],
                [3, 4]
              ],
              base: {object_id: 7, classes: 'a', style: {text_anchor: 'end'}}
            }
          ]
        }
      }
    },
    1,
    'snapshot'
  );
  const expected = parseMessage(envelope('state_update', clean));
  expect(parseMessage(loose)).toEqual(expected);
  expect(parseMessage(padded(JSON.stringify(loose)))).toEqual(expected);
});

test('a stream set with no timestamp takes that of its pose', () => {
  const message = {update_type: 'INCREMENTAL', updates: [{poses: {'/p': {timestamp: 0}}}]};
  expect(parseMessage(message).timeslices[0].timestamp).toBe(0);
});

test('streams may be called __proto__ or constructor', () => {
  const text = JSON.stringify(
    update({
      primitives: {NAME: {circles: [{center: [1, 2, 3]}]}},
      time_series: [{streams: ['constructor'], values: {bools: [true]}}]
    })
  ).replace('NAME', '__proto__');
  for (const input of [text, padded(text)]) {
    const {streams} = parseMessage(input).timeslices[0];
    expect(Object.keys(streams)).toEqual(['__proto__', 'constructor']);
    expect(streams.circles).toBeUndefined();
  }
});

test.each(FORMATS)('%s metadata is read, panels included', format => {
  const metadata = {
    version: '2.0.0',
    streams: {
      '/s': {
        category: 'PRIMITIVE',
        coordinate: 'GEOGRAPHIC',
        stream_style: {fill_color: [1, 2, 3], extruded: true}
      }
    },
    stream_aliases: {'/old': '/s'},
    log_info: {start_time: 1, end_time: 2},
    ui_config: {Main: {name: 'Main', needed_streams: ['/s']}}
  };
  expect(plain(parseMessage(encodeWithPeer(metadata, format)))).toEqual({
    metadata,
    timeslices: [],
    diagnostics: []
  });
});

test('metadata gets upper-case enums and a flat transform, and keeps unknown fields', () => {
  const stream = {
    category: 'primitive',
    transform: [
      [1, 0],
      [0, 1]
    ],
    owner: '<b>me</b>'
  };
  expect(parseMessage({version: '2.0.0', streams: {'/s': stream}, robot: 7}).metadata).toEqual({
    version: '2.0.0',
    streams: {'/s': {category: 'PRIMITIVE', transform: [1, 0, 0, 1], owner: '<b>me</b>'}},
    robot: 7
  });
});

test('a stream sent under an old name arrives under its new one, and either name selects it', () => {
  const messages = [{...METADATA, stream_aliases: {'/s': '/mid', '/mid': '/new'}}, primitives({})];
  const text = messages.map(message => JSON.stringify(message)).join('\n');
  for (const streams of [undefined, ['/s'], ['/new']]) {
    expect(parseMessage(text, {streams}).timeslices[0].streams).toEqual({'/new': {time: 1}});
  }
});

test("session messages and an application's own go to onMessage", () => {
  const messages = [
    envelope('start', {version: '2.0.0', session_type: 'LIVE'}),
    envelope('transform_log', {id: 'a'}),
    envelope('transform_point_in_time', {id: 'b', query_timestamp: 1}),
    envelope('reconfigure', {update_type: 'DELTA', config_update: {on: true}}),
    envelope('transform_log_done', {id: 'a'}),
    {type: 'fleet/hello', data: {updates: [{primitives: {'/s': {}}}]}}
  ];
  const heard = [];
  const text = messages.map(message => padded(JSON.stringify(message))).join('\n');
  const log = parseMessage(text, {onMessage: message => heard.push(message)});
  expect(log).toEqual({metadata: null, timeslices: [], diagnostics: []});
  expect(heard).toEqual(messages);
});

test('a v1 timeslice is read as v2', () => {
  const {timeslices, diagnostics} = parseMessage({
    vehicle_pose: {time: 5, continuous: {x: 1, y: 2, z: 3, yaw: 0.5}},
    state_updates: [
      {
        timestamp: 5,
        primitives: {
          '/line': [
            {
              type: 'line2d',
              id: 9,
              color: [1, 2, 3],
              thickness: 2,
              vertices: [
                [0, 1],
                [2, 3]
              ]
            }
          ],
          '/none': []
        },
        variables: {'/speed': {timestamps: [4, 5], values: [10, 11]}}
      }
    ]
  });
  expect(diagnostics).toEqual([]);
  expect(plain(timeslices)).toMatchObject([
    {
      timestamp: 5,
      poses: {'/vehicle_pose': {position: [1, 2, 3], yaw: 0.5}},
      streams: {
        '/line': {
          polylines: {
            positions: [0, 1, 0, 2, 3, 0],
            ids: ['9'],
            styles: [{stroke_color: [1, 2, 3], stroke_width: 2}]
          }
        },
        '/none': null,
        '/speed': [
          {time: 4, variable: 10},
          {time: 5, variable: 11}
        ]
      }
    }
  ]);
});
