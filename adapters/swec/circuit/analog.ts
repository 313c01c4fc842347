import type { Analog, Current, PortLoad } from '../../../backplane/contract';
import type { BlockPins } from '../../../netlist/pins';
import { type Circuit, pathOf } from '../../../netlist/spice/circuit';
import { PortLoads, tiedVolts } from '../../../netlist/spice/port-load';
import { supplyLevelOf } from '../../../netlist/spice/waveforms';
import { End } from '../devices/sources';
import type { Design } from './design';

export function analogOf(
  circuit: Circuit,
  { pins, tiedSupplies }: BlockPins,
  design: Design,
  { supplyVolts, measures = [] }: { readonly supplyVolts: number; readonly measures?: Analog['measures'] },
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
    currents: () => currentsOf(design, circuit),
    measures,
  };
}

/** Those of the voltage sources, and then of the branches, whose currents are unknowns like any voltage. */
export function probeCurrentsOf({ voltageSources, elements }: Design): number[] {
  const branches = elements.flatMap(({ source, nodes }) => (source ? nodes[End.Current] : []));
  return [...voltageSources.map((_, index) => ~index), ...branches];
}

function currentsOf({ voltageSources, elements }: Design, circuit: Circuit): Current[] {
  const own = circuit.voltageSources.map((source) => ({ ...source, name: pathOf(source) }));
  const sources = new Map([...own, ...voltageSources].map((source) => [source.name, source]));
  return [...voltageSources, ...elements.flatMap(({ source }) => source ?? [])].map(({ name }) => {
    const [path, source] = [name.split('.'), sources.get(name)];
    const isSupply = source !== undefined && supplyLevelOf(source.waveform) !== 0;
    const supplies = isSupply ? { positive: source.positive, negative: source.negative } : undefined;
    return { name: path.pop()!, scope: path, supplies };
  });
}
