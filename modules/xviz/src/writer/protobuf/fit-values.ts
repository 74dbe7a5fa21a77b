/** Values that JSON takes in several forms, in the one form that protobuf has. */
import {isRecord, type UnknownRecord} from '../../lib/records.js';
import {expectList, isList, wrongValue} from '../../lib/timeslice/fault.js';
import {readColors} from '../../lib/timeslice/read-vertices.js';
import {parseColor} from '../../styles/parse-color.js';
import type {EncodeContext} from '../encode-context.js';

export const isInt32 = (value: unknown): value is number =>
  typeof value === 'number' && (value | 0) === value;

export function toColorBytes(name: string, color: unknown): Uint8Array {
  if (isList(color) && (color.length === 3 || color.length === 4)) return readColors(color);
  const rgba = parseColor(color);
  if (!rgba) throw wrongValue(name, color, 'a colour');
  return Uint8Array.from(rgba[3] === 255 ? rgba.slice(0, 3) : rgba);
}

/** A matrix may come as rows. */
export function toFlatList(name: string, value: unknown): ArrayLike<unknown> {
  const list = expectList(name, value);
  return isList(list[0])
    ? Array.from(list).flatMap(row => Array.from(expectList(name, row)))
    : list;
}

/** Protobuf numbers the rows of a table, and has only text for its cells. */
export function fitTreeTable(table: unknown, context: EncodeContext): unknown {
  if (!isRecord(table) || !Array.isArray(table.nodes)) return table;
  const numbers = new Map<unknown, number>();
  const isNumbered = table.nodes.every(
    node => !isRecord(node) || (isInt32(node.id) && isInt32(node.parent ?? 0))
  );
  if (!isNumbered) {
    context.report('lossy-value', 'protobuf has only whole numbers for node ids; nodes renumbered');
  }
  const toNumber = (id: unknown): unknown => {
    if (isNumbered || id == null) return id;
    // From 1, because most protobuf readers cannot tell a parent of 0 from none.
    if (!numbers.has(id)) numbers.set(id, numbers.size + 1);
    return numbers.get(id);
  };
  const toText = (cell: unknown): string => {
    if (typeof cell === 'string') return cell;
    context.report('lossy-value', 'protobuf has only text for column_values; written as text');
    return typeof cell === 'object' ? JSON.stringify(cell) : String(cell);
  };
  const fitNode = ({id, parent, column_values: cells, ...rest}: UnknownRecord): UnknownRecord => ({
    ...rest,
    id: toNumber(id),
    parent: toNumber(parent),
    column_values: isList(cells) ? Array.from(cells, toText) : cells
  });
  return {...table, nodes: table.nodes.map(node => (isRecord(node) ? fitNode(node) : node))};
}
