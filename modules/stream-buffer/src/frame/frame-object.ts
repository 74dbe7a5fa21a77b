import type {
  Feature,
  FeatureState,
  PrimitiveKind,
  Scalar,
  StreamState,
  TimeSeriesSample
} from '@xviz-loaders/xviz';
import {createRecord} from '../create-record.js';
import type {Position} from '../placement/matrix.js';
import type {Reading} from './section-reader.js';

/** One mention of an object: entry `index` of `frame.streams[stream][kind]`. */
export type ObjectPart = {
  stream: string;
  /** For 'samples', the stream's value is itself the list. */
  kind: PrimitiveKind | 'features' | 'variable' | 'visuals' | 'samples';
  index: number;
};

/** Best first, as a place to put an object's label. */
const GEOMETRY = ['circles', 'polygons', 'stadiums', 'polylines', 'texts', 'points'] as const;
const KINDS = ['features', ...GEOMETRY, 'images', 'variable', 'visuals'];

type Entry = {id?: string; base?: {object_id?: string}};
type Lists = Record<string, Entry[] | {ids: (string | null)[]} | undefined>;

/**
 * All that the streams of a frame say about one object id.
 *
 * @example
 * const {position, streamNames} = frame.objects['car-7'];
 */
export class FrameObject {
  readonly id: string;
  readonly parts: ObjectPart[];
  readonly #streams: Record<string, unknown>;

  constructor(id: string, first: ObjectPart, streams: Record<string, unknown>) {
    this.id = id;
    this.parts = [first];
    this.#streams = streams;
  }

  /** The streams that mention it, beginning with the one that `position` comes from. */
  get streamNames(): string[] {
    const anchor = this.#findAnchor();
    return [...new Set([...(anchor ? [anchor.part] : []), ...this.parts].map(part => part.stream))];
  }

  /** The mean of its vertices, in the coordinates of `streamNames[0]`. Null without geometry. */
  get position(): Position | null {
    const vertices = this.#findAnchor()?.vertices;
    if (!vertices) return null;
    let end = vertices.length;
    // A closed ring would count its first corner twice.
    if (end > 3 && [0, 1, 2].every(axis => vertices[axis] === vertices[end - 3 + axis])) end -= 3;
    const sum: Position = [0, 0, 0];
    for (let index = 0; index < end; index++) sum[index % 3] += vertices[index];
    return sum.map(total => total / (end / 3)) as Position;
  }

  /** Its feature, variable, annotation or sample in a stream. Columns have no such entry. */
  getFeature(stream: string): unknown {
    const part = this.parts.find(candidate => candidate.stream === stream);
    return part && this.#getEntry(part);
  }

  /** Its time series values, each under the last segment of its stream's name. */
  getAttributes(): Record<string, Scalar> {
    const attributes = createRecord<Scalar>();
    for (const part of this.parts) {
      if (part.kind !== 'samples') continue;
      const name = part.stream.slice(part.stream.lastIndexOf('/') + 1);
      attributes[name] = (this.#getEntry(part) as TimeSeriesSample).variable;
    }
    return attributes;
  }

  #getEntry({stream, kind, index}: ObjectPart): unknown {
    const datum = this.#streams[stream];
    return ((kind === 'samples' ? datum : (datum as Lists)[kind]) as unknown[])[index];
  }

  #findAnchor(): {part: ObjectPart; vertices: ArrayLike<number>} | null {
    for (const kind of GEOMETRY) {
      for (const part of this.parts) {
        const vertices = getVertices(this.#streams[part.stream], part, kind);
        if (vertices?.length) return {part, vertices};
      }
    }
    return null;
  }
}

/** The part's vertices if it is a primitive of this kind, in either shape. */
function getVertices(
  datum: unknown,
  part: ObjectPart,
  kind: PrimitiveKind
): ArrayLike<number> | undefined {
  if (part.kind === kind) {
    const columns = (datum as StreamState)[kind];
    const [start, end] = [part.index, part.index + 1].map(i => 3 * (columns?.startIndices[i] ?? 0));
    return columns?.positions.subarray(start, end);
  }
  const feature: Feature | undefined =
    part.kind === 'features' ? (datum as FeatureState).features?.[part.index] : undefined;
  if (!feature || `${feature.type}s` !== kind) return undefined;
  const {center, vertices, position, points, start = [], end = []} = feature;
  return center ?? vertices ?? position ?? points ?? [...start, ...end];
}

export function findObjects({
  record: streams,
  names,
  values
}: Reading<unknown>): Record<string, FrameObject> {
  const objects = createRecord<FrameObject>();
  const collect = (stream: string, kind: ObjectPart['kind'], list: Lists[string]): void => {
    const entries = Array.isArray(list) ? list : (list?.ids ?? []);
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index];
      const id = typeof entry === 'string' ? entry : (entry?.id ?? entry?.base?.object_id);
      if (!id) continue;
      const object = objects[id];
      if (object) object.parts.push({stream, kind, index});
      else objects[id] = new FrameObject(id, {stream, kind, index}, streams);
    }
  };
  for (let index = 0; index < names.length; index++) {
    const datum = values[index] as Lists;
    if (Array.isArray(datum)) {
      collect(names[index], 'samples', datum);
      continue;
    }
    for (const key in datum) {
      if (KINDS.includes(key)) collect(names[index], key as ObjectPart['kind'], datum[key]);
    }
  }
  return objects;
}
