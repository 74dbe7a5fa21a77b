/** Decoded messages, laid out as `@xviz/parser` hands them to `onResult`. */
import type {FeatureDatum} from '../../types/features.js';
import type {StreamStyle, XVIZMetadata} from '../../types/protocol.js';
import type {Diagnostic, Timeslice} from '../../types/timeslice.js';
import type {Decoded} from '../message/decode-message.js';
import {setOwn, type UnknownRecord} from '../records.js';
import {toFeatureTimeslice} from '../timeslice/to-features.js';
import {XVIZError} from '../xviz-error.js';

/** The `type` of a result of `parseXVIZMessage`. */
export const XVIZ_MESSAGE = {
  METADATA: 'METADATA',
  TIMESLICE: 'TIMESLICE',
  ERROR: 'ERROR',
  INCOMPLETE: 'INCOMPLETE',
  DONE: 'DONE'
} as const;

/** Metadata with the fields that `@xviz/parser` adds. */
export type ParsedMetadata = XVIZMetadata & {
  type: 'METADATA';
  start_time: number | null;
  end_time: number | null;
  eventStartTime: number | null;
  eventEndTime: number | null;
  logStartTime: number | null;
  logEndTime: number | null;
  /** Each stream's rules: its stream style, named `*`, and then its classes. */
  styles: Record<string, {name: string; style: StreamStyle}[]>;
};

/** What `parseXVIZMessage` hands to `onResult`. */
export type ParsedMessage =
  | ParsedMetadata
  | (Timeslice<FeatureDatum> & {type: 'TIMESLICE'; diagnostics: Diagnostic[]})
  | {type: 'INCOMPLETE'; message: string; diagnostics: Diagnostic[]}
  | {type: 'ERROR'; message: string}
  | {type: 'DONE'; id?: string};

/** None for a client's or an application's message, and one for each timeslice. */
export function toParserResults(decoded: Decoded): ParsedMessage[] {
  if (decoded.kind === 'failure') throw new XVIZError(decoded.code, decoded.message);
  if (decoded.kind === 'timeslices') {
    const {timeslices, diagnostics} = decoded;
    if (timeslices.length === 0) {
      const message = diagnostics[0]?.message ?? 'the state update has no updates';
      return [{type: 'INCOMPLETE', message, diagnostics}];
    }
    return timeslices.map((slice, index) => ({
      type: 'TIMESLICE',
      ...toFeatureTimeslice(slice),
      diagnostics: index === 0 ? diagnostics : []
    }));
  }
  const {type} = decoded.envelope;
  const data = decoded.envelope.data as UnknownRecord;
  if (type === 'xviz/metadata') return [toParsedMetadata(data as XVIZMetadata)];
  if (type === 'xviz/transform_log_done') return [{...data, type: 'DONE'}];
  return type === 'xviz/error' ? [{message: '', ...data, type: 'ERROR'}] : [];
}

export function toParsedMetadata(metadata: XVIZMetadata): ParsedMetadata {
  const time = (field: string): number | null => {
    const value = metadata.log_info?.[field] ?? metadata[field];
    return Number.isFinite(value) ? (value as number) : null;
  };
  const [logStartTime, logEndTime] = [time('log_start_time'), time('log_end_time')];
  const [start, end] = [time('start_time') ?? logStartTime, time('end_time') ?? logEndTime];

  const styles: ParsedMetadata['styles'] = {};
  for (const [name, {stream_style, style_classes}] of Object.entries(metadata.streams)) {
    const own = stream_style ? [{name: '*', style: stream_style}] : [];
    const rules = [...own, ...(Array.isArray(style_classes) ? style_classes : [])];
    if (rules.length > 0) setOwn(styles, name, rules);
  }
  return {
    ...metadata,
    type: 'METADATA',
    start_time: start,
    end_time: end,
    eventStartTime: start,
    eventEndTime: end,
    logStartTime,
    logEndTime,
    styles
  };
}
