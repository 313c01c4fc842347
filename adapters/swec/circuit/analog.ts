import type { Analog, PortLoad } from '../../../backplane/contract';
import type { BlockPins } from '../../../netlist/pins';
import type { Circuit } from '../../../netlist/spice/circuit';
import { PortLoads, tiedVolts } from '../../../netlist/spice/port-load';
import type { Design } from './design';

export function analogOf(
  circuit: Circuit,
  { pins, tiedSupplies }: BlockPins,
  design: Design,
  supplyVolts: number,
): Analog {
  let loads: PortLoads | undefined;
  const all = (): PortLoads => (loads ??= new PortLoads(circuit, tiedVolts(tiedSupplies, supplyVolts)));
  const loadOf = (port: number): PortLoad => all().at(pins[port].node);
  return {
    size: design.transistors.length + design.passives.length + design.elements.length,
    sharedSettings: '',
    holds: (port) => all().held.has(pins[port].node),
    conducts: (port) => loadOf(port).conducts,
    loadOf,
  };
}
