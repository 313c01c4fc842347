import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runProgram } from '../programs/programs';
import { chargeBench, copyName, currentBench, DIODE_VOLTS, meterName, POLES, PROBE_HERTZ, RESULT_FILE } from './bench';
import { type Plot, readPlots } from './raw';
import type { Specimen } from './specimen';
import {
  chargeGrid,
  currentGrid,
  type DeviceTable,
  fullyOnGate,
  GATE_SWEEPS,
  MATRIX_SIZE,
  pointCount,
  pointOf,
  Pole,
  SIDES,
} from './table';

/** Its message is what ngspice said. */
export class MeasurementError extends Error {}

const TIMEOUT_MILLISECONDS = 300_000;
const VOLTS_PER_KELVIN = 8.61733e-5;
const MOST_REMARKS = 8;
/** What ngspice prints of its progress, and of our deck rather than the user's model. */
const CHATTER =
  /^(Note:|Circuit:|Doing analysis|No\. of Data|Reference value|binary raw file|ngspice-\S+ done|Using |Trying gmin|Supplies reduced|\.model |m\d+_\d|Warning: Model issue|Error on line|doAnalyses: no such parameter|\w+ simulation\(s\) aborted|Checking parameters|Warning: .*(gmin|source) step)/i;

/** Measures specimens that differ only in `instance`, all on one bench. Throws a MeasurementError. */
export function measure(ngspice: string, specimens: readonly Specimen[]): DeviceTable[] {
  const [{ spanVolts }] = specimens;
  const { gate, bulk } = chargeGrid(spanVolts);
  const sweepCount = currentGrid(spanVolts).bulk.length * GATE_SWEEPS.length;
  const currents = runBench(ngspice, currentBench(specimens), sweepCount + 1);
  const charges = runBench(ngspice, chargeBench(specimens), bulk.length * gate.length * Pole.Count);
  return specimens.map((specimen, index) => {
    const table = {
      spanVolts,
      ...channelOf(currents.plots, specimen, index),
      farads: capacitancesOf(charges.plots, specimen, index),
      saturationAmperes: junctionsOf(currents.plots[sweepCount], specimen, index),
      remarks: currents.remarks,
    };
    if (table.farads.every((farads) => farads === 0)) {
      throw new MeasurementError(
        'it has no small-signal analysis for this level; run the block on the ngspice adapter',
      );
    }
    const numbers = [table.amperes, table.farads, table.saturationAmperes];
    if (numbers.every((each) => each.every(Number.isFinite))) return table;
    const remarks = new Set([...currents.remarks, ...charges.remarks]);
    throw new MeasurementError(['it found no finite current or charge at some voltages', ...remarks].join('; '));
  });
}

function runBench(ngspice: string, deck: string, plotCount: number): { plots: Plot[]; remarks: string[] } {
  const cwd = mkdtempSync(join(tmpdir(), 'tutti-tables-'));
  try {
    writeFileSync(join(cwd, 'bench.cir'), deck);
    const settings = { cwd, env: { OMP_NUM_THREADS: '1' }, timeoutMilliseconds: TIMEOUT_MILLISECONDS };
    const { succeeded, stdout, stderr } = runProgram(ngspice, ['--batch', '--no-spiceinit', 'bench.cir'], settings);
    const lines = new Set(`${stderr}\n${stdout}`.split(/[\r\n]+/).map((line) => line.trim().slice(0, 200)));
    const remarks = [...lines].filter((line) => line && !CHATTER.test(line)).slice(0, MOST_REMARKS);
    const result = join(cwd, RESULT_FILE);
    const plots = succeeded && existsSync(result) ? readPlots(readFileSync(result)) : [];
    if (plots.length !== plotCount) throw new MeasurementError(remarks.join('; ') || 'it gave no results');
    return { plots, remarks };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

function channelOf(
  plots: readonly Plot[],
  { spanVolts, polarity }: Specimen,
  specimen: number,
): Pick<DeviceTable, 'amperes' | 'gateLeakAmperes'> {
  const sign = polarity === 'n' ? 1 : -1;
  const grid = currentGrid(spanVolts);
  const amperes = new Float32Array(pointCount(grid));
  const fullyOn = fullyOnGate(grid, spanVolts);
  let gateLeakAmperes = 0;
  for (let bulk = 0; bulk < grid.bulk.length; bulk++) {
    let firstGate = 0;
    GATE_SWEEPS.forEach(({ count }, sweep) => {
      const plot = plots[bulk * GATE_SWEEPS.length + sweep];
      for (let side = 0; side < SIDES; side++) {
        const metersAt = (high: number): ((point: number) => number)[] =>
          [Pole.High, undefined].map((pole) => plot.fedAmperes(meterName(copyName(specimen, side, high), pole)));
        const [highLeak, lowLeak] = metersAt(0);
        for (let high = 1; high < grid.high.length; high++) {
          const [intoHigh, intoLow] = metersAt(high);
          for (let step = 0; step < count; step++) {
            const point = pointOf(grid, side, bulk, high, firstGate + step);
            amperes[point] = channelAmperes(
              sign * (intoHigh(step) - highLeak(step)),
              sign * (lowLeak(step) - intoLow(step)),
              firstGate + step > 0 ? amperes[point - 1] : 0,
            );
          }
        }
        const step = fullyOn - firstGate;
        if (grid.bulk[bulk] === 0 && step >= 0 && step < count)
          gateLeakAmperes = Math.abs(highLeak(step) + lowLeak(step));
      }
      firstGate += count;
    });
  }
  return { amperes, gateLeakAmperes };
}

/**
 * What leaks to the gate or the bulk passes only one end, and mostly adds to the current there. Where it outweighs the
 * channel it may hide it, and then the current at the gate voltage before stands in, so that the table has no holes.
 */
function channelAmperes(atHigh: number, atLow: number, before: number): number {
  const through = Math.max(0, Math.min(atHigh, atLow));
  return Math.abs(atHigh - atLow) > through ? Math.max(through, before) : through;
}

function capacitancesOf(plots: readonly Plot[], { spanVolts }: Specimen, specimen: number): Float32Array {
  const grid = chargeGrid(spanVolts);
  const farads = new Float32Array(pointCount(grid) * MATRIX_SIZE);
  plots.forEach((plot, index) => {
    const column = index % Pole.Count;
    const bias = Math.floor(index / Pole.Count);
    const [bulk, gate] = [Math.floor(bias / grid.gate.length), bias % grid.gate.length];
    for (let side = 0; side < SIDES; side++) {
      for (let high = 0; high < grid.high.length; high++) {
        const matrix = pointOf(grid, side, bulk, high, gate) * MATRIX_SIZE;
        for (const row of POLES) {
          const amperes = plot.fedAmperes(meterName(copyName(specimen, side, high), row))(0);
          farads[matrix + row * Pole.Count + column] = amperes / (2 * Math.PI * PROBE_HERTZ);
        }
      }
    }
  });
  return farads;
}

function junctionsOf(plot: Plot, { polarity, celsius }: Specimen, specimen: number): [number, number] {
  const growth = Math.exp(DIODE_VOLTS / (VOLTS_PER_KELVIN * (celsius + 273.15)));
  const saturationAt = (pole?: Pole): number => {
    const amperes = plot.fedAmperes(meterName(copyName(specimen, 0, 0), pole))(0);
    return Math.max(0, polarity === 'n' ? -amperes : amperes) / growth;
  };
  return [saturationAt(Pole.High), saturationAt()];
}
