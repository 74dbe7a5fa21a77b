import {isRecord} from '../lib/records.js';
import type {Columns, RoundColumns} from '../types/columns.js';
import type {ObjectStyle, StreamMetadata, StreamStyle, Visual} from '../types/protocol.js';
import type {Diagnostic} from '../types/timeslice.js';
import {
  getDefaults,
  OBJECT_PROPERTIES,
  type Property,
  type ResolvedStyle,
  readProperty
} from './properties.js';
import {type ColumnStyles, toColumn} from './to-column.js';

/** Caches keyed by text from a log start again at this size, so that they cannot grow for ever. */
const MAX_CACHED = 1024;

/** An application's own styles for a stream, from the weakest to the strongest. */
export type StyleOverrides = {
  /** In place of the protocol's defaults. Anything in the log beats it. */
  defaults?: StreamStyle;
  /** On top of the metadata's `stream_style`. */
  stream_style?: StreamStyle;
  /** After the metadata's `style_classes`. */
  style_classes?: readonly {name: string; style: ObjectStyle}[];
  /** Beats everything, even inline styles. */
  forced?: StreamStyle;
};

/** The options of a `StreamStyler`. */
export type StreamStylerOptions = StyleOverrides & {
  /** The stream's name, for diagnostics. */
  stream?: string;
  /** Hears of values that are not valid and so are ignored, once for each property. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
};

type Layer = Partial<ResolvedStyle>;
type Classes = readonly string[] | null | undefined;

/**
 * The styles of one stream. Inline beats class, class beats stream, and stream beats the default.
 * Make one for each stream and keep it: it remembers what it has worked out.
 *
 * @example
 * const styler = new StreamStyler(metadata.streams['/objects']);
 * const {fill_color, height, extruded} = styler.resolve(datum.polygons);
 */
export class StreamStyler {
  /** The style of a primitive that has no class and no inline style. */
  readonly streamStyle: Readonly<ResolvedStyle>;
  readonly #options: StreamStylerOptions;
  readonly #rules: {selector: string[]; style: Layer}[] = [];
  readonly #forced: Layer;
  readonly #byClasses = new Map<string, Layer>();
  readonly #colors = new Map<string, unknown>();
  readonly #reported = new Set<string>();

  /** @param metadata The stream's entry in the metadata. It may be missing or malformed. */
  constructor(metadata?: StreamMetadata | null, options: StreamStylerOptions = {}) {
    this.#options = options;
    this.#forced = this.#read(options.forced);
    for (const rules of [metadata?.style_classes ?? [], options.style_classes ?? []]) {
      for (const rule of Array.isArray(rules) ? rules : [null]) {
        const selector = typeof rule?.name === 'string' && rule.name.match(/\S+/g);
        if (!selector) this.#report('style_classes', 'is not a list of {name, style}');
        else this.#addRule(selector, rule.style);
      }
    }
    const style = {
      ...getDefaults(),
      ...this.#read(options.defaults),
      ...this.#read(metadata?.stream_style),
      ...this.#read(options.stream_style),
      ...this.#matchRules([]),
      ...this.#forced
    };
    const domain = [0, style.point_color_mode === 'DISTANCE_TO_VEHICLE' ? 60 : 3];
    this.streamStyle = {point_color_domain: domain, ...style};
  }

  /**
   * The styles of all primitives in `columns`. A circle's or stadium's own radius beats its style's.
   *
   * @param visuals Annotations. Each adds classes and an inline style to the object with its id.
   */
  resolve(columns: Columns, visuals: readonly Visual[] = []): ColumnStyles {
    const {length, ids, classes, styles, radii} = columns as Columns & Partial<RoundColumns>;
    const annotations = groupById(visuals);
    // Only the properties that some primitive sets get a list.
    const lists = new Map<string, unknown[]>();
    const set = (name: string, index: number, value: unknown): void => {
      let list = lists.get(name);
      if (!list) {
        list = new Array(length).fill(this.streamStyle[name as Property]);
        lists.set(name, list);
      }
      list[index] = value;
    };
    const apply = (layer: Layer, index: number): void => {
      for (const name in layer) set(name, index, layer[name as Property]);
    };
    // Equal classes and inline styles mostly share one object within a message.
    const layers = new Map<unknown, Layer>();
    const applyOnce = <T>(source: T, index: number, read: (source: T) => Layer): void => {
      let layer = layers.get(source);
      if (!layer) {
        layer = read(source);
        layers.set(source, layer);
      }
      apply(layer, index);
    };
    const readClasses = (names: Classes): Layer => this.#getClassStyle(names ?? []);
    const readInline = (style: unknown): Layer => this.#read(style);

    for (let index = 0; index < length; index++) {
      const notes = annotations?.get(ids[index]);
      const added = notes?.flatMap(note => note.style_classes ?? []);
      if (added?.length) apply(readClasses([...(classes[index] ?? []), ...added]), index);
      else if (classes[index]) applyOnce(classes[index], index, readClasses);
      if (styles[index]) applyOnce(styles[index], index, readInline);
      if (radii && radii[index] >= 0) set('radius', index, radii[index]);
      if (notes) for (const note of notes) applyOnce(note.inline_style, index, readInline);
    }

    const result: Record<string, unknown> = {...this.streamStyle};
    for (const name of OBJECT_PROPERTIES) {
      const list = lists.get(name);
      if (list && !(name in this.#forced)) result[name] = toColumn(list);
    }
    return result as ColumnStyles;
  }

  /** The style of one primitive, given its `base`: for a feature, a tooltip or a legend. */
  resolveOne(base?: {classes?: Classes; style?: ObjectStyle | null} | null): ResolvedStyle {
    const own: Layer = {...this.#getClassStyle(base?.classes ?? []), ...this.#read(base?.style)};
    const result: Record<string, unknown> = {...this.streamStyle};
    for (const name of OBJECT_PROPERTIES) {
      result[name] = this.#forced[name] ?? own[name] ?? result[name];
    }
    return result as ResolvedStyle;
  }

  #addRule(selector: string[], style: unknown): void {
    this.#rules.push({selector: selector.filter(name => name !== '*'), style: this.#read(style)});
  }

  #getClassStyle(classes: readonly string[]): Layer {
    return remember(this.#byClasses, JSON.stringify(classes), () => this.#matchRules(classes));
  }

  #matchRules(classes: readonly string[]): Layer {
    const layer: Layer = {};
    for (const {selector, style} of this.#rules) {
      if (selector.every(name => classes.includes(name))) Object.assign(layer, style);
    }
    return layer;
  }

  /** The known and valid properties of a style. */
  #read(style: unknown): Layer {
    const layer: Record<string, unknown> = {};
    if (!isRecord(style)) {
      if (style != null) this.#report('a style', 'is not an object');
      return layer;
    }
    for (const name of Object.keys(style)) {
      const given = style[name];
      if (given == null) continue;
      const value =
        typeof given === 'string' && (name === 'fill_color' || name === 'stroke_color')
          ? remember(this.#colors, given, () => readProperty(name, given))
          : readProperty(name, given);
      if (value === null) this.#report(name, `cannot be ${JSON.stringify(given)?.slice(0, 60)}`);
      else if (value !== undefined) layer[name] = value;
    }
    return layer;
  }

  #report(subject: string, problem: string): void {
    if (this.#reported.has(subject)) return;
    this.#reported.add(subject);
    const {stream, onDiagnostic} = this.#options;
    const message = `${stream ? `${stream}: ` : ''}${subject} ${problem}; ignored`;
    onDiagnostic?.({code: 'bad-style', message, ...(stream && {stream})});
  }
}

function remember<T>(cache: Map<string, T>, key: string, make: () => T): T {
  let value = cache.get(key);
  if (value === undefined) {
    if (cache.size >= MAX_CACHED) cache.clear();
    value = make();
    cache.set(key, value);
  }
  return value;
}

function groupById(visuals: readonly Visual[]): Map<string | null, Visual[]> | null {
  if (visuals.length === 0) return null;
  const groups = new Map<string | null, Visual[]>();
  for (const visual of visuals) {
    // The ids of primitives are text, and an application's own annotations may have numbers.
    const id = visual.base?.object_id;
    if (typeof id !== 'string' && typeof id !== 'number') continue;
    const group = groups.get(String(id));
    if (group) group.push(visual);
    else groups.set(String(id), [visual]);
  }
  return groups;
}
