import {decodeXVIZMessage, XVIZLoader} from '@xviz-loaders/xviz';
import {encodeMessage, filterMessage} from '@xviz-loaders/xviz/internal';
import fc from 'fast-check';

const RUNS = {seed: 4, numRuns: 40};
const finite = {noNaN: true, noDefaultInfinity: true};
const list = (item, maxLength = 2) => fc.array(item, {minLength: 1, maxLength});
const text = fc.oneof(
  fc.fullUnicodeString(),
  fc.constantFrom('#/accessors/0', '##/', '"\\', 'x'.repeat(127), 'x'.repeat(300))
);
const name = fc.constantFrom('/a', '/b', '/c', 'constructor', 'vertices', 'poses', 'é');
const named = item => fc.dictionary(name, item, {minKeys: 1, maxKeys: 2});
const some = (fields, ...requiredKeys) => fc.record(fields, {requiredKeys});

/** @param coordinate The numbers that the format promises to keep. */
function updates(coordinate) {
  const double = fc.double(finite);
  const vertex = fc.tuple(coordinate, coordinate, coordinate);
  const vertices = fc.oneof(
    list(vertex),
    list(vertex).map(rows => rows.flat()),
    list(vertex).map(rows => Float64Array.from(rows.flat())),
    fc
      .integer({min: 1, max: 450})
      .map(count => Float32Array.from({length: count * 3}, (_, i) => i / 7))
  );
  const byte = fc.nat(255);
  const style = some({height: coordinate, fill_color: fc.tuple(byte, byte, byte, byte)}, 'height');
  const base = some({object_id: text, classes: list(text), style});
  const cloud = fc.tuple(vertices, fc.constantFrom(3, 4)).map(([points, size]) => {
    const count = Array.isArray(points[0]) ? points.length : points.length / 3;
    return {points, colors: Uint8Array.from({length: count * size}, (_, i) => i)};
  });
  const state = some({
    points: list(cloud),
    polygons: list(some({vertices, base}, 'vertices')),
    polylines: list(some({vertices, base}, 'vertices')),
    circles: list(some({center: vertex, radius: coordinate, base}, 'center')),
    stadiums: list(some({start: vertex, end: vertex, radius: coordinate}, 'start', 'end')),
    texts: list(some({position: vertex, text, base}, 'position', 'text')),
    images: list(some({data: fc.uint8Array({maxLength: 20}), width_px: fc.nat()}, 'data'))
  });
  const values = fc.oneof(
    fc.record({doubles: list(double)}),
    fc.record({int32s: list(fc.integer())}),
    fc.record({bools: list(fc.boolean())}),
    fc.record({strings: list(text)})
  );
  const series = values.map(value => ({
    timestamp: 1,
    streams: Object.values(value)[0].map((_, i) => `/series/${i}`),
    values: value
  }));
  const set = some(
    {
      timestamp: fc.nat(4),
      poses: named(fc.record({position: fc.tuple(double, double, double)})),
      links: named(fc.record({target_pose: name})),
      primitives: named(state),
      future_instances: named(
        fc.record({timestamps: fc.tuple(double), primitives: fc.tuple(state)})
      ),
      variables: named(fc.record({variables: list(fc.record({values}))})),
      time_series: list(series),
      no_data_streams: list(name)
    },
    'timestamp'
  );
  const type = fc.constantFrom('COMPLETE_STATE', 'INCREMENTAL', 'PERSISTENT');
  return fc.record({update_type: type, updates: list(set)});
}

/** The timeslices as text, with keys sorted, and 32 and 64 bits alike. */
function describeSlices(message, xviz) {
  const input = ArrayBuffer.isView(message) ? message : JSON.stringify(message, toJSONValue);
  return JSON.stringify(XVIZLoader.parseSync(input, {xviz}).timeslices, (_, value) => {
    if (ArrayBuffer.isView(value)) return value.join();
    const isRecord = value && typeof value === 'object' && !Array.isArray(value);
    return isRecord ? Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)) : value;
  });
}

function toJSONValue(key, value) {
  if (!ArrayBuffer.isView(value)) return value;
  return key === 'data' ? Buffer.from(value).toString('base64') : [...value];
}

test.each([
  ['glb', fc.oneof(fc.double(finite), fc.float(finite))],
  ['json', fc.oneof(fc.double(finite), fc.float(finite))],
  ['protobuf', fc.float(finite)]
])('any update is the same after %s, with nothing to report', (format, coordinate) => {
  const property = fc.property(updates(coordinate), message => {
    const told = [];
    const bytes = encodeMessage(message, format, {onDiagnostic: fault => told.push(fault)});
    expect(told).toEqual([]);
    expect(describeSlices(bytes)).toBe(describeSlices(message));
  });
  fc.assert(property, RUNS);
});

test('any number is the very same after JSON, and no longer than the engine writes it', () => {
  const everyday = fc.tuple(fc.integer(), fc.nat(), fc.integer({min: -17, max: 8}));
  const number = fc.oneof(
    fc.double(finite),
    everyday.map(([high, low, power]) => (high + low / 2 ** 31) * 10 ** power),
    everyday.map(([high, , power]) => Number(`${high}e${power}`)),
    everyday.map(([, low, power]) => 2 ** power * (1 + ((low % 9) - 4) * 2 ** -53)),
    everyday.map(([, low, power]) => 10 ** (power + 9) * (1 + ((low % 9) - 4) * 2 ** -53))
  );
  const property = fc.property(fc.array(number, {minLength: 200, maxLength: 200}), data => {
    const bytes = encodeMessage({type: 'my/numbers', data}, 'json');
    expect(decodeXVIZMessage(bytes).data).toEqual(data);
    const signedZeros = data.filter(value => Object.is(value, -0)).length;
    expect(bytes.length - signedZeros).toBeLessThanOrEqual(
      JSON.stringify({type: 'my/numbers', data}).length
    );
  });
  fc.assert(property, RUNS);
});

test('filterMessage selects what the loader selects', () => {
  const streams = fc.array(fc.oneof(name, fc.constant('/series/1')), {maxLength: 4});
  const selection = some({start: fc.nat(2), end: fc.integer({min: 2, max: 4}), streams});
  const property = fc.property(updates(fc.nat(9)), selection, (message, wanted) => {
    const filtered = filterMessage(message, wanted);
    const expected = describeSlices(message, wanted);
    expect(filtered ? describeSlices(filtered) : '[]').toBe(expected);
  });
  fc.assert(property, RUNS);
});
