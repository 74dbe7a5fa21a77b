import type {CustomEnvelope} from '../../types/protocol.js';
import type {Diagnostic, Timeslice} from '../../types/timeslice.js';
import type {Limits} from '../limits.js';
import type {UnknownRecord} from '../records.js';
import {DecodeContext, type Selection} from '../timeslice/decode-context.js';
import {readStateUpdate} from '../timeslice/read-state-update.js';
import {describeError, XVIZError} from '../xviz-error.js';
import {readEnvelope} from './read-envelope.js';

/** Plain data, because it goes to workers. */
export type DecodeOptions = {limits: Limits; selection: Selection};

/** What one message came to. Plain data, because it comes back from workers. */
export type Decoded =
  | {kind: 'timeslices'; timeslices: Timeslice[]; diagnostics: Diagnostic[]}
  | {kind: 'envelope'; envelope: CustomEnvelope}
  | {kind: 'failure'; code: string; message: string};

/** Decodes one message in the 'binary' shape. It has no state, and it does not throw. */
export function decodeMessage(message: unknown, {limits, selection}: DecodeOptions): Decoded {
  try {
    const context = new DecodeContext(selection);
    const envelope = readEnvelope(message, limits, context);
    if (envelope.type !== 'xviz/state_update') return {kind: 'envelope', envelope};
    const timeslices = readStateUpdate(envelope.data as UnknownRecord, context);
    return {kind: 'timeslices', timeslices, diagnostics: context.diagnostics};
  } catch (error) {
    const code = error instanceof XVIZError ? error.code : 'internal';
    return {kind: 'failure', code, message: describeError(error)};
  }
}
