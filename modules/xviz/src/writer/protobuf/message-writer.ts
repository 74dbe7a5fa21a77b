import type {Field, MessageType, ScalarName} from '../../lib/protobuf/schema.js';
import {getOwn, isRecord, type UnknownRecord} from '../../lib/records.js';
import {expectList, expectNumber, expectRecord, Fault} from '../../lib/timeslice/fault.js';
import {getSetTime} from '../../lib/timeslice/read-state-update.js';
import {NAMED_SECTIONS} from '../../lib/timeslice/read-stream-set.js';
import type {XVIZMetadata} from '../../types/protocol.js';
import {cleanPose} from '../clean-forms.js';
import type {EncodeContext} from '../encode-context.js';
import {fitTreeTable} from './fit-values.js';
import {type ValueType, ValueWriter} from './value-writer.js';
import {VertexWriter} from './vertex-writer.js';
import type {WireWriter} from './wire-writer.js';
import {writeStruct} from './write-struct.js';

/** The lists of floats that are many vertices, and those that are one. */
const VERTICES = ['vertices', 'points'];
const VERTEX = ['center', 'position', 'start', 'end'];

type Step = Field & {
  number: number;
  kind: 'message' | 'struct' | 'vertices' | 'vertex' | 'value';
  /** For a message. */
  plan: Plan;
};
/** A message's fields, in the order of their numbers, which the reader's fast path counts on. */
type Plan = {steps: Step[]; names: Set<string>};

const NO_PLAN: Plan = {steps: [], names: new Set()};
const plans = new WeakMap<MessageType, Plan>();

function getPlan(type: MessageType): Plan {
  let plan = plans.get(type);
  if (!plan) {
    const steps = (Object.entries(type) as [string, Field][]).map(([number, field]) => {
      const kind = getKind(field);
      const inner = kind === 'message' ? getPlan(field.type as MessageType) : NO_PLAN;
      return {...field, number: Number(number), kind, plan: inner};
    });
    plan = {steps, names: new Set(steps.map(step => step.name))};
    plans.set(type, plan);
  }
  return plan;
}

function getKind({name, type}: Field): Step['kind'] {
  if (type === 'float' && VERTICES.includes(name)) return 'vertices';
  if (type === 'float' && VERTEX.includes(name)) return 'vertex';
  return type === 'struct' ? 'struct' : isRecord(type) ? 'message' : 'value';
}

/** Plain objects into protobuf, by the tables in `schema.ts`. A bad part is skipped, and told. */
export class MessageWriter {
  readonly #wire: WireWriter;
  readonly #context: EncodeContext;
  readonly #metadata: XVIZMetadata | null | undefined;
  readonly #values: ValueWriter;
  readonly #vertices: VertexWriter;

  constructor(wire: WireWriter, context: EncodeContext, metadata?: XVIZMetadata | null) {
    this.#wire = wire;
    this.#context = context;
    this.#metadata = metadata;
    this.#values = new ValueWriter(wire, context);
    this.#vertices = new VertexWriter(wire);
  }

  write(number: number, type: MessageType, name: string, message: unknown): void {
    this.#writeMessage(number, getPlan(type), name, message);
  }

  #writeMessage(number: number, {steps, names}: Plan, name: string, value: unknown): void {
    const message = expectRecord(name, this.#fit(name, value));
    this.#wire.begin(number);
    for (const step of steps) {
      const field = message[step.name];
      if (field != null) this.#writeField(step, field);
    }
    this.#wire.end();
    for (const key in message) {
      if (names.has(key) || message[key] == null) continue;
      const words = `protobuf has no field for ${JSON.stringify(key)} in ${name}; left out`;
      this.#context.report('lossy-field', words);
    }
  }

  #fit(name: string, value: unknown): unknown {
    if (name === 'poses') return cleanPose(value);
    if (name === 'treetable') return fitTreeTable(value, this.#context);
    if (name !== 'updates' || !isRecord(value)) return value;
    // Protobuf would read a missing timestamp as 0.
    this.#context.timestamp = undefined;
    this.#context.timestamp = expectNumber('timestamp', getSetTime(value));
    return {...value, timestamp: this.#context.timestamp};
  }

  #writeField(step: Step, value: unknown): void {
    const {number, name, type, rule, kind} = step;
    if (rule === 'map') {
      this.#writeMap(step, expectRecord(name, value));
    } else if (kind === 'message') {
      if (rule === 'list') this.#writeMessages(step, expectList(name, value));
      else this.#writeMessage(number, step.plan, name, value);
    } else if (kind === 'value') {
      if (rule === 'list') this.#values.writeList(number, name, type as ScalarName, value);
      else this.#values.writeOne(number, name, type as ValueType, value);
    } else if (kind === 'struct') {
      writeStruct(this.#wire, number, expectRecord(name, value));
    } else {
      this.#vertices.write(number, name, value, kind === 'vertex');
    }
  }

  #writeMessages({number, name, plan}: Step, list: ArrayLike<unknown>): void {
    const {depth} = this.#wire;
    for (let index = 0; index < list.length; index++) {
      try {
        this.#writeMessage(number, plan, name, list[index]);
      } catch (error) {
        this.#skip(error, depth, `${name}[${index}]`);
        // Futures are paired with their timestamps by place, so a bad one leaves its place empty.
        if (name === 'primitives') this.#writeMessage(number, plan, name, {});
      }
    }
  }

  #writeMap({number, name, type, kind, plan}: Step, map: UnknownRecord): void {
    const [wire, context] = [this.#wire, this.#context];
    const {depth} = wire;
    const isStreams = name === 'streams' || NAMED_SECTIONS.includes(name);
    for (const key of Object.keys(map)) {
      if (map[key] === undefined) continue;
      if (isStreams) context.stream = key;
      try {
        wire.begin(number);
        wire.string(1, key);
        if (kind === 'message') this.#writeMessage(2, plan, name, map[key]);
        else this.#values.writeOne(2, name, type as ValueType, map[key]);
        wire.end();
      } catch (error) {
        this.#skip(error, depth, isStreams ? 'the stream' : `${name}[${JSON.stringify(key)}]`);
      }
      const loss = this.#vertices.takeLoss(getOwn(this.#metadata?.streams, key));
      if (loss) context.report('lossy-precision', `protobuf has only 32-bit floats; ${loss}`);
      context.stream = undefined;
    }
  }

  #skip(error: unknown, depth: number, what: string): void {
    if (!(error instanceof Fault)) throw error;
    this.#wire.abandon(depth);
    this.#context.report('bad-value', `${error.message}; ${what} skipped`);
  }
}
