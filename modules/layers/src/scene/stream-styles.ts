import {_deepEqual as deepEqual} from '@deck.gl/core';
import type {XVIZFrame} from '@xviz-loaders/stream-buffer';
import {
  type Diagnostic,
  type StreamDatum,
  type StreamMetadata,
  StreamStyler,
  type StyleOverrides,
  type Visual
} from '@xviz-loaders/xviz';
import {getOwn, PRIMITIVE_KINDS} from '@xviz-loaders/xviz/internal';
import type {DrawingProps} from '../layer-types.js';

/** The protocol's table says 1, but its pictures and every log so far count on this. */
const DEFAULTS = {stroke_width: 0.1};

/** A styler, with what it was made from. */
export type CachedStyler = {styler: StreamStyler; sources: unknown[]};

/** Keeps `cached` if the styles are equal, as they are when an app writes them out in each render. */
export function getStyler(
  cached: CachedStyler | undefined,
  stream: string,
  metadata: StreamMetadata | undefined,
  styles: DrawingProps['styles'],
  onDiagnostic: (diagnostic: Diagnostic) => void
): CachedStyler {
  const shared: StyleOverrides | undefined = styles?.['*'];
  const own = styles ? getOwn(styles, stream) : undefined;
  const sources = [metadata, shared, own];
  if (cached && deepEqual(cached.sources, sources, -1)) return cached;
  const styler = new StreamStyler(metadata, {
    stream,
    onDiagnostic,
    defaults: {...DEFAULTS, ...shared?.defaults, ...own?.defaults},
    stream_style: {...shared?.stream_style, ...own?.stream_style},
    style_classes: [...(shared?.style_classes ?? []), ...(own?.style_classes ?? [])],
    forced: {...shared?.forced, ...own?.forced}
  });
  return {styler, sources};
}

/** The annotations of a frame, then the app's styles for objects, which so have the last word. */
export class Annotations {
  #own = new Map<string, Visual>();
  #byId = new Map<string, Visual[]>();

  update(frame: XVIZFrame, isShown: (stream: string) => boolean, props: DrawingProps): void {
    const own = new Map<string, Visual>();
    for (const [id, style] of Object.entries(props.objectStyles ?? {})) {
      const old = this.#own.get(id);
      const isSame = old && deepEqual(old.inline_style, style, -1);
      own.set(id, isSame ? old : {base: {object_id: id}, inline_style: style});
    }
    this.#own = own;
    this.#byId = new Map();
    for (const name in frame.streams) {
      const {visuals} = frame.streams[name];
      if (visuals && isShown(name)) for (const visual of visuals) this.#add(visual);
    }
    for (const visual of own.values()) this.#add(visual);
  }

  /** Only those for a stream's own objects, so that the others do not make it draw again. */
  select(datum: StreamDatum): Visual[] {
    if (this.#byId.size === 0) return [];
    const ids = new Set(PRIMITIVE_KINDS.flatMap(kind => datum[kind]?.ids ?? []));
    return [...this.#byId].flatMap(([id, visuals]) => (ids.has(id) ? visuals : []));
  }

  #add(visual: Visual): void {
    const id = String(visual.base?.object_id);
    this.#byId.set(id, [...(this.#byId.get(id) ?? []), visual]);
  }
}
