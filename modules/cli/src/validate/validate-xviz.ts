import {XVIZError} from '@xviz-loaders/xviz';
import * as v from 'valibot';
import {isSchemaName, SCHEMAS, type SchemaName} from './schemas/index.js';

/** One way in which a value breaks the protocol's schema. */
export type SchemaFault = {
  code: 'missing-field' | 'unknown-field' | 'bad-value';
  /** Where, as in `data.updates[0].poses["/vehicle_pose"].position`. Empty for the value itself. */
  path: string;
  message: string;
};

/**
 * Checks protocol objects against the XVIZ v2 schemas. A typed array counts as a list of numbers.
 *
 * @example
 * const faults = validateXVIZ({vertices: [[0, 0]]}, 'primitives/polygon');
 * // [{code: 'bad-value', path: 'vertices[0]', message: 'expected 3 numbers, got [0, 0]'}]
 */
export function validateXVIZ(value: unknown, schema: SchemaName = 'envelope'): SchemaFault[] {
  if (!isSchemaName(schema)) throw new XVIZError('bad-option', `there is no schema "${schema}"`);
  const {issues = []} = v.safeParse(SCHEMAS[schema], value);
  return issues.map(issue => {
    const [code, message] = explain(issue);
    return {code, path: formatPath(issue.path?.map(step => step.key) ?? []), message};
  });
}

function explain({type, input, message}: v.BaseIssue<unknown>): [SchemaFault['code'], string] {
  if (type === 'undefined') return ['unknown-field', 'not in the protocol'];
  if (input === undefined) return ['missing-field', 'missing'];
  if (type === 'raw_check') {
    return [message.endsWith('is missing') ? 'missing-field' : 'bad-value', message];
  }
  return ['bad-value', `expected ${message}, got ${describe(input)}`];
}

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value !== 'object' || value === null) return String(value);
  // The GLB reader leaves an error in the place of a pointer that leads nowhere.
  if (value instanceof XVIZError) return `a bad pointer (${value.message})`;
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) return 'an object';
  const list = value as unknown[];
  const odd = list.findIndex(item => typeof item !== typeof list[0]);
  const shown = list.length <= 4 && list.every(item => typeof item !== 'object' || item === null);
  if (shown) return `[${Array.from(list, describe).join(', ')}]`;
  return `a list of ${list.length}${odd < 0 ? '' : ` with ${describe(list[odd])} at ${odd}`}`;
}

function formatPath(keys: unknown[]): string {
  const steps = keys.map(key =>
    typeof key === 'string' && /^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`
  );
  return steps.join('').replace(/^\./, '');
}
