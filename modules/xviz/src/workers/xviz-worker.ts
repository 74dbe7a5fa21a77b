/** The worker's entry. It is bundled into one script that runs in browsers and in Node alike. */
import {type Decoded, decodeMessage} from '../lib/message/decode-message.js';
import type {StreamState} from '../types/timeslice.js';
import type {Job} from './worker-pool.js';

type Port = {
  addEventListener(type: 'message', listener: (event: {data: Job}) => void): void;
  postMessage(result: Decoded, transfer: ArrayBuffer[]): void;
};

function serve(port: Port): void {
  port.addEventListener('message', ({data}) => {
    const result = decodeMessage(data.message, data.options);
    const buffers = new Set<ArrayBuffer>();
    for (const slice of result.kind === 'timeslices' ? result.timeslices : []) {
      for (const datum of Object.values(slice.streams)) {
        if (datum && !Array.isArray(datum)) collectBuffers(datum, buffers);
      }
    }
    port.postMessage(result, [...buffers]);
  });
}

/** Looks only where columns are. A general walk would visit every id and every style. */
function collectBuffers(datum: StreamState, buffers: Set<ArrayBuffer>): void {
  const {points, polygons, polylines, circles, stadiums, texts, images} = datum;
  for (const columns of [points, polygons, polylines, circles, stadiums, texts, images]) {
    for (const column of [...Object.values(columns ?? {}), ...(images?.data ?? [])]) {
      if (ArrayBuffer.isView(column)) buffers.add(column.buffer as ArrayBuffer);
    }
  }
  for (const future of datum.lookAheads ?? []) collectBuffers(future, buffers);
}

const parentPort = globalThis.process?.getBuiltinModule?.('node:worker_threads').parentPort;
serve((parentPort ?? globalThis) as unknown as Port);
