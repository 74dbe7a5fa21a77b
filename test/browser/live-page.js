// What live.test.js runs in the page.
import {loadInBatches, parseInBatches} from '@loaders.gl/core';
import {fetchLive, XVIZLiveSource} from '@xviz-loaders/live-source';
import {XVIZLoader} from '@xviz-loaders/xviz';

const WORK = {
  none() {},
  wait: () => new Promise(resolve => setTimeout(resolve, 40)),
  turn: () => new Promise(resolve => setTimeout(resolve)),
  block() {
    for (const end = performance.now() + 40; performance.now() < end; );
  }
};

/** Reads in the background, into `reading`, until the session ends or `reading.stop` is set. */
globalThis.startReading = (url, {options, work = 'none', useFetch = false} = {}) => {
  const source = new XVIZLiveSource(url, {retryDelay: 0.02, maxRetryDelay: 0.1, ...options});
  const reading = {source, slices: [], metadata: [], mostBytes: 0, stop: false, outcome: null};
  globalThis.reading = reading;

  async function read() {
    const batches = useFetch
      ? loadInBatches(url, XVIZLoader, {core: {fetch: fetchLive}})
      : parseInBatches(source, XVIZLoader);
    for await (const {data, metadata} of await batches) {
      if (metadata !== reading.metadata.at(-1)) reading.metadata.push(metadata);
      for (const {timestamp, streams} of data)
        reading.slices.push({timestamp, names: Object.keys(streams)});
      if (reading.stop) break;
      await WORK[work]();
      reading.mostBytes = Math.max(reading.mostBytes, source.stats.bufferedBytes);
    }
    return 'ended';
  }
  read()
    .catch(error => `${error.code}: ${error.message}`)
    .then(outcome => Object.assign(reading, {outcome}));
};
