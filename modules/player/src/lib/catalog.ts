import type {
  FeatureState,
  StreamMetadata,
  StreamState,
  Timeslice,
  XVIZMetadata
} from '@xviz-loaders/xviz';
import {PRIMITIVE_KINDS} from '@xviz-loaders/xviz/internal';

/** The streams of a log, declared or found, and which of them are wanted. Its fields are snapshots. */
export class Catalog {
  metadata: XVIZMetadata | null = null;
  streams: Record<string, StreamMetadata> = Object.create(null);
  hidden: ReadonlySet<string> = new Set();
  /** The hidden streams that need no decoding: all but poses, which place other streams. */
  excluded: readonly string[] = [];

  readonly #found = new Map<string, StreamMetadata>();
  readonly #poses: Set<string>;

  constructor(vehiclePoseStream = '/vehicle_pose') {
    this.#poses = new Set([vehiclePoseStream]);
  }

  setMetadata(metadata: XVIZMetadata | null): void {
    this.metadata = metadata;
    this.#rebuild();
  }

  setHidden(names: Iterable<string>): void {
    const hidden = new Set(names);
    if (hidden.size === this.hidden.size && [...hidden].every(n => this.hidden.has(n))) return;
    this.hidden = hidden;
    this.#exclude();
  }

  /** Takes note of the streams that the metadata does not declare. */
  learn({streams, poses, links}: Timeslice<unknown>): void {
    const known = this.#found.size + this.#poses.size;
    const find = (name: string, describe: () => StreamMetadata | null): void => {
      const description = name in this.streams ? null : describe();
      if (description) this.#found.set(name, description);
    };
    for (const name in streams) find(name, () => describeDatum(streams[name]));
    for (const name in poses) {
      this.#poses.add(name);
      find(name, () => ({category: 'POSE'}));
    }
    for (const name in links) this.#poses.add(links[name].target_pose);
    if (this.#found.size + this.#poses.size > known) this.#rebuild();
  }

  #rebuild(): void {
    const streams: Record<string, StreamMetadata> = Object.create(null);
    Object.assign(streams, this.metadata?.streams);
    for (const [name, description] of this.#found) streams[name] ??= description;
    this.streams = streams;
    this.#exclude();
  }

  #exclude(): void {
    this.excluded = [...this.hidden].filter(
      name => !this.#poses.has(name) && this.streams[name]?.category !== 'POSE'
    );
  }
}

/** What a value of either shape says about its stream. Null while it is empty, and says nothing. */
function describeDatum(datum: unknown): StreamMetadata | null {
  if (!datum) return null;
  if (Array.isArray(datum)) return {category: 'TIME_SERIES'};
  const state = datum as Omit<StreamState, 'images'> & Omit<FeatureState, 'lookAheads'>;
  const type = findPrimitiveType(state);
  if (type) return {category: 'PRIMITIVE', primitive_type: type};
  if (state.lookAheads?.length) {
    const first = state.lookAheads[0];
    const futureType = findPrimitiveType(Array.isArray(first) ? {features: first} : first);
    return {category: 'FUTURE_INSTANCE', ...(futureType && {primitive_type: futureType})};
  }
  if (state.variable) return {category: 'VARIABLE'};
  if (state.treetable) return {category: 'UI_PRIMITIVE', ui_primitive_type: 'TREETABLE'};
  return state.visuals ? {category: 'ANNOTATION', annotation_type: 'VISUAL'} : null;
}

function findPrimitiveType(state: object): StreamMetadata['primitive_type'] {
  const {pointCloud, features} = state as FeatureState;
  const kind = PRIMITIVE_KINDS.find(name => (state as StreamState)[name]?.length);
  const type = (pointCloud ?? features?.[0])?.type ?? kind?.slice(0, -1);
  return type?.toUpperCase() as StreamMetadata['primitive_type'];
}
