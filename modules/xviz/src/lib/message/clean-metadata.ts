/** Metadata and styles in their clean form. The input is not changed, and unknown fields stay. */
import type {XVIZMetadata} from '../../types/protocol.js';
import {isRecord, mapValues, type UnknownRecord} from '../records.js';

const STREAM_ENUMS = [
  'category',
  'coordinate',
  'primitive_type',
  'scalar_type',
  'ui_primitive_type',
  'annotation_type'
];
const STYLE_ENUMS = ['text_anchor', 'text_baseline', 'point_color_mode'];
const STYLE_LISTS = ['fill_color', 'stroke_color', 'point_color_domain'];

export function cleanMetadata(data: UnknownRecord): XVIZMetadata {
  const metadata: UnknownRecord = {
    ...data,
    version: typeof data.version === 'string' ? data.version : '2.0.0',
    streams: isRecord(data.streams) ? mapValues(data.streams, cleanStream) : {}
  };
  if (isRecord(data.ui_config)) metadata.ui_config = mapValues(data.ui_config, cleanPanel);
  return metadata as XVIZMetadata;
}

export function cleanStyle(style: UnknownRecord): UnknownRecord {
  let clean = upperCase(style, STYLE_ENUMS);
  for (const key of STYLE_LISTS) {
    const value = clean[key];
    if (ArrayBuffer.isView(value)) clean = {...clean, [key]: Array.from(value as Uint8Array)};
  }
  return clean;
}

/** The record itself where nothing needs to change. */
export function upperCase(record: UnknownRecord, keys: readonly string[]): UnknownRecord {
  let clean = record;
  for (const key of keys) {
    const value = record[key];
    if (typeof value === 'string' && value !== value.toUpperCase()) {
      clean = {...clean, [key]: value.toUpperCase()};
    }
  }
  return clean;
}

function cleanStream(value: unknown): UnknownRecord {
  // XVIZ v1 maps a stream's name to its URL.
  if (!isRecord(value)) return typeof value === 'string' ? {source: value} : {};
  const stream = {...upperCase(value, STREAM_ENUMS)};
  const {transform, stream_style: style, style_classes: classes} = stream;
  if (Array.isArray(transform)) stream.transform = transform.flat();
  else if (ArrayBuffer.isView(transform)) stream.transform = Array.from(transform as Float32Array);
  if (isRecord(style)) stream.stream_style = cleanStyle(style);
  if (Array.isArray(classes)) {
    stream.style_classes = classes.map(rule =>
      isRecord(rule) && isRecord(rule.style) ? {...rule, style: cleanStyle(rule.style)} : rule
    );
  }
  return stream;
}

function cleanPanel(panel: unknown): unknown {
  if (!isRecord(panel)) return panel;
  if (panel.config !== undefined) return {...panel, config: cleanElement(panel.config)};
  // Older writers put the panel itself where its description belongs.
  return panel.type ? {name: panel.name, config: cleanElement(panel)} : panel;
}

function cleanElement(value: unknown): unknown {
  if (!isRecord(value)) return value;
  const element = upperCase(value, ['type', 'layout']);
  const {children} = element;
  return Array.isArray(children) ? {...element, children: children.map(cleanElement)} : element;
}
