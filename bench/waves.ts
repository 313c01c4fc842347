import { VcdItem, VcdReader } from '../netlist/vcd';

export interface Trace<Value> {
  readonly timesPs: number[];
  readonly values: Value[];
}

export interface Waves {
  /** A value has one letter of `01xz` for each bit. */
  logic(name: string): Trace<string>;
  voltage(name: string): Trace<number>;
}

/** Reads a whole dump. Variables go by their own names, without their scopes. */
export function readWaves(path: string): Waves {
  const reader = new VcdReader({ path });
  const { variables, femtosecondsPerUnit } = reader.header;
  const traces: Trace<string | number>[] = [];
  const widths: number[] = [];
  for (const { signal, width } of variables) [traces[signal], widths[signal]] = [{ timesPs: [], values: [] }, width];
  try {
    for (let item = reader.next(); item !== VcdItem.End; item = reader.next()) {
      if (item === VcdItem.Time) continue;
      const { signal } = reader;
      traces[signal].timesPs.push((Number(reader.time) * femtosecondsPerUnit) / 1000);
      traces[signal].values.push(
        item === VcdItem.Real ? reader.real : reader.bits.padStart(widths[signal], reader.padding),
      );
    }
  } finally {
    reader.close();
  }
  const traceOf = <Value>(wanted: string): Trace<Value> => {
    const variable = variables.find(({ name }) => name === wanted);
    if (!variable) throw new Error(`${path} has no variable "${wanted}"`);
    return traces[variable.signal] as Trace<Value>;
  };
  return { logic: traceOf, voltage: (name) => traceOf(`v(${name})`) };
}

/** The value just before the end of each of the first `count` periods. */
export function sampleEvery({ timesPs, values }: Trace<string>, periodPs: number, count: number): string[] {
  let next = 0;
  return Array.from({ length: count }, (_, period) => {
    while (timesPs[next] < (period + 1) * periodPs) next++;
    return values[next - 1] ?? 'x';
  });
}

/** The times at which a piecewise-linear waveform passes through a level. */
export function crossingsPs({ timesPs, values }: Trace<number>, levelVolts: number): number[] {
  const crossings: number[] = [];
  for (let point = 1; point < values.length; point++) {
    const [before, after] = [values[point - 1], values[point]];
    if (before > levelVolts === after > levelVolts) continue;
    const share = (levelVolts - before) / (after - before);
    crossings.push(timesPs[point - 1] + share * (timesPs[point] - timesPs[point - 1]));
  }
  return crossings;
}
