import type { Diagnostics } from '../../../base/diagnostic';
import type { Circuit, Mosfet } from '../../../netlist/spice/circuit';
import { loadTables, needsTable } from '../../../support/tables/lazy';
import { Probe } from '../../../support/tables/summary';
import { type DeviceTable, Pole } from '../../../support/tables/table';
import type { Device, Diffusion } from './device';
import { VOLTS_PER_KELVIN, ZERO_CELSIUS_KELVIN } from './physics';

/** A gate that leaks its charge away in less than this draws a warning. */
const LEAKY_SECONDS = 1e-6;

/** The Device of each transistor whose model swec has no equations for. One that is left out has been reported. */
export function tabulatedDevices(circuit: Circuit, spanVolts: number, diagnostics: Diagnostics): Map<Mosfet, Device> {
  const devices = new Map<Mosfet, Device>();
  const mosfets = circuit.mosfets.filter(({ model }) => needsTable(model));
  if (mosfets.length === 0) return devices;
  const byTable = new Map<DeviceTable, Map<number, Device>>();
  const leakyModels = new Set<string>();
  for (const [mosfet, table] of loadTables().tablesOf(mosfets, circuit, spanVolts, diagnostics)) {
    const { model, multiplier } = mosfet;
    const byMultiplier = byTable.get(table) ?? new Map<number, Device>();
    const device = byMultiplier.get(multiplier) ?? deviceOf(mosfet, table, circuit);
    byTable.set(table, byMultiplier.set(multiplier, device));
    devices.set(mosfet, device);

    const seconds = (device.channel.oxideFarads * table.spanVolts) / (multiplier * table.gateLeakAmperes);
    if (!(seconds > 0 && seconds < LEAKY_SECONDS) || leakyModels.has(model.name)) continue;
    leakyModels.add(model.name);
    const message = `a gate of model "${model.name}" leaks its charge in about ${Number((seconds * 1e9).toPrecision(1))} ns, which swec leaves out`;
    diagnostics.warn('gate-leakage', message, model.at, 'use the ngspice adapter where a node must hold its charge');
  }
  return devices;
}

/** The table holds every capacitance and series resistance, which leaves the junctions only their diodes. */
function deviceOf({ model, multiplier, parameters }: Mosfet, table: DeviceTable, circuit: Circuit): Device {
  const { spanVolts, saturationAmperes } = table;
  const probe = new Probe(table);
  const celsius = parameters.temp ?? circuit.temperatureCelsius + (parameters.dtemp ?? 0);
  const diffusion = (side: number): Diffusion => ({
    ohms: 0,
    overlapFarads: 0,
    bottomFarads: 0,
    sideFarads: 0,
    tabulatedFarads: multiplier * Math.max(0, probe.junctionFarads(side)),
    saturationAmperes: multiplier * saturationAmperes[side],
    leakSiemens: circuit.options.gmin ?? 1e-12,
  });
  return {
    polarity: model.polarity === 'n' ? 1 : -1,
    channel: {
      level: 'table',
      table,
      multiplier,
      beta: (8 * multiplier * probe.amperes(spanVolts, spanVolts)) / spanVolts ** 2,
      oxideFarads: multiplier * Math.max(0, probe.farads(Pole.Gate, Pole.Gate, spanVolts, 0)),
    },
    junction: {
      perThermalVolt: 1 / (VOLTS_PER_KELVIN * (celsius + ZERO_CELSIUS_KELVIN)),
      builtInVolts: 1,
      bottomGrading: 0,
      sideGrading: 0,
      forwardShare: 0,
    },
    drain: diffusion(0),
    source: diffusion(1),
    bulkOverlapFarads: 0,
  };
}
