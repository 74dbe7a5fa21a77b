import {load, loadInBatches, parseInBatches} from '@loaders.gl/core';
import * as xviz from '@xviz-loaders/xviz';

/** What a log came to, small enough to compare across the page's boundary. */
async function digest(batches) {
  const result = {times: [], codes: [], vertices: 0};
  for await (const batch of await batches) {
    result.codes.push(...batch.diagnostics.map(({code}) => code));
    for (const {timestamp, streams} of batch.data) {
      result.times.push(timestamp);
      const columns = Object.values(streams).flatMap(datum => Object.values(datum ?? {}));
      for (const {positions} of columns) result.vertices += (positions?.length ?? 0) / 3;
    }
  }
  return result;
}

Object.assign(globalThis, xviz, {digest, load, loadInBatches, parseInBatches});
