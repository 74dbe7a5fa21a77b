import {writeFileSync} from 'node:fs';
import {join} from 'node:path';

const [EQUATOR_RADIUS, ECCENTRICITY_SQUARED] = [6378137, 0.00669437999014];

/** Writes `tileset.json`: 3D Tiles of one magenta square, 30 m wide and a metre below `origin`. */
export function writeTileset(folder, origin) {
  const root = {
    transform: getEastNorthUp(origin),
    boundingVolume: {sphere: [0, 0, 0, 30]},
    geometricError: 0,
    refine: 'ADD',
    content: {uri: 'square.glb'}
  };
  writeFileSync(
    join(folder, 'tileset.json'),
    JSON.stringify({asset: {version: '1.1'}, geometricError: 100, root})
  );
  writeFileSync(join(folder, 'square.glb'), makeSquare());
}

function getEastNorthUp({longitude, latitude}) {
  const [[sinLon, cosLon], [sinLat, cosLat]] = [longitude, latitude].map(degrees =>
    [Math.sin, Math.cos].map(of => of((degrees * Math.PI) / 180))
  );
  const radius = EQUATOR_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * sinLat ** 2);
  const up = [cosLat * cosLon, cosLat * sinLon, sinLat];
  return [
    [-sinLon, cosLon, 0, 0],
    [-sinLat * cosLon, -sinLat * sinLon, cosLat, 0],
    [...up, 0],
    [radius * up[0], radius * up[1], radius * (1 - ECCENTRICITY_SQUARED) * up[2], 1]
  ].flat();
}

function makeSquare() {
  const corners = [
    [-1, 1],
    [1, 1],
    [1, -1],
    [-1, 1],
    [1, -1],
    [-1, -1]
  ];
  const vertices = Buffer.from(
    new Float32Array(corners.flatMap(([x, z]) => [15 * x, -1, 15 * z])).buffer
  );
  const text = JSON.stringify({
    asset: {version: '2.0'},
    scene: 0,
    scenes: [{nodes: [0]}],
    nodes: [{mesh: 0}],
    meshes: [{primitives: [{attributes: {POSITION: 0}, material: 0, mode: 4}]}],
    materials: [{emissiveFactor: [1, 0, 1], pbrMetallicRoughness: {baseColorFactor: [1, 0, 1, 1]}}],
    accessors: [
      {
        bufferView: 0,
        componentType: 5126,
        count: 6,
        type: 'VEC3',
        min: [-15, -1, -15],
        max: [15, -1, 15]
      }
    ],
    bufferViews: [{buffer: 0, byteLength: vertices.length}],
    buffers: [{byteLength: vertices.length}]
  });
  const json = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const chunks = [
    words(json.length),
    Buffer.from('JSON'),
    json,
    words(vertices.length),
    Buffer.from('BIN\0'),
    vertices
  ];
  return Buffer.concat([
    Buffer.from('glTF'),
    words(2, 28 + json.length + vertices.length),
    ...chunks
  ]);
}
