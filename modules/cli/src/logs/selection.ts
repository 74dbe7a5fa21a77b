/** `--start`, `--end` and `--streams`. */
import {
  type CustomEnvelope,
  XVIZError,
  type XVIZMetadata,
  type XVIZSource
} from '@xviz-loaders/xviz';
import {
  isRecord,
  type MessageSelection,
  readAliases,
  withAliases
} from '@xviz-loaders/xviz/internal';
import {type OptionValues, UsageError} from '../command.js';

export const SELECTION_OPTIONS = {
  start: {value: 'time', help: "From this timestamp, or +N for N seconds after the log's start"},
  end: {value: 'time', help: 'Up to and including this time, given in the same way'},
  streams: {value: 'a,b', multiple: true, help: 'Only these streams. Poses count as streams'}
} as const;

export type SelectionOptions = OptionValues<typeof SELECTION_OPTIONS>;

/** A double near today's date is exact to a quarter of this, so `+0.3` can miss its frame by less. */
const SLACK_SECONDS = 1e-6;

export async function resolveSelection(
  options: SelectionOptions,
  source: XVIZSource
): Promise<MessageSelection> {
  const start = await resolveTime('start', options.start, source);
  const end = await resolveTime('end', options.end, source);
  if (start !== undefined && end !== undefined && start > end) {
    throw new UsageError(`--start ${options.start} is after --end ${options.end}`);
  }
  const names = getStreamNames(options);
  if (names?.length === 0) throw new UsageError('--streams names no stream');
  // Damaged metadata is reported when the log is read.
  const metadata = names ? await source.getMetadata().catch(() => null) : null;
  return {start, end, streams: names && [...withAliases(names, readAliases(metadata))]};
}

export function getStreamNames({streams}: SelectionOptions): string[] | undefined {
  return streams?.flatMap(list => list.split(',').map(name => name.trim())).filter(Boolean);
}

async function resolveTime(edge: 'start' | 'end', text: string | undefined, source: XVIZSource) {
  if (text === undefined) return undefined;
  const seconds = text.trim() === '' ? Number.NaN : Number(text);
  if (!Number.isFinite(seconds)) {
    throw new UsageError(`--${edge} takes seconds, such as 1317042272.5 or +10, and not "${text}"`);
  }
  if (!text.startsWith('+')) return seconds;
  const range = await source.getTimeRange();
  if (!range) throw new XVIZError('no-time-range', `the log has no start to count ${text} from`);
  return range.start + seconds + (edge === 'start' ? -SLACK_SECONDS : SLACK_SECONDS);
}

/** Metadata that declares only the selection, or null when everything is selected. */
export function selectMetadata(
  metadata: XVIZMetadata,
  {start, end, streams}: MessageSelection
): CustomEnvelope | null {
  if (start === undefined && end === undefined && !streams) return null;
  const data = {...metadata};
  if (streams) {
    const declared = Object.entries(metadata.streams);
    data.streams = Object.fromEntries(declared.filter(([name]) => streams.includes(name)));
  }
  if (isRecord(metadata.log_info)) {
    const clamp = (time: unknown) =>
      typeof time === 'number'
        ? Math.min(Math.max(time, start ?? -Infinity), end ?? Infinity)
        : undefined;
    const {start_time: first, end_time: last} = metadata.log_info;
    data.log_info = {...metadata.log_info, start_time: clamp(first), end_time: clamp(last)};
  }
  return {type: 'xviz/metadata', data};
}
