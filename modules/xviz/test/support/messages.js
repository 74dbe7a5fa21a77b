// Small messages of our own, and ways to pack and read them.
import {parseSync} from '@loaders.gl/core';
import {XVIZLoader} from '@xviz-loaders/xviz';

export const PNG = Uint8Array.from(
  Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
    'base64'
  )
);

export const update = (fields, timestamp = 1, type = 'INCREMENTAL') => ({
  update_type: type,
  updates: [{timestamp, ...fields}]
});
export const envelope = (type, data) => ({type: `xviz/${type}`, data});
export const primitives = (state, timestamp) => update({primitives: {'/s': state}}, timestamp);
export const circleAt = timestamp =>
  primitives({circles: [{center: [timestamp, 0, 0]}]}, timestamp);
export const METADATA = {version: '2.0.0', streams: {'/s': {category: 'PRIMITIVE'}}};

/** One of everything, with numbers that 32-bit floats hold exactly. */
export const everything = (timestamp = 1) =>
  update(
    {
      poses: {
        '/pose': {
          timestamp,
          map_origin: {longitude: 8.42, latitude: 49.01, altitude: 112},
          position: [1, 2, 3],
          orientation: [0.1, 0.2, 0.3]
        }
      },
      links: {'/points': {target_pose: '/pose'}},
      primitives: {
        '/points': {points: [{points: [1, 2, 3, 4, 5, 6], colors: [1, 2, 3, 4, 5, 6]}]},
        '/polygons': {
          polygons: [
            {
              vertices: [0, 0, 0, 1, 0, 0, 1, 1, 0],
              base: {object_id: 'é1', classes: ['car', 'slow'], style: {height: 1.5}}
            },
            {vertices: [5, 5, 0, 6, 5, 0, 6, 6, 0, 5, 6, 0]}
          ]
        },
        '/polylines': {polylines: [{vertices: [0, 0, 0, 0.5, -0.25, 0]}]},
        '/circles': {circles: [{center: [1, 2, 3], radius: 2.5}, {center: [4, 5, 6]}]},
        '/stadiums': {stadiums: [{start: [0, 0, 0], end: [2, 0, 0], radius: 1}]},
        '/texts': {texts: [{position: [1, 1, 1], text: 'stop "🛑" {'}]}
      },
      future_instances: {
        '/futures': {
          timestamps: [timestamp + 1, timestamp + 2],
          primitives: [{circles: [{center: [1, 0, 0]}]}, {circles: [{center: [2, 0, 0]}]}]
        }
      },
      time_series: [
        {timestamp, streams: ['/speed', '/yaw'], values: {doubles: [3.3, -0.1]}},
        {timestamp, streams: ['/gear'], values: {int32s: [-1]}, object_id: 'ego'}
      ],
      variables: {'/plan': {variables: [{base: {object_id: 'a'}, values: {strings: ['x', 'y']}}]}},
      annotations: {'/notes': {visuals: [{base: {object_id: 'é1'}, style_classes: ['hot']}]}},
      ui_primitives: {
        '/table': {
          treetable: {
            columns: [{display_text: 'Name', type: 'STRING'}],
            nodes: [{id: 1, column_values: ['one']}]
          }
        }
      },
      no_data_streams: ['/gone']
    },
    timestamp
  );

export const toBytes = data =>
  typeof data === 'string' ? new TextEncoder().encode(data) : new Uint8Array(data);
export const join = parts => new Uint8Array(Buffer.concat(parts.map(toBytes)));

/** Packs a GLB by hand, so that it can be as odd as real ones are. */
export function makeGLB(json, binary = [], {magic = 'glTF', isLegacy = false} = {}) {
  const words = (...values) => new Uint32Array(values).buffer;
  let text = typeof json === 'string' ? json : JSON.stringify(json);
  while (Buffer.byteLength(text) % 4 !== (isLegacy ? 1 : 0)) text += ' ';
  const bytes = join(binary.map(part => part.buffer));
  const body = join([
    words(Buffer.byteLength(text), isLegacy ? 0 : 0x4e4f534a),
    text,
    words(bytes.length, isLegacy ? 1 : 0x004e4942),
    bytes,
    new Uint8Array(isLegacy ? 3 : 0)
  ]);
  return join([magic, words(2, body.length + 12), body]);
}

/** Long JSON takes the shortcut to columns and short JSON does not, so tests try both. */
export const padded = text => text.replace('{', `{${' '.repeat(5000)}`);

export function parseMessage(message, xviz) {
  const isEncoded = typeof message === 'string' || 'byteLength' in message;
  const data = isEncoded ? message : JSON.stringify(message);
  return parseSync(typeof data === 'string' ? data : toBytes(data).buffer, XVIZLoader, {xviz});
}

export const streamOf = (message, xviz) => parseMessage(message, xviz).timeslices[0].streams['/s'];

/** Into this realm's arrays and objects, for strict comparison. */
export function plain(value) {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, plain);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]));
}

/** Reads batches to the end, or to the error that ends them. */
export async function collect(batches) {
  const log = {metadata: null, timeslices: [], diagnostics: [], batches: [], error: null};
  try {
    for await (const batch of await batches) {
      log.batches.push(batch);
      log.metadata = batch.metadata;
      log.timeslices.push(...batch.data);
      log.diagnostics.push(...batch.diagnostics);
    }
  } catch (error) {
    log.error = error;
  }
  return {...log, times: log.timeslices.map(slice => slice.timestamp)};
}
