/** A GLB's accessors and buffer views, which in real logs are over half of its JSON. */
import {UNUSUAL} from '../columns/shortcut.js';
import {
  CLOSE_LIST,
  CLOSE_OBJECT,
  type JSONScanner,
  key,
  literal,
  OPEN_LIST,
  OPEN_OBJECT
} from '../json/json-scanner.js';
import type {Accessor, BufferView} from './binary-chunk.js';

const [BUFFER, OFFSET, LENGTH] = ['buffer', 'byteOffset', 'byteLength'].map(key);
const [VIEW, TYPE, COMPONENT, COUNT] = ['bufferView', 'type', 'componentType', 'count'].map(key);
const VEC3 = literal('"VEC3"');

/** Fields that do not change where the numbers are. */
const IGNORED = ['name', 'target', 'min', 'max', 'normalized'];
const FIELD_DEPTH = 3;

export function scanBufferViews(scanner: JSONScanner): BufferView[] {
  const views: BufferView[] = [];
  for (let item = scanner.open(OPEN_LIST); item; item = scanner.next(CLOSE_LIST)) {
    const view = {buffer: 0, byteOffset: 0, byteLength: -1};
    for (let more = scanner.open(OPEN_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      if (scanner.take(BUFFER)) view.buffer = scanner.count();
      else if (scanner.take(OFFSET)) view.byteOffset = scanner.count();
      else if (scanner.take(LENGTH)) view.byteLength = scanner.count();
      else skipField(scanner);
    }
    views.push(view);
  }
  return views;
}

export function scanAccessors(scanner: JSONScanner): Accessor[] {
  const accessors: Accessor[] = [];
  for (let item = scanner.open(OPEN_LIST); item; item = scanner.next(CLOSE_LIST)) {
    const accessor = {bufferView: -1, type: '', componentType: 0, count: -1, byteOffset: 0};
    for (let more = scanner.open(OPEN_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      if (scanner.take(VIEW)) accessor.bufferView = scanner.count();
      else if (scanner.take(TYPE)) accessor.type = scanner.take(VEC3) ? 'VEC3' : scanner.string();
      else if (scanner.take(COMPONENT)) accessor.componentType = scanner.count();
      else if (scanner.take(COUNT)) accessor.count = scanner.count();
      else if (scanner.take(OFFSET)) accessor.byteOffset = scanner.count();
      else skipField(scanner);
    }
    accessors.push(accessor);
  }
  return accessors;
}

function skipField(scanner: JSONScanner): void {
  if (!IGNORED.includes(scanner.key())) throw UNUSUAL;
  scanner.skip(FIELD_DEPTH);
}
