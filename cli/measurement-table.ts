import { formatQuantity } from '../base/units';
import type { Report } from '../index';
import { table } from './format';

/** One run of a sweep, and what sets it apart from the others. */
export interface Row {
  readonly labels: readonly string[];
  readonly report: Report;
}

type Column = Pick<Report['measurements'][number], 'name' | 'unit'>;

export function describeMeasurements({ measurements }: Report): string[] {
  const rows = measurements.map(({ name, value, unit }) => [
    name,
    value === null ? 'no value' : formatQuantity(value, unit),
  ]);
  return rows.length > 0 ? ['Measurements:', ...table(rows)] : [];
}

/** A line for each run. The runs that differ only in their last label are summed up, if `summarises`. */
export function tabulate(headings: readonly string[], rows: readonly Row[], summarises = false): string[] {
  const columns = columnsOf(rows);
  const cell = (value: number | undefined, { unit }: Column): string =>
    value === undefined ? '-' : formatQuantity(value, unit);
  const groupOf = ({ labels }: Row): string => JSON.stringify(labels.slice(0, -1));
  const lines = rows.flatMap((row, index) => {
    const line = [...row.labels, row.report.status, ...columns.map((column) => cell(valueIn(row, column), column))];
    if (!summarises || (index + 1 < rows.length && groupOf(rows[index + 1]) === groupOf(row))) return [line];
    const group = rows.filter((each) => groupOf(each) === groupOf(row));
    const samples = columns.map((column) => group.flatMap((each) => valueIn(each, column) ?? []));
    const summaries = Object.entries(SUMMARIES).map(([name, summarise]) => [
      ...row.labels.with(-1, name),
      '',
      ...samples.map((values, column) => cell(values.length > 1 ? summarise(values) : undefined, columns[column])),
    ]);
    return [line, ...summaries];
  });
  return table([[...headings, 'status', ...columns.map(({ name }) => name)], ...lines]);
}

/** In SI units, with every digit. */
export function toCsv(headings: readonly string[], rows: readonly Row[]): string {
  const columns = columnsOf(rows);
  const lines = [
    [...headings, 'status', ...columns.map(({ name }) => name)],
    ...rows.map((row) => [
      ...row.labels,
      row.report.status,
      ...columns.map((column) => String(valueIn(row, column) ?? '')),
    ]),
  ];
  const quoted = (text: string): string => (/[",\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return lines.map((cells) => `${cells.map(quoted).join()}\n`).join('');
}

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value) / values.length;

const SUMMARIES: Readonly<Record<string, (values: readonly number[]) => number>> = {
  mean: meanOf,
  deviation(values) {
    const mean = meanOf(values);
    return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1));
  },
  least: (values) => values.reduce((least, value) => Math.min(least, value)),
  most: (values) => values.reduce((most, value) => Math.max(most, value)),
};

function columnsOf(rows: readonly Row[]): Column[] {
  return [...new Map(rows.flatMap(({ report }) => report.measurements).map((each) => [each.name, each])).values()];
}

function valueIn({ report }: Row, { name }: Column): number | undefined {
  return report.measurements.find((each) => each.name === name)?.value ?? undefined;
}
