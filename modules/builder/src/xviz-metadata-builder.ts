import {Matrix4} from '@math.gl/core';
import type {
  NumberList,
  ObjectStyle,
  StreamMetadata,
  StreamStyle,
  UIElement,
  XVIZMetadata
} from '@xviz-loaders/xviz';
import {mapValues, setOwn} from '@xviz-loaders/xviz/internal';
import {checkStyle} from './check-style.js';
import {
  CATEGORIES,
  COORDINATES,
  type Declaration,
  finishDeclaration
} from './metadata/stream-declaration.js';
import {isName, isTime, Reporter, TIME, type ValidationOptions} from './reporter.js';

type AnyCase<Name extends string | undefined> = NonNullable<Name> | Lowercase<NonNullable<Name>>;
type StreamType =
  | StreamMetadata['primitive_type' | 'scalar_type' | 'ui_primitive_type' | 'annotation_type']
  | 'INTEGER'
  | 'BOOLEAN'
  | 'DOUBLE';

/**
 * Makes a log's metadata. The calls after `stream` describe that stream.
 *
 * @example
 * const metadata = new XVIZMetadataBuilder()
 *   .stream('/vehicle_pose').category('pose')
 *   .stream('/objects').category('primitive').type('circle').streamStyle({fill_color: '#fc0'})
 *   .getMetadata();
 */
export class XVIZMetadataBuilder {
  readonly #reporter: Reporter;
  readonly #streams = new Map<string, Declaration>();
  readonly #times: {start_time?: number; end_time?: number} = {};
  #logInfo: Record<string, unknown> = {};
  #ui: {getUI(): Record<string, UIElement>} | null = null;
  #name = 'metadata';
  #current: Declaration | null = null;

  constructor(options: ValidationOptions = {}) {
    this.#reporter = new Reporter(options);
  }

  /** The log's first timestamp, in seconds. */
  startTime(time: number): this {
    return this.#setTime('start_time', time);
  }

  /** The log's last timestamp, in seconds. */
  endTime(time: number): this {
    return this.#setTime('end_time', time);
  }

  /** Adds fields to `log_info`. They do not replace `startTime` and `endTime`. */
  logInfo(fields: Record<string, unknown>): this {
    this.#logInfo = {...this.#logInfo, ...fields};
    return this;
  }

  /** The panels of an `XVIZUIBuilder`, as they are when `getMetadata` is called. */
  ui(builder: {getUI(): Record<string, UIElement>}): this {
    const ok = typeof builder?.getUI === 'function';
    if (this.#reporter.expect(ok, 'metadata', 'ui', 'an XVIZUIBuilder', builder)) {
      this.#ui = builder;
    }
    return this;
  }

  /** Declares a stream, or goes on describing one that is declared. */
  stream(streamId: string): this {
    this.#name = streamId;
    this.#current = this.#streams.get(streamId) ?? {};
    if (this.#reporter.expect(isName(streamId), 'metadata', 'a stream', 'a string', streamId)) {
      this.#streams.set(streamId, this.#current);
    }
    return this;
  }

  category(category: AnyCase<StreamMetadata['category']>): this {
    return this.#setChoice('category', category, CATEGORIES);
  }

  /** The kind of primitive or of value, whichever the category calls for. */
  type(type: AnyCase<StreamType>): this {
    return this.#setText('type', 'type', type);
  }

  /** Such as `m/s`. */
  unit(unit: string): this {
    return this.#setText('unit', 'units', unit);
  }

  /** Where the data comes from. */
  source(source: string): this {
    return this.#setText('source', 'source', source);
  }

  coordinate(coordinate: AnyCase<StreamMetadata['coordinate']>): this {
    return this.#setChoice('coordinate', coordinate, COORDINATES);
  }

  /** The name of the viewer's function that places a stream with `DYNAMIC` coordinates. */
  transformCallback(name: string): this {
    return this.#setText('transformCallback', 'transform_callback', name);
  }

  /** Moves the stream within its coordinates, by a column-major 4x4 matrix. */
  transformMatrix(matrix: NumberList): this {
    const values = Array.from(matrix ?? []);
    const ok = values.length === 16 && values.every(Number.isFinite);
    if (!this.#expect(ok, 'a transform', '16 numbers', matrix)) return this;
    const stream = this.#getStream('transformMatrix');
    if (!stream.transform) stream.transform = values;
    else this.#reporter.error(this.#name, 'a stream takes one pose() or one transformMatrix()');
    return this;
  }

  /** Moves the stream as `transformMatrix` does, given a sensor's place in metres and radians. */
  pose(
    {x = 0, y = 0, z = 0}: {x?: number; y?: number; z?: number} = {},
    {roll = 0, pitch = 0, yaw = 0}: {roll?: number; pitch?: number; yaw?: number} = {}
  ): this {
    this.#getStream('pose');
    const bad = [x, y, z, roll, pitch, yaw].filter(value => !Number.isFinite(value));
    if (!this.#expect(bad.length === 0, 'each part of a pose', 'a number', bad[0])) return this;
    const matrix = new Matrix4().translate([x, y, z]).rotateZ(yaw).rotateY(pitch).rotateX(roll);
    return this.transformMatrix(matrix);
  }

  /** The default style of the stream's primitives. `wireframe` is an older name of `stroked`. */
  streamStyle(style: StreamStyle & {wireframe?: boolean}): this {
    const stream = this.#getStream('streamStyle');
    const renamed =
      style?.wireframe === undefined
        ? style
        : {stroked: style.wireframe, ...style, wireframe: undefined};
    const checked = checkStyle(renamed, 'stream', this.#name, this.#reporter);
    if (checked) stream.stream_style = checked;
    return this;
  }

  /** A style that primitives take through `classes`. Of two classes, the later declared wins. */
  styleClass(name: string, style: ObjectStyle): this {
    const stream = this.#getStream('styleClass');
    if (!this.#expect(isName(name), "a class's name", 'a string', name)) return this;
    const checked = checkStyle(style, 'object', this.#name, this.#reporter);
    if (checked) stream.style_classes = [...(stream.style_classes ?? []), {name, style: checked}];
    return this;
  }

  /** The metadata, without an envelope. */
  getMetadata(): XVIZMetadata {
    const metadata: XVIZMetadata = {version: '2.0.0', streams: {}};
    for (const [name, declaration] of this.#streams) {
      const stream = finishDeclaration(name, declaration, this.#reporter);
      if (stream) setOwn(metadata.streams, name, stream);
    }
    const {start_time: start = 0, end_time: end = start} = this.#times;
    this.#reporter.expect(end >= start, 'metadata', 'the end time', `${start} or later`, end);
    const logInfo = {...this.#logInfo, ...this.#times};
    if (Object.keys(logInfo).length > 0) metadata.log_info = logInfo;
    if (this.#ui) {
      metadata.ui_config = mapValues(this.#ui.getUI(), (config, name) => ({name, config}));
    }
    return metadata;
  }

  #setTime(field: 'start_time' | 'end_time', time: number): this {
    if (this.#reporter.expect(isTime(time), 'metadata', field, TIME, time)) {
      this.#times[field] = time;
    }
    return this;
  }

  #setText(call: string, field: string, text: string): this {
    const stream = this.#getStream(call);
    if (this.#expect(typeof text === 'string', call, 'a string', text)) stream[field] = text;
    return this;
  }

  #setChoice(field: string, given: string, choices: string[]): this {
    const choice = String(given).toUpperCase();
    const ok = this.#expect(choices.includes(choice), field, `one of ${choices.join(', ')}`, given);
    return ok ? this.#setText(field, field, choice) : this;
  }

  #getStream(call: string): Declaration {
    if (!this.#current) this.#reporter.error('metadata', `${call}() must follow stream()`);
    return this.#current ?? {};
  }

  #expect(ok: boolean, what: string, expected: string, value: unknown): boolean {
    return this.#reporter.expect(ok, this.#name, what, expected, value);
  }
}
