// An I3S scene service for tests: a real .slpk at its REST paths, and a small textured layer.
import {readFileSync} from 'node:fs';
import {createRequire} from 'node:module';
import {join} from 'node:path';
import {gunzipSync, inflateRawSync} from 'node:zlib';

/** The files of a scene layer package, by their paths under `/layers/0`. */
export function readPackage(path) {
  const zip = readFileSync(path);
  const files = new Map();
  for (let at = 0; zip.readUInt32LE(at) === 0x04034b50; ) {
    const nameEnd = at + 30 + zip.readUInt16LE(at + 26);
    const start = nameEnd + zip.readUInt16LE(at + 28);
    const end = start + zip.readUInt32LE(at + 18);
    const name = zip.toString('utf8', at + 30, nameEnd);
    const stored = zip.readUInt16LE(at + 8)
      ? inflateRawSync(zip.subarray(start, end))
      : zip.subarray(start, end);
    const restPath = `/${name}`
      .replace(/\..*/, '')
      .replace(/\/(3dSceneLayer|3dNodeIndexDocument)$/, '');
    files.set(restPath, name.endsWith('.gz') ? gunzipSync(stored) : stored);
    at = end;
  }
  return files;
}

/**
 * For `serveStatic`: serves each of `layers` at `/NAME/SceneServer/layers/0`. With `token`, it refuses
 * requests that lack it, in the way of ArcGIS.
 */
export function serveLayers(layers, token) {
  return (request, response) => {
    const {pathname, searchParams} = new URL(request.url, 'http://127.0.0.1');
    const [, name, rest] = /^\/(\w+)\/SceneServer\/layers\/0(.*)$/.exec(pathname) ?? [];
    const file = layers[name]?.get(rest);
    if (!file) return false;
    const isRefused = token && searchParams.getAll('token').join() !== token;
    return response.end(
      isRefused ? JSON.stringify({error: {code: 499, message: 'Token Required'}}) : file
    );
  };
}

/** A layer of one level square, 0.0004° each way from `center`, with a texture in one format. */
export function makeTexturedLayer(center, format, texture) {
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 0],
    [1, 1],
    [0, 1]
  ];
  const arrays = [
    new Uint32Array([corners.length, 1]),
    new Float32Array(corners.flatMap(([u, v]) => [(u - 0.5) * 8e-4, (v - 0.5) * 8e-4, 0])),
    new Float32Array(corners.flatMap(() => [0, 0, 1])),
    new Float32Array(corners.flat()),
    new Uint8Array(4 * corners.length).fill(255),
    new Uint32Array([1, 0, 0, 1])
  ];
  const field = (valueType, valuesPerElement) => ({valueType, valuesPerElement});
  const defaultGeometrySchema = {
    header: ['vertexCount', 'featureCount'].map(property => ({property, type: 'UInt32'})),
    ordering: ['position', 'normal', 'uv0', 'color'],
    vertexAttributes: {
      position: field('Float32', 3),
      normal: field('Float32', 3),
      uv0: field('Float32', 2),
      color: field('UInt8', 4)
    },
    featureAttributeOrder: ['id', 'faceRange'],
    featureAttributes: {id: field('UInt64', 1), faceRange: field('UInt32', 2)}
  };
  const layer = {
    layerType: 'IntegratedMesh',
    store: {
      version: '1.8',
      extent: [center[0] - 4e-4, center[1] - 4e-4, center[0] + 4e-4, center[1] + 4e-4],
      defaultGeometrySchema
    },
    nodePages: {nodesPerPage: 64, lodSelectionMetricType: 'maxScreenThresholdSQ'},
    geometryDefinitions: [{geometryBuffers: [{offset: 8}]}],
    materialDefinitions: [
      {
        pbrMetallicRoughness: {
          baseColorFactor: [1, 1, 1, 1],
          baseColorTexture: {textureSetDefinitionId: 0},
          metallicFactor: 0
        }
      }
    ],
    textureSetDefinitions: [{formats: [{name: '0', format}]}]
  };
  const obb = {center, halfSize: [60, 60, 60], quaternion: [0, 0, 0, 1]};
  const resource = {definition: 0, resource: 0};
  const nodes = [
    {index: 0, obb, lodThreshold: 1, children: [1]},
    {index: 1, obb, lodThreshold: 1e9, mesh: {material: resource, geometry: resource}}
  ];
  return new Map([
    ['', JSON.stringify(layer)],
    ['/nodepages/0', JSON.stringify({nodes})],
    ['/nodes/0/geometries/0', Buffer.concat(arrays.map(array => new Uint8Array(array.buffer)))],
    ['/nodes/0/textures/0', texture]
  ]);
}

/** Eight texels square in DXT1: red on the left, blue on the right. */
export function makeDDS() {
  const header = new Uint32Array(32);
  Object.assign(header, {
    0: 0x20534444,
    1: 124,
    2: 0x81007,
    3: 8,
    4: 8,
    5: 32,
    19: 32,
    20: 4,
    21: 0x31545844,
    27: 0x1000
  });
  const blocks = new Uint16Array(
    [0xf800, 0x001f, 0xf800, 0x001f].flatMap(color => [color, 0, 0, 0])
  );
  return Buffer.concat([header, blocks].map(array => new Uint8Array(array.buffer)));
}

/** The same picture as Basis Universal in KTX2, made by the encoder in the folder `decoders`. */
export async function makeKTX2(decoders) {
  const source = readFileSync(join(decoders, 'basis_encoder.js'), 'utf8');
  const createModule = new Function('require', '__dirname', `${source}; return BASIS;`)(
    createRequire(import.meta.url),
    decoders
  );
  const basis = await createModule({
    wasmBinary: readFileSync(join(decoders, 'basis_encoder.wasm')),
    print() {}
  });
  basis.initializeBasis();
  const texels = Uint8Array.from(
    {length: 256},
    (_, i) => (i % 32 < 16 ? [255, 0, 0, 255] : [0, 0, 255, 255])[i % 4]
  );
  const encoder = new basis.BasisEncoder();
  encoder.setCreateKTX2File(true);
  encoder.setSliceSourceImage(0, texels, 8, 8, false);
  encoder.setUASTC(true);
  const file = new Uint8Array(4096);
  return file.subarray(0, encoder.encode(file));
}

/** 3D Tiles with one red point, at 0° N 0° E. */
export function makePointTileset() {
  const center = [6378137, 0, 0];
  const table = {
    POINTS_LENGTH: 1,
    POSITION: {byteOffset: 0},
    RGB: {byteOffset: 12},
    RTC_CENTER: center
  };
  const json = Buffer.from(JSON.stringify(table).padEnd(132));
  const body = Buffer.alloc(16).fill(255, 12, 13);
  const header = new Uint32Array([
    0x73746e70,
    1,
    28 + json.length + body.length,
    json.length,
    body.length,
    0,
    0
  ]);
  const root = {
    boundingVolume: {sphere: [...center, 50]},
    geometricError: 0,
    refine: 'ADD',
    content: {uri: 'point.pnts'}
  };
  return {
    'tileset.json': JSON.stringify({asset: {version: '1.0'}, geometricError: 100, root}),
    'point.pnts': Buffer.concat([new Uint8Array(header.buffer), json, body])
  };
}
