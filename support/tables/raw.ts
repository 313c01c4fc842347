/** The results of one analysis in a binary raw file of ngspice. */
export class Plot {
  constructor(
    private readonly columns: ReadonlyMap<string, number>,
    private readonly data: Buffer,
    /** 2 for complex numbers. */
    private readonly width: number,
  ) {}

  /** By point, what a voltage source feeds into its positive node. Of a complex current, the imaginary part. */
  fedAmperes(source: string): (point: number) => number {
    const { columns, data, width } = this;
    const column = columns.get(`i(${source})`) ?? NaN;
    return (point) => {
      const offset = 8 * ((point * columns.size + column + 1) * width - 1);
      return offset < data.length ? -data.readDoubleLE(offset) : NaN;
    };
  }
}

export function readPlots(raw: Buffer): Plot[] {
  const plots: Plot[] = [];
  const columnsByList = new Map<string, Map<string, number>>();
  const mark = 'Binary:\n';
  for (let start = 0, end; (end = raw.indexOf(mark, start)) >= 0;) {
    const header = raw.toString('latin1', start, end);
    const list = header.slice(header.indexOf('\nVariables:'));
    let columns = columnsByList.get(list);
    if (!columns) {
      columns = new Map([...list.matchAll(/^\t(\d+)\t(\S+)/gm)].map(([, column, name]) => [name, Number(column)]));
      columnsByList.set(list, columns);
    }
    const width = /^Flags: complex/m.test(header) ? 2 : 1;
    const points = Number(/^No\. Points: *(\d+)/m.exec(header)?.[1] ?? 0);
    start = end + mark.length + 8 * width * columns.size * points;
    plots.push(new Plot(columns, raw.subarray(end + mark.length, start), width));
  }
  return plots;
}
