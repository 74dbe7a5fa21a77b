import type {StreamMetadata} from '@xviz-loaders/xviz';
import {isName, type Reporter} from '../reporter.js';

/** What the builder of one stream knows of its surroundings. */
export type StreamContext = {
  name: string;
  declared: StreamMetadata | undefined;
  reporter: Reporter;
};

/** Object ids are strings in the protocol, and often numbers in a converter's input. */
export function checkId(id: unknown, {name, reporter}: StreamContext): string | undefined {
  const ok = isName(id) || Number.isFinite(id);
  return reporter.expect(ok, name, 'an id', 'a string or a number', id) ? String(id) : undefined;
}
