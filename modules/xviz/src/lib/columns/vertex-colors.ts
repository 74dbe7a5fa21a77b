import type {ColoredColumns} from '../../types/columns.js';
import type {Arena} from './arena.js';

/** Bytes for each vertex, or 0 when the colours do not fit the vertices. */
export function getColorSize(byteLength: number, vertexCount: number): 0 | 3 | 4 {
  if (byteLength === vertexCount * 4) return 4;
  // Some writers count the padding up to a multiple of four as part of the colours.
  const rgbLength = vertexCount * 3;
  return byteLength === rgbLength || byteLength === Math.ceil(rgbLength / 4) * 4 ? 3 : 0;
}

/** Joins the colours of the primitives into `columns`, as RGBA unless all are RGB. */
export function joinColors(
  columns: ColoredColumns,
  lists: readonly (Uint8Array | undefined)[],
  arena: Arena
): void {
  const {length, startIndices} = columns;
  const countOf = (index: number): number => startIndices[index + 1] - startIndices[index];
  const hasAlpha = lists.some((list, i) => list && getColorSize(list.length, countOf(i)) === 4);
  const size = hasAlpha ? 4 : 3;
  columns.colorSize = size;

  if (length === 1 && lists[0]) {
    columns.colors = lists[0].subarray(0, countOf(0) * size);
    return;
  }
  const colors = arena.allocate(Uint8Array, startIndices[length] * size).fill(255);
  for (let index = 0; index < length; index++) {
    const list = lists[index];
    const count = countOf(index);
    const start = startIndices[index] * size;
    if (!list) {
      columns.uncolored.push(index);
    } else if (getColorSize(list.length, count) === size) {
      colors.set(list.subarray(0, count * size), start);
    } else {
      for (let i = 0; i < count * 3; i++) colors[start + i + Math.floor(i / 3)] = list[i];
    }
  }
  columns.colors = colors;
}
