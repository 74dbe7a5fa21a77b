import {TestEnvironment} from 'jest-environment-node';

const BINARY_TYPES = [
  'ArrayBuffer',
  'DataView',
  'Float32Array',
  'Float64Array',
  'Int8Array',
  'Int16Array',
  'Int32Array',
  'Uint8Array',
  'Uint8ClampedArray',
  'Uint16Array',
  'Uint32Array'
];

/**
 * Jest's sandbox has binary types of its own, so bytes from fetch, fs and workers would fail the
 * `instanceof` checks in loaders.gl. This shares Node's with it, as in a real program.
 */
export default class extends TestEnvironment {
  constructor(...args) {
    super(...args);
    for (const name of BINARY_TYPES) this.global[name] = globalThis[name];
  }
}
