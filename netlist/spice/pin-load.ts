import { Diagnostics, type Location } from '../../base/diagnostic';
import { supplyOf } from '../names';
import type { Circuit, Mosfet } from './circuit';
import type { KnownDevices } from './devices';
import { unbiasedFarads } from './diodes';
import { flattenInstances } from './flatten';
import type { Library } from './library';

const OXIDE_FARADS_PER_METRE = 3.9 * 8.854e-12;
/** SPICE's default from level 2 on. At level 1, a card without `tox` has no oxide capacitance. */
const DEFAULT_OXIDE_METRES = 1e-7;

export interface CellPin {
  readonly subcircuit: string;
  readonly pin: string;
  readonly at: Location;
}

export interface LoadOptions extends KnownDevices {
  /** For an engine that takes gate capacitance from its own process, and not from model cards. */
  readonly gateFaradsPerSquareMetre?: number;
}

/** The capacitance that a subcircuit's pin presents: its capacitors and diodes, and the oxide and overlaps of its gates. */
export class PinLoads {
  private readonly known = new Map<string, number>();

  constructor(
    private readonly library: Library,
    private readonly diagnostics: Diagnostics,
    private readonly options: LoadOptions,
  ) {}

  faradsOf(cellPin: CellPin): number {
    const key = `${cellPin.subcircuit} ${cellPin.pin}`;
    if (!this.known.has(key)) this.known.set(key, this.measure(cellPin));
    return this.known.get(key)!;
  }

  private measure({ subcircuit, pin, at }: CellPin): number {
    const faults = new Diagnostics();
    const instance = { name: 'x', subcircuit, nets: { [pin]: 'measured' }, at };
    const circuit = faults.attempt(() =>
      flattenInstances(this.library, [instance], [{ name: 'measured', at }], faults, this.options),
    );
    if (!circuit) {
      const fault = faults.all.find(({ severity }) => severity === 'error')!;
      this.diagnostics.warn(
        'unknown-load',
        `the load of "${subcircuit}" is left out: ${fault.message}`,
        fault.at,
        fault.hint,
      );
      return 0;
    }
    const wire = wireFromPin(circuit);
    let farads = 0;
    for (const mosfet of circuit.mosfets)
      if (wire.has(mosfet.gate)) farads += gateFaradsOf(mosfet, this.options.gateFaradsPerSquareMetre);
    for (const each of circuit.capacitors)
      if (wire.has(each.positive) !== wire.has(each.negative)) farads += each.farads;
    for (const each of circuit.diodes)
      if (wire.has(each.positive) !== wire.has(each.negative)) farads += unbiasedFarads(each);
    return farads;
  }
}

/** The oxide and the overlaps. */
export function gateFaradsOf(mosfet: Mosfet, faradsPerSquareMetre?: number): number {
  const { model, widthMetres, lengthMetres, multiplier } = mosfet;
  if (faradsPerSquareMetre !== undefined) return multiplier * faradsPerSquareMetre * widthMetres * lengthMetres;
  const { toxe, tox = toxe ?? (model.level > 1 ? DEFAULT_OXIDE_METRES : 0) } = model.parameters;
  const { ld = 0, cgso = 0, cgdo = 0, cgbo = 0 } = model.parameters;
  const channelMetres = lengthMetres - 2 * ld;
  const oxide = tox > 0 ? (OXIDE_FARADS_PER_METRE / tox) * widthMetres * channelMetres : 0;
  return multiplier * (oxide + (cgso + cgdo) * widthMetres + cgbo * channelMetres);
}

/** The nodes that an extracted cell's wiring resistors join to the pin. */
function wireFromPin({ pins, resistors, nodes }: Circuit): Set<number> {
  const wire = new Set([pins[0].node]);
  for (const node of wire) {
    for (const { positive, negative } of resistors) {
      const other = positive === node ? negative : negative === node ? positive : node;
      if (!supplyOf(nodes[other].name)) wire.add(other);
    }
  }
  return wire;
}
