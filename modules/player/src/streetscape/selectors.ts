/** A player's state, in the forms that streetscape.gl's components read. */
import type {XVIZStreamBuffer} from '@xviz-loaders/stream-buffer';
import type {FeatureDatum, StreamMetadata, TimeRange, XVIZMetadata} from '@xviz-loaders/xviz';
import {toParsedMetadata} from '@xviz-loaders/xviz/internal';
import {memoize} from './memoize.js';
import {toViewerFrame} from './viewer-frame.js';

type Names = ReadonlySet<string>;

/** Each loader has its own, because they remember their last results. */
export const makeSelectors = () => ({
  frame: memoize(toViewerFrame) as typeof toViewerFrame,
  metadata: memoize((metadata: XVIZMetadata | null) =>
    toParsedMetadata(metadata ?? {version: '2.0.0', streams: {}})
  ),
  ranges: memoize((ranges: readonly TimeRange[]) =>
    ranges.map(({start, end}): [number, number] => [start, end])
  ),
  settings: memoize((streams: Readonly<Record<string, StreamMetadata>>, hidden: Names) =>
    Object.fromEntries([...Object.keys(streams), ...hidden].map(name => [name, !hidden.has(name)]))
  ),
  streams: memoize(listValues)
});

/** The values of each shown stream. `_version` is there to be compared. */
function listValues(
  buffer: XVIZStreamBuffer<FeatureDatum>,
  streams: Readonly<Record<string, StreamMetadata>>,
  hidden: Names,
  _version: number
): Record<string, FeatureDatum[]> {
  const groups = buffer.getStreams();
  const {start} = buffer.getBufferRange();
  const lists: Record<string, FeatureDatum[]> = Object.create(null);
  for (const name of Object.keys(streams).filter(each => !hidden.has(each))) {
    const values = (groups[name] ?? []).filter(value => value !== null);
    // Just after a seek, the camera image to show is one from before the buffer's start.
    const inForce = start === null ? null : buffer.getLatest(name, start);
    if (inForce && inForce !== values[0]) values.unshift(inForce);
    if (values.length > 0) lists[name] = values;
  }
  return lists;
}
