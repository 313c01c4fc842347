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
  const loadOf = (port: number): PortLoad =>
    (loads ??= new PortLoads(circuit, tiedVolts(tiedSupplies, supplyVolts))).at(pins[port].node);
  return {
    size: design.transistors.length + design.passives.length,
    sharedSettings: '',
    conducts: (port) => loadOf(port).conducts,
    loadOf,
  };
}
