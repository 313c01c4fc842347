import { Diagnostics } from '../../base/diagnostic';
import type { Circuit, Mosfet } from '../../netlist/spice';
import { loadTables, needsTable } from '../../support/tables/lazy';
import { meanAlong, Probe } from '../../support/tables/summary';
import { type DeviceTable, Pole } from '../../support/tables/table';

/** What a process would say of one transistor, for a multiplier of 1. */
export interface MeasuredTransistor {
  /** In the order of RESISTANCE_CONTEXTS. */
  readonly ohms: readonly [staticOhms: number, lowOhms: number, highOhms: number];
  readonly gateFemtofarads: number;
  readonly drainFemtofarads: number;
  readonly sourceFemtofarads: number;
}

/** A transistor that cannot pass half the supply is no slower than this many times its better direction. */
const WORST_PASS_RATIO = 30;
/** Keeps the resistance of a transistor that the supply cannot turn on finite. */
const LEAST_AMPERES = 1e-15;
const STEPS_PER_DELAY = 50;

/** The numbers of each transistor with a foundry model, from its table. Without ngspice, warns and leaves them out. */
export function measureTransistors(
  circuit: Circuit,
  spanVolts: number,
  diagnostics: Diagnostics,
): Map<Mosfet, MeasuredTransistor> {
  const measured = new Map<Mosfet, MeasuredTransistor>();
  const mosfets = circuit.mosfets.filter(({ model }) => needsTable(model));
  if (mosfets.length === 0) return measured;
  const own = new Diagnostics();
  const tables = loadTables().tablesOf(mosfets, circuit, spanVolts, own);
  const missing = own.all.find(({ code }) => code === 'missing-program');
  if (missing) {
    const message = `${missing.message}; delays are those of the built-in process instead`;
    diagnostics.warn('missing-program', message, missing.at, `${missing.hint}, or give the block a .prm file`);
    return measured;
  }
  diagnostics.all.push(...own.all);
  const byTable = new Map<DeviceTable, MeasuredTransistor>();
  for (const [mosfet, table] of tables) {
    if (!byTable.has(table)) byTable.set(table, numbersOf(table, spanVolts, mosfet.model.polarity));
    measured.set(mosfet, byTable.get(table)!);
  }
  return measured;
}

function numbersOf(table: DeviceTable, volts: number, polarity: 'n' | 'p'): MeasuredTransistor {
  const probe = new Probe(table);
  // A dynamic resistance is the time for each farad that a step on the gate takes to bring a load half way.
  const halfWay = (amperesAt: (moved: number) => number): number =>
    meanAlong((share) => (0.5 * volts) / Math.max(LEAST_AMPERES, amperesAt(0.5 * share * volts)));
  const strongOhms = halfWay((moved) => probe.amperes(volts, volts - moved));
  const passOhms = halfWay((moved) => probe.amperes(volts, volts, moved));
  const weakOhms = Math.min(passOhms, WORST_PASS_RATIO * strongOhms);
  const staticOhms = slopeOhms(probe, volts, strongOhms);

  // The gate's charge is counted while it rises and its drain falls, and a drain's while the transistor is off.
  const gateFarads = meanAlong((share) => {
    const [gate, drain] = [share * volts, (1 - share) * volts];
    return probe.farads(Pole.Gate, Pole.Gate, gate, drain) - probe.farads(Pole.Gate, Pole.High, gate, drain);
  });
  const endFarads = (side: number): number =>
    meanAlong((share) => probe.farads(Pole.High, Pole.High, 0, share * volts, side));
  return {
    ohms: polarity === 'n' ? [staticOhms, strongOhms, weakOhms] : [staticOhms, weakOhms, strongOhms],
    gateFemtofarads: 1e15 * gateFarads,
    drainFemtofarads: 1e15 * endFarads(0),
    sourceFemtofarads: 1e15 * endFarads(1),
  };
}

/**
 * The static resistance with which the engine's delay, √((R·C)² + T·Rs·C), is right for a gate that is driven by a
 * stage like this one, so that T is R·C. Time is counted in those.
 */
function slopeOhms(probe: Probe, volts: number, stepOhms: number): number {
  let time = 0;
  for (let drain = volts; drain > 0.5 * volts && time < 10; time += 1 / STEPS_PER_DELAY) {
    const gate = volts * (time < 1 ? 0.5 * time : 1 - 0.5 * Math.exp(1 - time));
    drain -= (probe.amperes(gate, drain) * stepOhms) / STEPS_PER_DELAY;
  }
  return stepOhms * Math.max(0, (time - 1) ** 2 - 1);
}
