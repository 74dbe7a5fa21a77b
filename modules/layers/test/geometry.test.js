import {StreamStyler} from '@xviz-loaders/xviz';
import fc from 'fast-check';
import {packPoints} from '../src/geometry/pack-points.js';
import {ShapePacker} from '../src/scene/shape-packer.js';

function toColumns(primitives, Type = Float64Array) {
  const starts = [0];
  for (const vertices of primitives) starts.push(starts.at(-1) + vertices.length);
  const nulls = primitives.map(() => null);
  return {
    length: primitives.length,
    positions: Type.from(primitives.flat(2)),
    startIndices: Uint32Array.from(starts),
    ids: nulls,
    classes: nulls,
    styles: nulls,
    colors: null,
    colorSize: 4,
    uncolored: []
  };
}

function pack(datum, stream_style, packer = new ShapePacker(() => {})) {
  const styler = new StreamStyler({stream_style});
  return packer.pack(datum, columns => styler.resolve(columns), 1);
}

/** Each record's position, put together from its halves. */
function readVertices({attributes: {records}, program: {words}}) {
  return Array.from({length: records.length / words}, (_, i) =>
    [0, 1, 2].map(axis => records[i * words + axis] + records[i * words + 3 + axis])
  );
}

const getArea = ring =>
  Math.abs(
    ring.reduce(
      (sum, [x, y], i) =>
        sum +
        (x - ring[0][0]) * (ring.at(i - 1)[1] - ring[0][1]) -
        (y - ring[0][1]) * (ring.at(i - 1)[0] - ring[0][0]),
      0
    )
  ) / 2;

test('triangles cover just the area of any star-shaped polygon, far from the origin too', () => {
  const radii = fc.array(fc.integer({min: 1, max: 20}), {minLength: 3, maxLength: 12});
  fc.assert(
    fc.property(
      radii,
      fc.constantFrom(1, -1),
      fc.constantFrom(0, 5428901.234),
      (lengths, turn, far) => {
        const ring = lengths.map((length, i) => {
          const angle = (turn * 2 * Math.PI * i) / lengths.length;
          return [far + length * Math.cos(angle), far + length * Math.sin(angle), 0];
        });
        const vertices = readVertices(pack({polygons: toColumns([ring])})[0].shape);
        let area = 0;
        for (let i = 0; i < vertices.length; i += 3) area += getArea(vertices.slice(i, i + 3));
        expect(area).toBeCloseTo(getArea(ring), 4);
      }
    ),
    {seed: 1}
  );
});

test('no input overruns a buffer or leaves a vertex that is not finite', () => {
  const number = fc.constantFrom(0, 0, 1, 1, 2, 3, Number.NaN, Infinity);
  const primitives = fc.array(
    fc.array(fc.tuple(number, number, fc.constantFrom(0, 1)), {maxLength: 9}),
    {minLength: 1, maxLength: 4}
  );
  fc.assert(
    fc.property(primitives, fc.boolean(), (input, extruded) => {
      const columns = toColumns(input);
      for (const {shape} of pack({polygons: columns, polylines: columns}, {extruded, height: 2})) {
        const vertices = readVertices(shape);
        // A segment reads three records beyond its own.
        const needed =
          shape.program.name === 'path' && shape.length > 0 ? shape.length + 3 : shape.length;
        expect(vertices.length).toBeGreaterThanOrEqual(needed);
        expect(
          vertices
            .slice(0, needed)
            .flat()
            .filter(value => !Number.isFinite(value))
        ).toEqual([]);
      }
    }),
    {seed: 1, numRuns: 500}
  );
});

test('float32 points and their colours are passed on without a copy', () => {
  const columns = {
    ...toColumns([[[1, 2, 3]]], Float32Array),
    colors: Uint8Array.of(1, 2, 3),
    colorSize: 3
  };
  const {attributes} = packPoints(columns, new StreamStyler().resolve(columns));
  expect(Object.keys(attributes)).toEqual(['high', 'color']);
  expect(attributes.high).toBe(columns.positions);
  expect(attributes.color).toBe(columns.colors);
});
