import type {TimeRange, XVIZMetadata} from '@xviz-loaders/xviz';
import type {Feed, FeedHost} from './feed.js';
import {LiveFeed} from './live/live-feed.js';
import {LogFeed} from './log/log-feed.js';
import {clamp} from './times.js';

/** Messages this many seconds outside the times that the metadata gives are not part of the drive. */
const STRAY_SECONDS = 60;

/** A source with a time range is a log. Any other is played as it comes. */
export async function openFeed(host: FeedHost, metadata: XVIZMetadata | null): Promise<Feed> {
  const {source, settings, signal} = host;
  const whole = await source.getTimeRange();
  const frameTimes = whole && (await source.getFrameTimes?.());
  signal.throwIfAborted();
  if (!whole) return new LiveFeed(host);

  const range = withoutStrays(whole, metadata?.log_info ?? {});
  const {start = -Infinity, end = Infinity} = settings.loadOptions.xviz ?? {};
  const wanted = {start: clamp(start, range), end: clamp(Math.max(start, end), range)};
  return new LogFeed(host, wanted, whole.start, frameTimes?.length ? frameTimes : null);
}

/** A map stamped 0 in a log of today should not make a timeline of fifty years. */
function withoutStrays(whole: TimeRange, info: NonNullable<XVIZMetadata['log_info']>): TimeRange {
  const {start_time: start = Number.NaN, end_time: end = Number.NaN} = info;
  if (!(start < end && start <= whole.end && end >= whole.start)) return whole;
  return {
    start: start - whole.start > Math.max(STRAY_SECONDS, end - start) ? start : whole.start,
    end: whole.end - end > Math.max(STRAY_SECONDS, end - start) ? end : whole.end
  };
}
