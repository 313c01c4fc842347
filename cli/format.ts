import { formatTime } from '../backplane/units';

export function formatPicoseconds(picoseconds: number): string {
  return Number.isInteger(picoseconds) ? formatTime(picoseconds, 1000) : formatTime(picoseconds * 1000, 1);
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Lines up the cells of some rows, indented. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]?.map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd());
}
