import {readdirSync, readFileSync} from 'node:fs';
import {loadInBatches, parseInBatches} from '@loaders.gl/core';
import io from '@xviz/io';
import {decodeXVIZMessage, XVIZFileSource, XVIZLoader} from '@xviz-loaders/xviz';
import {serveStatic} from '../../../test/support/static-server.js';
import {dataPath, describeWithData} from '../../../test/support/test-data.js';
import {collect, parseMessage, plain, primitives, update} from './support/messages.js';

const VERTEX_FIELDS = ['points', 'vertices', 'center', 'position'];
const flat = list => (ArrayBuffer.isView(list) ? Array.from(list) : list.flat());
/** Jest's own comparison takes seconds over a lidar sweep. */
const same = (a, b) => a.length === b.length && a.every((value, i) => value === b[i]);

function expectPrimitives(datum, state) {
  for (const [kind, list] of Object.entries(state)) {
    const columns = datum[kind];
    const vertices = list.map(item =>
      flat(VERTEX_FIELDS.map(field => item[field]).find(Boolean) ?? [])
    );
    expect(same(columns.positions, vertices.flat())).toBe(true);
    expect([columns.ids, columns.classes, columns.styles, columns.text ?? []]).toEqual([
      list.map(item => item.base?.object_id ?? null),
      list.map(item => item.base?.classes ?? null),
      list.map(item => item.base?.style ?? null),
      list.flatMap(item => item.text ?? [])
    ]);
    expect(
      vertices.every(
        (own, i) => own.length === 3 * (columns.startIndices[i + 1] - columns.startIndices[i])
      )
    ).toBe(true);
    if (kind === 'images')
      expect(list.every((image, i) => same(columns.data[i], image.data))).toBe(true);
    if (list[0].colors) {
      // The peer trusts a rounded count, so it can be a byte short or over.
      const length = Math.min(columns.colors.length, list[0].colors.length);
      expect(Math.abs(columns.colors.length - list[0].colors.length)).toBeLessThanOrEqual(1);
      expect(same(columns.colors.subarray(0, length), list[0].colors.subarray(0, length))).toBe(
        true
      );
    }
  }
}

function expectStreamSet(slice, set) {
  const {streams, poses} = slice;
  expect(slice.timestamp).toBe(set.timestamp);
  for (const [name, {mapOrigin, ...pose}] of Object.entries(set.poses)) {
    expect(poses[name]).toMatchObject({...(mapOrigin && {map_origin: mapOrigin}), ...pose});
  }
  for (const [name, state] of Object.entries(set.primitives ?? {}))
    expectPrimitives(streams[name], state);
  for (const [name, futures] of Object.entries(set.future_instances ?? {})) {
    expect(streams[name].timestamps).toEqual(futures.timestamps);
    for (const [i, state] of futures.primitives.entries())
      expectPrimitives(streams[name].lookAheads[i], state);
  }
  for (const {streams: names, values} of set.time_series ?? []) {
    expect(names.map(name => streams[name][0].variable)).toEqual(Object.values(values)[0]);
  }
  for (const [name, {variables}] of Object.entries(set.variables ?? {})) {
    expect(streams[name].variable[0].values).toEqual(variables[0].values.doubles);
  }
  for (const [name, {treetable}] of Object.entries(set.ui_primitives ?? {})) {
    expect(JSON.stringify(streams[name].treetable.nodes)).toBe(JSON.stringify(treetable.nodes));
  }
}

describeWithData('the real logs', () => {
  let server;
  beforeAll(async () => {
    // A long comparison outlasts an idle connection, and the next fetch would race its closing.
    server = await serveStatic({'/': dataPath('xviz')}, (_, response) => {
      response.setHeader('connection', 'close');
    });
  });
  afterAll(() => server.close());

  test.each([
    ['kitti-0005', 8, 0],
    ['kitti-0005-legacy', 3, 151],
    ['nuscenes', 20, 0],
    ['python-circle', 51, 0]
  ])("%s streams, and agrees with @xviz/io's raw decode", async (name, frames, missing) => {
    const log = await collect(loadInBatches(`${server.url}/${name}/0-frame.json`, XVIZLoader));
    expect([log.error, log.timeslices.length]).toEqual([null, frames]);
    expect(log.diagnostics.map(({code}) => code)).toEqual(Array(missing).fill('missing-frame'));
    expect(log.metadata.streams['/vehicle_pose'].category).toBe('POSE');
    log.timeslices.forEach((slice, index) => {
      // The peer cannot read this frame at all. The next test covers it.
      if (name === 'nuscenes' && index + 2 === 12) return;
      const bytes = new Uint8Array(readFileSync(dataPath('xviz', name, `${index + 2}-frame.glb`)));
      expectStreamSet(slice, new io.XVIZData(bytes.buffer).message().data.updates[0]);
    });
  });

  test.each([2, 12])('nuscenes frame %i has four colour bytes for every point', frame => {
    const [slice] = parseMessage(
      readFileSync(dataPath('xviz/nuscenes', `${frame}-frame.glb`))
    ).timeslices;
    const {positions, colors, colorSize} = slice.streams['/lidar/points'].points;
    expect([colorSize, colors.length, colors.at(-1)]).toEqual([4, (positions.length / 3) * 4, 255]);
  });
});

describeWithData("the protocol's own examples", () => {
  const examples = folder =>
    readdirSync(dataPath('spec/valid', folder))
      .filter(file => file.endsWith('.json'))
      .map(file => JSON.parse(readFileSync(dataPath('spec/valid', folder, file), 'utf8')));

  const inStream = section => state => update({[section]: {'/s': state}});
  test.each([
    ['session/state_update', message => message],
    ['core/stream_set', set => ({update_type: 'INCREMENTAL', updates: [set]})],
    ['core/primitive_state', primitives],
    ['core/pose', inStream('poses')],
    ['core/variable_state', inStream('variables')],
    ['core/annotation_state', inStream('annotations')],
    ['core/ui_primitive_state', inStream('ui_primitives')],
    ['core/timeseries_state', series => update({time_series: [series]})],
    ...['circle', 'image', 'point', 'polygon', 'polyline', 'stadium', 'text'].map(kind => [
      `primitives/${kind}`,
      item => primitives({[`${kind}s`]: [item]})
    ])
  ])('%s decode with no diagnostic', (folder, wrap) => {
    for (const example of examples(folder)) {
      const {timeslices, diagnostics} = parseMessage(wrap(example));
      expect(diagnostics).toEqual([]);
      expect(Object.keys({...timeslices[0].streams, ...timeslices[0].poses})).not.toEqual([]);
    }
  });

  test('envelopes keep their type and data', () => {
    for (const example of examples('envelope'))
      expect(decodeXVIZMessage(JSON.stringify(example))).toMatchObject(example);
  });

  test.each([
    'metadata',
    'error',
    'start',
    'reconfigure',
    'transform_log',
    'transform_log_done',
    'transform_point_in_time'
  ])('a bare %s is told by its fields', type => {
    for (const example of examples(`session/${type}`)) {
      const decoded = decodeXVIZMessage(JSON.stringify(example));
      expect(decoded.data).toMatchObject(example);
      // `{version}` and `{id}` alone are each valid as two types.
      if (Object.keys(example).length > 1) expect(decoded.type).toBe(`xviz/${type}`);
    }
  });

  test('the rendering scenes open with no index', async () => {
    for (const scene of readdirSync(dataPath('spec/rendering'))) {
      const source = new XVIZFileSource(dataPath('spec/rendering', scene, 'style'));
      const {timeslices, diagnostics} = await collect(parseInBatches(source, XVIZLoader));
      expect([scene, timeslices.length, diagnostics]).toEqual([scene, 1, []]);
    }
  });

  test('the v1 samples are read', () => {
    const read = file => parseMessage(readFileSync(dataPath('spec/v1', file), 'utf8'));
    expect(read('sample-metadata-message-v1.json').metadata).toMatchObject({
      version: '1.0.0',
      log_info: {start_time: 1194278450.6},
      map: {name: 'phx'}
    });
    const {timeslices, diagnostics} = read('sample-frame-futures-v1.json');
    expect(diagnostics).toEqual([]);
    expect(
      plain(timeslices[0].streams['/test/polygon'].lookAheads[1].polygons.startIndices)
    ).toEqual([0, 6, 10]);
  });
});
