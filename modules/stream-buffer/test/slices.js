import {StreamSynchronizer, XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import {XVIZLoader} from '@xviz-loaders/xviz';

const ofType = updateType => (timestamp, streams, rest) => ({
  timestamp,
  updateType,
  streams: streams ?? {},
  poses: {},
  links: {},
  ...rest
});

export const incremental = ofType('INCREMENTAL');
export const complete = ofType('COMPLETE');
export const persistent = ofType('PERSISTENT');

export function fill(slices, options) {
  const buffer = new XVIZStreamBuffer(options);
  for (const slice of slices) buffer.insert(slice);
  return buffer;
}

export const frameOf = (buffer, time, options) =>
  new StreamSynchronizer(buffer, options).setTime(time).getCurrentFrame();

export const frameAt = (time, slices, options) => frameOf(fill(slices), time, options);

export const timesOf = buffer => buffer.getTimeslices().map(slice => slice.timestamp);

/** The timeslices that the loader makes of one stream set. */
export function decode(update, shape = 'binary') {
  const data = {update_type: 'INCREMENTAL', updates: [update]};
  const text = JSON.stringify({type: 'xviz/state_update', data});
  return XVIZLoader.parseSync(new TextEncoder().encode(text).buffer, {xviz: {shape}}).timeslices;
}
