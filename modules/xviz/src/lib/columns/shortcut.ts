/**
 * The shortcut from bytes to columns. Primitives are most of a message, so the JSON and protobuf
 * readers put clean ones straight into columns, with no objects in between. At anything unusual
 * they give up and hand the stream over as objects, to the one reader that explains faults.
 */
import type {PrimitiveDatum} from '../../types/columns.js';
import type {ColumnsBuilder} from './columns-builder.js';

/** What a format's reader needs to take the shortcut, and to skip what is not wanted. */
export type Shortcut = {
  readonly builder: ColumnsBuilder;
  wantsStream(name: string): boolean;
  wantsTime(timestamp: number, updateType: unknown): boolean;
};

/** Stands in a message where a primitive state was. */
export class ReadyColumns {
  constructor(readonly datum: PrimitiveDatum) {}
}

/** Stands in a message for a primitive state that is read only if it is wanted. */
export class DeferredState {
  constructor(readonly read: () => unknown) {}
}

/** Thrown to give up. One instance serves, because a stack trace would cost more than the retry. */
export const UNUSUAL = new Error('unusual input');
