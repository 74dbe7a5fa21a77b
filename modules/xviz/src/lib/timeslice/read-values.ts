/** Time series and variables. */
import type {ScalarType} from '../../types/protocol.js';
import type {Scalar, TimeSeriesSample, Timeslice, Variable} from '../../types/timeslice.js';
import {getOwn, setOwn} from '../records.js';
import type {DecodeContext} from './decode-context.js';
import {expectList, expectNumber, expectRecord, expectText, Fault, wrongValue} from './fault.js';

const VALUE_TYPES: [field: string, type: ScalarType, typeOf: string][] = [
  ['doubles', 'FLOAT', 'number'],
  ['int32s', 'INT32', 'number'],
  ['bools', 'BOOL', 'boolean'],
  ['strings', 'STRING', 'string']
];
const VALUE_FIELDS = VALUE_TYPES.map(([field]) => field);
const SERIES_FIELDS = ['timestamp', 'object_id', 'streams', 'values'];

export function readTimeSeries(value: unknown, slice: Timeslice, context: DecodeContext): void {
  const entries = expectList('time_series', value);
  for (let index = 0; index < entries.length; index++) {
    const place = `time series ${index}`;
    context.attempt('bad-time-series', place, 'its samples skipped', () =>
      readSamples(entries[index], slice, context, place)
    );
    context.stream = undefined;
  }
}

function readSamples(value: unknown, slice: Timeslice, context: DecodeContext, place: string) {
  const entry = expectRecord('it', value);
  context.checkKeys(entry, SERIES_FIELDS, place);
  const names = expectList('streams', entry.streams);
  if (typeof names[0] === 'string') context.stream = names[0];
  const time = expectNumber('timestamp', entry.timestamp ?? slice.timestamp);
  const id = entry.object_id == null ? '' : expectText('object_id', entry.object_id);
  const {values, typeOf} = readValues(entry.values, context, place);
  if (names.length !== values.length) {
    throw new Fault(`streams has ${names.length} entries and values has ${values.length}`);
  }

  for (let i = 0; i < names.length; i++) {
    const name = expectText('a stream name', names[i]);
    if (!context.wantsStream(name)) continue;
    const variable = values[i] as Scalar;
    if (typeof variable !== typeOf) {
      context.stream = name;
      const {message} = wrongValue('the value', variable, `a ${typeOf}`);
      context.report('bad-time-series', place, `${message}; sample skipped`);
      continue;
    }
    const sample: TimeSeriesSample = id ? {time, variable, id} : {time, variable};
    const samples = getOwn(slice.streams, name);
    if (Array.isArray(samples)) {
      samples.push(sample);
    } else if (samples) {
      context.stream = name;
      context.report('bad-time-series', place, 'the stream holds other data too; sample skipped');
    } else {
      setOwn(slice.streams, name, [sample]);
    }
  }
}

export function readVariables(value: unknown, context: DecodeContext): Variable[] {
  const entries = expectList('variables', expectRecord('it', value).variables ?? []);
  const variables: Variable[] = [];
  for (let index = 0; index < entries.length; index++) {
    const place = `variable ${index}`;
    context.attempt('bad-variable', place, 'variable skipped', () => {
      const entry = expectRecord('it', entries[index]);
      const {type, values, typeOf} = readValues(entry.values, context, place);
      const list = Array.from(values);
      const bad = list.findIndex(item => typeof item !== typeOf);
      if (bad >= 0) throw wrongValue(`value ${bad}`, list[bad], `a ${typeOf}`);
      const id = expectText('object_id', expectRecord('base', entry.base ?? {}).object_id ?? '');
      variables.push({type, values: list as Scalar[], ...(id && {id})});
    });
  }
  return variables;
}

function readValues(value: unknown, context: DecodeContext, place: string) {
  const fields = expectRecord('values', value);
  context.checkKeys(fields, VALUE_FIELDS, place);
  const given = VALUE_TYPES.filter(([field]) => fields[field] != null);
  // Writers that print defaults put empty lists beside the real one.
  const filled = given.filter(([field]) => expectList(field, fields[field]).length > 0);
  if (filled.length > 1) throw new Fault(`values has both ${filled[0][0]} and ${filled[1][0]}`);
  const [field, type, typeOf] = filled[0] ?? given[0] ?? VALUE_TYPES[0];
  return {type, typeOf, values: expectList(field, fields[field] ?? [])};
}
