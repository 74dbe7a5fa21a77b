/** Time series and variables: streams of numbers, strings or booleans. */
import type {NumberList, Scalar, StreamSet, TimeSeriesState, Values} from '@xviz-loaders/xviz';
import {isFloatArray, isTime, TIME} from '../reporter.js';
import {checkId, type StreamContext} from './stream-context.js';

type ValueList = NumberList | readonly string[] | readonly boolean[];
type Variables = NonNullable<StreamSet['variables']>[string]['variables'];

/** Describes one sample of a time series. */
export interface XVIZTimeSeriesBuilder {
  /** Seconds. By default, the message's. */
  timestamp(timestamp: number): this;
  value(value: Scalar): this;
  /** The object that the sample is about. */
  id(id: string | number): this;
}

/** Describes one list of values of a variable stream. */
export interface XVIZVariableBuilder {
  /** All of one type. */
  values(values: ValueList): this;
  /** A time for each value. A variable cannot hold them, so they become `<stream>/timestamps`. */
  timestamps(timestamps: NumberList): this;
  /** The object that the values are about. */
  id(id: string | number): this;
}

const FIELDS = new Map<unknown, keyof Values>(
  Object.entries({FLOAT: 'doubles', INT32: 'int32s', STRING: 'strings', BOOL: 'bools'} as const)
);
const TYPES: Record<keyof Values, [accepts: (value: unknown) => boolean, expected: string]> = {
  doubles: [Number.isFinite, 'a finite number'],
  int32s: [value => typeof value === 'number' && (value | 0) === value, 'a 32-bit integer'],
  strings: [value => typeof value === 'string', 'a string'],
  bools: [value => typeof value === 'boolean', 'true or false']
};

/** The field for some values: as the metadata declares, or else as the first value suggests. */
function chooseField(values: ArrayLike<unknown>, context: StreamContext): keyof Values | null {
  const {name, declared, reporter} = context;
  const type = typeof values[0];
  const field =
    FIELDS.get(declared?.scalar_type?.toUpperCase()) ??
    (type === 'string' ? 'strings' : type === 'boolean' ? 'bools' : 'doubles');
  const [accepts, expected] = TYPES[field];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (!reporter.expect(accepts(value), name, 'a value', expected, value)) return null;
  }
  return field;
}

/** What a sample and a variable have in common. */
abstract class ValueBuilder {
  readonly context: StreamContext;
  objectId: string | undefined;
  /** Undefined until values are given, and null when they were refused. */
  field: keyof Values | null | undefined;

  constructor(context: StreamContext) {
    this.context = context;
  }

  id(id: string | number): this {
    this.objectId = checkId(id, this.context);
    return this;
  }

  protected accept(call: string, values: ArrayLike<unknown>): boolean {
    const {name, reporter} = this.context;
    if (this.field === undefined) {
      this.field = null;
      this.field = chooseField(values, this.context);
      return true;
    }
    reporter.error(name, `${call}() was called twice; start a new chain for each`);
    return false;
  }
}

export class SampleBuilder extends ValueBuilder implements XVIZTimeSeriesBuilder {
  time: number | undefined;
  sample: Scalar = 0;

  timestamp(timestamp: number): this {
    const {name, reporter} = this.context;
    if (reporter.expect(isTime(timestamp), name, 'a timestamp', TIME, timestamp)) {
      this.time = timestamp;
    }
    return this;
  }

  value(value: Scalar): this {
    if (this.accept('value', [value])) this.sample = value;
    return this;
  }
}

export class VariableBuilder extends ValueBuilder implements XVIZVariableBuilder {
  list: ValueList = [];
  times: NumberList | undefined;

  values(values: ValueList): this {
    const {name, reporter} = this.context;
    if (!reporter.expect(isList(values), name, 'values', 'an array', values)) this.field ??= null;
    else if (this.accept('values', values)) this.list = values;
    return this;
  }

  timestamps(timestamps: NumberList): this {
    const {name, reporter} = this.context;
    const ok = isList(timestamps) && timestamps.every(Number.isFinite);
    if (reporter.expect(ok, name, 'timestamps', 'numbers', timestamps)) this.times = timestamps;
    return this;
  }
}

const isList = (value: unknown): boolean => Array.isArray(value) || isFloatArray(value);

/** Samples of one time, object and type share an entry. */
export function finishTimeSeries(samples: SampleBuilder[], messageTime: number): TimeSeriesState[] {
  const groups = new Map<string, {entry: TimeSeriesState; values: Scalar[]; names: Set<string>}>();
  let group: ReturnType<typeof groups.get>;
  for (const {context, field, objectId, sample, time: timestamp = messageTime} of samples) {
    const {name, reporter} = context;
    if (field === undefined) reporter.error(name, 'a time series sample has no value()');
    if (!field) continue;
    // Most samples belong with the one before, and a key with a number in it is slow to make.
    const last = group?.entry;
    if (
      !group ||
      last?.timestamp !== timestamp ||
      last.object_id !== objectId ||
      !last.values[field]
    ) {
      const key = `${timestamp} ${field} ${objectId ?? ''}`;
      group = groups.get(key);
      if (!group) {
        const values: Scalar[] = [];
        const entry: TimeSeriesState = {timestamp, streams: [], values: {[field]: values}};
        if (objectId !== undefined) entry.object_id = objectId;
        group = {entry, values, names: new Set()};
        groups.set(key, group);
      }
    }
    if (group.names.has(name)) {
      reporter.error(name, `there are two samples at ${timestamp}; give each an id()`);
      continue;
    }
    group.names.add(name);
    group.entry.streams.push(name);
    group.values.push(sample);
  }
  return Array.from(groups.values(), ({entry}) => entry).sort((a, b) => a.timestamp - b.timestamp);
}

export function finishVariables(builders: VariableBuilder[]): Map<string, Variables> {
  const streams = new Map<string, Map<string | undefined, Variables[number]>>();
  for (const {context, field, objectId, list, times} of builders) {
    const {name, reporter} = context;
    const add = (stream: string, values: Values): void => {
      const variables = streams.get(stream) ?? new Map();
      streams.set(stream, variables);
      if (variables.has(objectId)) reporter.error(stream, 'two lists of values need different ids');
      else variables.set(objectId, objectId ? {base: {object_id: objectId}, values} : {values});
    };
    if (field === undefined) reporter.error(name, 'a variable has no values()');
    if (!field) continue;
    add(name, {[field]: list});
    if (times?.length === list.length) add(`${name}/timestamps`, {doubles: times});
    else if (times) reporter.error(name, `${list.length} values have ${times.length} timestamps`);
  }
  return new Map(Array.from(streams, ([name, variables]) => [name, [...variables.values()]]));
}
