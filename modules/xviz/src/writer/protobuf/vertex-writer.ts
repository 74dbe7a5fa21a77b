import {toBytes} from '../../lib/bytes.js';
import {expectList, isList, wrongValue} from '../../lib/timeslice/fault.js';
import type {StreamMetadata} from '../../types/protocol.js';
import type {WireWriter} from './wire-writer.js';

const TOLERANCE_METERS = 0.001;
const METERS_PER_DEGREE = 111_320;

/** Writes vertices as 32-bit floats, and measures what that costs the current stream. */
export class VertexWriter {
  readonly #wire: WireWriter;
  #planeError = 0;
  #heightError = 0;
  #minX = Infinity;
  #maxX = -Infinity;
  #minY = Infinity;
  #maxY = -Infinity;

  constructor(wire: WireWriter) {
    this.#wire = wire;
  }

  /** Flat or nested vertices. A nested one, or one that stands alone, may leave out z. */
  write(number: number, name: string, value: unknown, isSingle: boolean): void {
    const wire = this.#wire;
    const list = expectList(name, value);
    if (list instanceof Float32Array && list.length % 3 === 0) {
      wire.bytes(number, toBytes(list) as Uint8Array);
    } else if (isSingle && list.length > 0) {
      wire.beginRun(number, 12);
      this.#putVertex(list, name);
    } else if (typeof list[0] !== 'number') {
      wire.beginRun(number, list.length * 12);
      for (let i = 0; i < list.length; i++) this.#putVertex(list[i], i);
    } else if (list.length % 3 === 0) {
      wire.beginRun(number, list.length * 4);
      for (let i = 0; i < list.length; i += 3) this.#put(list[i], list[i + 1], list[i + 2], i / 3);
    } else {
      throw wrongValue(name, list, 'a multiple of 3 numbers');
    }
  }

  /** Says how far the vertices since the last call moved, if that is or may be over 1 mm. */
  takeLoss(declared: StreamMetadata | undefined): string | null {
    const meters = Math.max(this.#planeError, this.#heightError);
    const ifDegrees = Math.max(this.#planeError * METERS_PER_DEGREE, this.#heightError);
    const mayBeDegrees = declared ? declared.coordinate === 'GEOGRAPHIC' : this.#looksLikeDegrees();
    this.#planeError = this.#heightError = 0;
    this.#minX = this.#minY = Infinity;
    this.#maxX = this.#maxY = -Infinity;

    const isSure = declared ? !mayBeDegrees : meters > TOLERANCE_METERS || !mayBeDegrees;
    const distance = isSure ? meters : ifDegrees;
    if (distance <= TOLERANCE_METERS) return null;
    const doubt = isSure || declared ? '' : ', if they are longitudes and latitudes';
    return `vertices moved by up to ${Number(distance.toPrecision(2))} m${doubt}`;
  }

  /** A scene spans many metres, but seldom a whole degree. */
  #looksLikeDegrees(): boolean {
    const isOnEarth =
      Math.max(-this.#minX, this.#maxX) <= 180 && Math.max(-this.#minY, this.#maxY) <= 90;
    return isOnEarth && this.#maxX - this.#minX < 1 && this.#maxY - this.#minY < 1;
  }

  #putVertex(vertex: unknown, place: string | number): void {
    if (!isList(vertex) || vertex.length < 2 || vertex.length > 3) {
      throw wrongValue(describe(place), vertex, 'x, y and z');
    }
    this.#put(vertex[0], vertex[1], vertex.length === 3 ? vertex[2] : 0, place);
  }

  #put(x: unknown, y: unknown, z: unknown, place: string | number): void {
    if (typeof x !== 'number' || typeof y !== 'number' || typeof z !== 'number') {
      const bad = [x, y, z].findIndex(value => typeof value !== 'number');
      throw wrongValue(`${'xyz'[bad]} of ${describe(place)}`, [x, y, z][bad], 'a number');
    }
    const wire = this.#wire;
    const {view, at} = wire;
    view.setFloat32(at, x, true);
    view.setFloat32(at + 4, y, true);
    view.setFloat32(at + 8, z, true);
    wire.at = at + 12;

    // Comparisons, unlike Math.max, pass over NaN.
    const planeError = Math.max(Math.abs(Math.fround(x) - x), Math.abs(Math.fround(y) - y));
    const heightError = Math.abs(Math.fround(z) - z);
    if (planeError > this.#planeError) this.#planeError = planeError;
    if (heightError > this.#heightError) this.#heightError = heightError;
    if (x < this.#minX) this.#minX = x;
    if (x > this.#maxX) this.#maxX = x;
    if (y < this.#minY) this.#minY = y;
    if (y > this.#maxY) this.#maxY = y;
  }
}

const describe = (place: string | number): string =>
  typeof place === 'number' ? `vertex ${place}` : place;
