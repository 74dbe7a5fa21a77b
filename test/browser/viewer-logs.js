// Small logs for the viewer's tests, in colours that a test can find on the screen.
import {mkdirSync, mkdtempSync, writeFileSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {crc32, deflateSync} from 'node:zlib';

export const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255]
];
export const HTML = '<img src="x" onerror="throw new Error(\'ran\')"><b>bold</b>';
export const ORIGIN = {longitude: -74.01, latitude: 40.7125, altitude: 0};

export const flat = color => ({
  category: 'PRIMITIVE',
  primitive_type: 'POLYGON',
  stream_style: {fill_color: color, stroked: false}
});

export function square([x, y], half, base) {
  const vertices = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1]
  ].map(([u, v]) => [x + u * half, y + v * half, 0]);
  return {polygons: [{vertices, base}]};
}

/** A PNG of one pixel, in base64. */
function toPNG(color) {
  const toBytes = number => Buffer.from(Uint32Array.of(number).buffer).reverse();
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return [toBytes(data.length), body, toBytes(crc32(body))];
  };
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    ...chunk('IHDR', Buffer.from('00000001000000010802000000', 'hex')),
    ...chunk('IDAT', deflateSync(Buffer.from([0, ...color]))),
    ...chunk('IEND', Buffer.alloc(0))
  ]).toString('base64');
}

const panel = (name, ...children) => [name, {name, config: {type: 'PANEL', name, children}}];

export const YARD_METADATA = {
  version: '2.0.0',
  log_info: {description: HTML},
  streams: {
    '/vehicle_pose': {category: 'POSE'},
    '/objects/crate': flat(RED),
    '/objects/beacon': flat(GREEN),
    '/futures': {...flat(BLUE), category: 'FUTURE_INSTANCE'},
    '/speed': {category: 'TIME_SERIES', units: 'm/s^2'},
    '/plan/x': {category: 'VARIABLE', units: 's'}
  },
  ui_config: Object.fromEntries([
    panel('Camera', {type: 'VIDEO', cameras: ['/camera/front', '/camera/back', '/camera/absent']}),
    panel('Metrics', {type: 'METRIC', title: 'Speed', streams: ['/speed']}),
    panel(
      'Planning',
      {
        type: 'PLOT',
        title: 'Cost',
        independentVariable: '/plan/x',
        dependentVariables: ['/plan/low', '/plan/high']
      },
      {
        type: 'SELECT',
        title: 'Profile',
        stream: '/plan/profiles',
        onchange: {target: '/planner/profile'}
      },
      {
        type: 'PLOT',
        title: 'Bounds',
        regions: [{x: '/plan/x', yMin: '/plan/low', yMax: '/plan/high'}]
      },
      {type: 'HOLOGRAM', title: HTML}
    ),
    panel(
      'Stock',
      {type: 'TABLE', title: 'Parts', stream: '/parts'},
      {type: 'TREETABLE', title: 'Things', stream: '/things', display_object_id: true}
    )
  ])
};

const variable = values => ({variables: [{values}]});
const table = (names, nodes) => ({
  treetable: {columns: names.map(name => ({display_text: name, type: 'STRING'})), nodes}
});
export const update = (set, type = 'INCREMENTAL') => ({update_type: type, updates: [set]});

/** What is sent once, before the first frame. */
export const YARD_FIXTURES = update(
  {
    timestamp: 100,
    variables: {'/plan/profiles': variable({strings: ['calm', 'brisk']})},
    ui_primitives: {
      '/parts': table(
        ['Part', 'Mass'],
        Array.from({length: 1500}, (_, id) => ({
          id,
          column_values: [`part ${id}`, `${(id * 7) % 1500}`]
        }))
      ),
      '/things': table(
        ['Name'],
        [
          {id: 'group', column_values: ['Boxes']},
          {id: 'crate-1', parent: 'group', column_values: [HTML]}
        ]
      )
    }
  },
  'PERSISTENT'
);

/**
 * From time 100 at 10 Hz, a vehicle drives east at 1 m/s. A red crate is 15 m east and 4 m north of
 * its start. A green beacon is only in the first frame, and a blue future is one second ahead.
 */
export function getYardFrame(index) {
  const timestamp = 100 + index / 10;
  return update({
    timestamp,
    poses: {
      '/vehicle_pose': {
        timestamp,
        map_origin: ORIGIN,
        position: [index / 10, 0, 0],
        orientation: [0, 0, 0]
      }
    },
    primitives: {
      '/objects/crate': square([15, 4], 1.5, {object_id: 'crate-1', classes: ['cargo']}),
      ...(index === 0 && {'/objects/beacon': square([8, -4], 1.5)}),
      '/camera/front': {images: [{data: toPNG([index, 0, 0])}]},
      '/camera/back': {images: [{data: toPNG([0, index, 0])}]}
    },
    future_instances: {
      '/futures': {timestamps: [timestamp + 1], primitives: [square([20, -4], 1.5)]}
    },
    time_series: [
      {timestamp, streams: ['/speed'], values: {doubles: [index]}},
      {timestamp, streams: ['/load/mass'], object_id: 'crate-1', values: {doubles: [500 + index]}}
    ],
    variables: {
      '/plan/x': variable({doubles: [0, 1, 2]}),
      '/plan/low': variable({doubles: [1, index, 1]}),
      '/plan/high': variable({doubles: [5, 2 * index, 5]})
    }
  });
}

/** Twelve seconds: over a hundred files, which is more than a browser lists at once. */
export const YARD = [
  YARD_FIXTURES,
  ...Array.from({length: 121}, (_, index) => getYardFrame(index))
];

export const toMessages = (metadata, updates) => [
  ...(metadata ? [{type: 'xviz/metadata', data: metadata}] : []),
  ...updates.map(data => ({type: 'xviz/state_update', data}))
];

/** A new folder with the yard as a folder of frames, and each of `others` as one file of messages. */
export function writeLogs(others = {}) {
  const root = mkdtempSync(join(tmpdir(), 'xviz-viewer-'));
  mkdirSync(join(root, 'yard'));
  const timing = YARD.map(({updates: [{timestamp}]}, index) => [
    timestamp,
    timestamp,
    index,
    `${index + 2}-frame`
  ]);
  for (const [index, content] of [{timing}, ...toMessages(YARD_METADATA, YARD)].entries()) {
    writeFileSync(join(root, 'yard', `${index}-frame.json`), JSON.stringify(content));
  }
  for (const [name, messages] of Object.entries(others)) {
    writeFileSync(join(root, name), messages.map(message => JSON.stringify(message)).join('\n'));
  }
  return root;
}
