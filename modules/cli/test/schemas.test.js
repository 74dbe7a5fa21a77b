import {readdirSync, readFileSync} from 'node:fs';
import {validateXVIZ} from '@xviz-loaders/cli';
import {dataPath, describeWithData, hasData} from '../../../test/support/test-data.js';
import {SCHEMAS} from '../src/validate/schemas/index.js';

/** An example is named for its schema, or lies in a folder that is. */
function listExamples(verdict) {
  const files = hasData ? readdirSync(dataPath('spec', verdict), {recursive: true}) : [];
  return files
    .filter(file => /\.(json|pose)$/.test(file))
    .map(file => {
      const schema = [file.replace(/\.\w+$/, ''), file.replace(/\/[^/]+$/, '')].find(
        name => name in SCHEMAS
      );
      const value = JSON.parse(readFileSync(dataPath('spec', verdict, file), 'utf8'));
      return {file, faults: validateXVIZ(value, schema ?? file)};
    });
}

describeWithData("the protocol's own examples", () => {
  test('every valid one is accepted', () => {
    const examples = listExamples('valid');
    expect(examples.length).toBeGreaterThan(140);
    expect(examples.filter(({faults}) => faults.length > 0)).toEqual([]);
  });

  test('every invalid one is rejected', () => {
    const examples = listExamples('invalid');
    expect(examples.length).toBeGreaterThan(70);
    expect(examples.filter(({faults}) => faults.length === 0)).toEqual([]);
  });
});

test('every fault is listed, each with its code and path', () => {
  expect(validateXVIZ({center: [0, 0], color: 1, size: 2}, 'primitives/circle')).toEqual([
    {code: 'bad-value', path: 'center', message: 'expected 3 numbers, got [0, 0]'},
    {code: 'missing-field', path: 'radius', message: 'missing'},
    {code: 'unknown-field', path: 'color', message: 'not in the protocol'},
    {code: 'unknown-field', path: 'size', message: 'not in the protocol'}
  ]);
});

test('typed arrays count as lists, and a list is no object', () => {
  const cloud = {points: new Float32Array(3), colors: new Uint8Array(3)};
  expect(validateXVIZ(cloud, 'primitives/point')).toEqual([]);
  expect(validateXVIZ([], 'core/primitive_state')[0].message).toBe('expected an object, got []');
});

test('a stream called constructor or __proto__ is checked like any other', () => {
  const set = JSON.parse('{"timestamp":1,"links":{"constructor":{},"__proto__":{}}}');
  expect(validateXVIZ(set, 'core/stream_set').map(fault => fault.path)).toEqual([
    'links.constructor.target_pose',
    'links.__proto__.target_pose'
  ]);
});

test('a panel is checked down to its components', () => {
  const children = [{type: 'CONTAINER', name: 'b', children: [{type: 'GAUGE'}]}];
  expect(validateXVIZ({type: 'PANEL', name: 'a', children}, 'declarative-ui/panel')).toMatchObject([
    {path: 'children[0].children[0].type'}
  ]);
});
