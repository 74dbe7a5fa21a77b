import type {XVIZFormat} from '@xviz-loaders/xviz';
import {
  encodeMessage,
  isRecord,
  NAMED_SECTIONS,
  PRIMITIVE_KINDS,
  type UnknownRecord
} from '@xviz-loaders/xviz/internal';

/** What one stream set holds for one stream. */
export type StreamPart = {name: string; kinds: string[]; bytes: number};

const SECTION_KINDS: Record<string, string> = {
  poses: 'pose',
  links: 'link',
  future_instances: 'future',
  variables: 'variable',
  annotations: 'annotation',
  ui_primitives: 'treetable'
};

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const namesIn = (value: unknown): string[] =>
  listOf(value).filter(name => typeof name === 'string');

/** Measures each stream as the bytes that it adds to an empty message of the format. */
export function* splitStreams(set: UnknownRecord, format: XVIZFormat): Generator<StreamPart> {
  const sizeOf = (fields: UnknownRecord): number => {
    const data = {updates: [{timestamp: 0, ...fields}]};
    return encodeMessage({type: 'xviz/state_update', data}, format).length;
  };
  const emptySize = sizeOf({});

  for (const section of NAMED_SECTIONS) {
    const streams = set[section];
    for (const [name, value] of Object.entries(isRecord(streams) ? streams : {})) {
      const kinds = section === 'primitives' ? getPrimitiveKinds(value) : [SECTION_KINDS[section]];
      yield {name, kinds, bytes: sizeOf({[section]: {[name]: value}}) - emptySize};
    }
  }
  for (const series of listOf(set.time_series).filter(isRecord)) {
    const names = namesIn(series.streams);
    const bytes = (sizeOf({time_series: [series]}) - emptySize) / names.length;
    for (const name of names) yield {name, kinds: ['time_series'], bytes};
  }
  for (const name of namesIn(set.no_data_streams)) yield {name, kinds: [], bytes: 0};
}

function getPrimitiveKinds(state: unknown): string[] {
  const kinds = PRIMITIVE_KINDS.filter(kind => isRecord(state) && listOf(state[kind]).length > 0);
  return kinds.map(kind => kind.slice(0, -1));
}
