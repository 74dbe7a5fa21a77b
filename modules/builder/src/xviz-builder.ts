import type {StateUpdate, StreamMetadata, StreamSet, XVIZMetadata} from '@xviz-loaders/xviz';
import {getOwn, setOwn} from '@xviz-loaders/xviz/internal';
import {PoseBuilder, type XVIZPoseBuilder} from './message/pose-builder.js';
import {PrimitiveBuilder} from './message/primitive-builder.js';
import type {XVIZPrimitiveBuilder} from './message/primitive-chain.js';
import type {StreamContext} from './message/stream-context.js';
import {TableBuilder, type XVIZUIPrimitiveBuilder} from './message/table-builder.js';
import {
  finishTimeSeries,
  finishVariables,
  SampleBuilder,
  VariableBuilder,
  type XVIZTimeSeriesBuilder,
  type XVIZVariableBuilder
} from './message/value-builders.js';
import {isName, isTime, Reporter, TIME, type ValidationOptions} from './reporter.js';

/** Options of `XVIZBuilder`. */
export type XVIZBuilderOptions = ValidationOptions & {
  /** The log's metadata. Calls are checked against the streams that it declares. */
  metadata?: Partial<XVIZMetadata> | null;
  /** Streams to leave out of the message. */
  disableStreams?: readonly string[];
};

type Category = NonNullable<StreamMetadata['category']>;

const VEHICLE_POSE = '/vehicle_pose';

/**
 * Makes one state update. Use a new builder for each message.
 *
 * @example
 * const builder = new XVIZBuilder({metadata});
 * builder.pose().timestamp(12.5).position(3, 0, 0);
 * builder.primitive('/objects').circle([8, 2, 0], 0.5).id('cone-1');
 * const message = builder.getMessage();
 */
export class XVIZBuilder {
  readonly #reporter: Reporter;
  readonly #declared: XVIZMetadata['streams'] | undefined;
  readonly #disabled: ReadonlySet<string>;
  readonly #streams = new Map<string, StreamContext & {category: Category; wanted: boolean}>();
  readonly #poses = new Map<string, PoseBuilder>();
  readonly #links = new Map<string, string>();
  readonly #primitives = new Map<string, PrimitiveBuilder>();
  readonly #futures = new Map<string, Map<number, PrimitiveBuilder>>();
  readonly #tables = new Map<string, TableBuilder>();
  readonly #samples: SampleBuilder[] = [];
  readonly #variables: VariableBuilder[] = [];
  readonly #empty = new Set<string>();
  #updateType: StateUpdate['update_type'] = 'INCREMENTAL';
  #timestamp: number | undefined;

  constructor(options: XVIZBuilderOptions = {}) {
    this.#reporter = new Reporter(options);
    this.#declared = options.metadata?.streams;
    this.#disabled = new Set(options.disableStreams);
  }

  /** The message's time in seconds. By default, that of `/vehicle_pose` or else of any pose. */
  timestamp(timestamp: number): this {
    if (this.#reporter.expect(isTime(timestamp), 'message', 'a timestamp', TIME, timestamp)) {
      this.#timestamp = timestamp;
    }
    return this;
  }

  /** Makes the streams stay until they are replaced, as a map does. */
  persistent(): this {
    this.#updateType = 'PERSISTENT';
    return this;
  }

  /** Makes the message the whole state: it clears the streams it leaves out, bar persistent ones. */
  complete(): this {
    this.#updateType = 'COMPLETE_STATE';
    return this;
  }

  /** Marks a stream as empty, so that its last value is not shown any longer. */
  noData(streamId: string): this {
    if (this.#checkName(streamId) && !this.#disabled.has(streamId)) this.#empty.add(streamId);
    return this;
  }

  /** Places the stream or pose `child` in the frame of the pose `parent`. */
  link(parent: string, child: string): this {
    if (!this.#checkName(parent) || !this.#checkName(child)) return this;
    if (parent === child) this.#reporter.error(child, 'a stream cannot be linked to itself');
    else if (!this.#disabled.has(child)) this.#links.set(child, parent);
    return this;
  }

  pose(streamId = VEHICLE_POSE): XVIZPoseBuilder {
    return obtain(this.#poses, streamId, () => new PoseBuilder(this.#open(streamId, 'POSE')));
  }

  primitive(streamId: string): XVIZPrimitiveBuilder {
    return this.#primitive(streamId);
  }

  /** The older name of `primitive`. */
  stream(streamId: string): XVIZPrimitiveBuilder {
    return this.#primitive(streamId);
  }

  /** Primitives as they are predicted to be at `timestamp`. */
  futureInstance(streamId: string, timestamp: number): XVIZPrimitiveBuilder {
    return this.#future(streamId, timestamp);
  }

  timeSeries(streamId: string): XVIZTimeSeriesBuilder {
    const builder = new SampleBuilder(this.#open(streamId, 'TIME_SERIES'));
    if (this.#isWanted(streamId, 'TIME_SERIES')) this.#samples.push(builder);
    return builder;
  }

  variable(streamId: string): XVIZVariableBuilder {
    const builder = new VariableBuilder(this.#open(streamId, 'VARIABLE'));
    if (this.#isWanted(streamId, 'VARIABLE')) this.#variables.push(builder);
    return builder;
  }

  uiPrimitive(streamId: string): XVIZUIPrimitiveBuilder {
    const create = (): TableBuilder => new TableBuilder(this.#open(streamId, 'UI_PRIMITIVE'));
    return obtain(this.#tables, streamId, create);
  }

  /** The state update, without an envelope. It shares the arrays that were passed in. */
  getMessage(): StateUpdate {
    const timestamp = this.#findTimestamp();
    const series = finishTimeSeries(this.#samples, timestamp);
    const sections: Omit<StreamSet, 'timestamp'> = {
      poses: this.#collect(this.#poses, 'POSE', ({pose}) => ({timestamp, ...pose})),
      primitives: this.#collect(this.#primitives, 'PRIMITIVE', builder => builder.finish()),
      future_instances: this.#collect(this.#futures, 'FUTURE_INSTANCE', steps => {
        const sorted = [...steps].sort(([a], [b]) => a - b);
        if (sorted.length === 0) return null;
        const primitives = sorted.map(([, builder]) => builder.finish());
        return {timestamps: sorted.map(([time]) => time), primitives};
      }),
      variables: this.#collect(finishVariables(this.#variables), null, variables => ({variables})),
      time_series: series.length > 0 ? series : undefined,
      ui_primitives: this.#collect(this.#tables, 'UI_PRIMITIVE', builder => {
        const treetable = builder.finish();
        return treetable && {treetable};
      })
    };
    const filled = Object.entries(sections).filter(([, section]) => section);
    // The schema wants at least one section of data, even if it is empty.
    const data = filled.length > 0 ? Object.fromEntries(filled) : {primitives: {}};
    const update: StreamSet = {timestamp, ...data};
    const links = this.#collect(this.#links, null, parent => ({target_pose: parent}));
    if (links) update.links = links;
    if (this.#empty.size > 0) update.no_data_streams = [...this.#empty];
    return {update_type: this.#updateType, updates: [update]};
  }

  /** The older name of `getMessage`. */
  getFrame(): StateUpdate {
    return this.getMessage();
  }

  readonly #primitive = (streamId: string): PrimitiveBuilder => {
    let builder = this.#primitives.get(streamId);
    if (!builder) {
      builder = new PrimitiveBuilder(this.#open(streamId, 'PRIMITIVE'), this.#primitive);
      this.#primitives.set(streamId, builder);
    }
    return builder.restart();
  };

  #future(streamId: string, time: number): PrimitiveBuilder {
    const context = this.#open(streamId, 'FUTURE_INSTANCE');
    const create = (): PrimitiveBuilder =>
      new PrimitiveBuilder(context, other => this.#future(other, time));
    if (!this.#reporter.expect(isTime(time), streamId, "a future's time", TIME, time)) {
      return create();
    }
    const steps = obtain(this.#futures, streamId, () => new Map<number, PrimitiveBuilder>());
    return obtain(steps, time, create).restart();
  }

  /** Checks a stream at its first use, and that later uses agree. */
  #open(name: string, category: Category): StreamContext {
    const reporter = this.#reporter;
    const stream = obtain(this.#streams, name, () => {
      const wanted = this.#checkName(name) && !this.#disabled.has(name);
      const declared = getOwn(this.#declared, name);
      if (wanted && this.#declared && !declared && category !== 'POSE') {
        reporter.warn(name, 'the metadata does not declare this stream');
      }
      const expected = (declared?.category?.toUpperCase() as Category | undefined) ?? category;
      return {name, declared, reporter, category: expected, wanted};
    });
    if (stream.category !== category) {
      reporter.error(name, `the stream is ${stream.category}, and cannot take ${category} data`);
    }
    return stream;
  }

  #isWanted(name: string, category: Category): boolean {
    const stream = this.#streams.get(name);
    return stream?.wanted === true && stream.category === category;
  }

  #checkName(name: unknown): boolean {
    return this.#reporter.expect(isName(name), 'message', "a stream's name", 'a string', name);
  }

  #findTimestamp(): number {
    const timestamp =
      this.#timestamp ??
      this.#poses.get(VEHICLE_POSE)?.pose.timestamp ??
      [...this.#poses.values()].find(({pose}) => pose.timestamp !== undefined)?.pose.timestamp;
    if (timestamp === undefined) {
      const streams = [...this.#streams.keys()].slice(0, 3).join(', ') || 'message';
      this.#reporter.error(streams, 'there is no time; call timestamp() on the builder or a pose');
    }
    return timestamp ?? 0;
  }

  #collect<Part, Result>(
    parts: Map<string, Part>,
    category: Category | null,
    finish: (part: Part) => Result | null
  ): Record<string, Result> | undefined {
    let section: Record<string, Result> | undefined;
    for (const [name, part] of parts) {
      const result = !category || this.#isWanted(name, category) ? finish(part) : null;
      if (result === null) continue;
      section ??= {};
      setOwn(section, name, result);
    }
    return section;
  }
}

function obtain<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) {
    value = create();
    map.set(key, value);
  }
  return value;
}
