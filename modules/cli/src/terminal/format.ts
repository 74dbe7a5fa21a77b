/** Control codes, line breaks, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
const UNITS = ['B', 'kB', 'MB', 'GB', 'TB'];

/** Text that a terminal shows and does not obey. The escapes are JSON's, so JSON keeps its meaning. */
export function escapeControls(text: string): string {
  return text.replace(UNSAFE, code => `\\u${code.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${UNITS[power]}`;
}

export const formatCount = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

/** @param firstNumber The columns from this one on are aligned to the right. */
export function formatTable(rows: string[][], firstNumber = Infinity): string[] {
  const cells = rows.map(row => row.map(escapeControls));
  const widths = (cells[0] ?? []).map((_, i) =>
    cells.reduce((width, row) => Math.max(width, row[i].length), 0)
  );
  const pad = (cell: string, i: number): string =>
    i >= firstNumber ? cell.padStart(widths[i]) : cell.padEnd(widths[i]);
  return cells.map(row => row.map(pad).join('  ').trimEnd());
}
