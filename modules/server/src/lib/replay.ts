import {setTimeout} from 'node:timers/promises';
import {STATE_UPDATE} from '@xviz-loaders/live-source/internal';
import type {TimeRange} from '@xviz-loaders/xviz';
import {Pacer} from './pacer.js';
import type {Viewer} from './route.js';
import type {ServedSource} from './served-source.js';

/** Keeps a loop over a log of one frame from spinning. */
const LOOP_PAUSE_MS = 100;

/**
 * Plays a source to one client as if it were live. The clock does not wait for a slow client.
 *
 * @param range Null for a source that is itself live, and so sets its own pace.
 */
export async function replay(
  served: ServedSource,
  viewer: Viewer,
  range: TimeRange | null
): Promise<void> {
  const {options, source} = served;
  const {outbox, signal} = viewer;
  const request = served.toRequest(viewer, viewer.streams, signal);
  const pacer = new Pacer(options, signal);
  // With no clock to keep, the client sets the pace, and nothing need be dropped.
  const isUnpaced = options.delay === 0 || options.speed === Infinity;

  for (;;) {
    for await (const entry of source.read(request)) {
      await pacer.share();
      const frame = served.toFrame(viewer, entry, {streams: request.streams});
      if (!frame) continue;
      if (isUnpaced) await outbox.ready(signal);
      else if (range && frame.type === STATE_UPDATE) {
        await pacer.wait(entry.start ?? frame.summary.update?.start);
      }
      outbox.send(frame);
    }
    if (!options.loop || !range) return;
    await setTimeout(LOOP_PAUSE_MS, undefined, {signal});
    pacer.rewind();
  }
}
