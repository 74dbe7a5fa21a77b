import {randomBytes} from 'node:crypto';
import {join} from 'node:path';

export const DRAFT_PREFIX = '.xviz-partial-';

/** A new hidden name in a folder, for an output that is not yet whole. */
export const getDraftPath = (folder: string): string =>
  join(folder, DRAFT_PREFIX + randomBytes(4).toString('hex'));
