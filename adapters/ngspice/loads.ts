import type { Analog, PortLoad } from '../../backplane/contract';
import { Diagnostics } from '../../base/diagnostic';
import { type Circuit, pathOf } from '../../netlist/spice';
import { PortLoads, tiedVolts } from '../../netlist/spice/port-load';
import type { Block } from './read/block';
import { controlsIn } from './read/feedback';

const UNKNOWN: PortLoad = { farads: 0, siemens: 0, amperes: 0, conducts: true, isWhole: false };

/**
 * The outline shows what conducts, but has no values. For those, `readFully` has the SPICE reader try the files, and
 * gives a circuit whose nodes have the same paths as in `named`.
 */
export function loadsOf(
  { circuit, pins: { pins, tiedSupplies }, supplyVolts }: Block,
  named: Circuit,
  readFully: (diagnostics: Diagnostics) => Circuit,
): Pick<Analog, 'holds' | 'conducts' | 'loadOf'> {
  const tied = tiedVolts(tiedSupplies, supplyVolts);
  let outlined: PortLoads | undefined;
  let loadAt: ((node: number) => PortLoad) | undefined;

  const outline = (): PortLoads => {
    const controls = controlsIn(circuit);
    const others = circuit.others.filter((each) => !(controls.has(each) && /^[begs]/i.test(each.name)));
    return new PortLoads({ ...circuit, others }, tied);
  };
  const conducts = (port: number): boolean => (outlined ??= outline()).at(pins[port].node).conducts;
  const read = (): ((node: number) => PortLoad) => {
    const diagnostics = new Diagnostics();
    const full = diagnostics.attempt(() => readFully(diagnostics));
    if (!full) return () => UNKNOWN;
    const nodeOfPath = new Map(full.nodes.map((each, node) => [pathOf(each).toLowerCase(), node]));
    const inFull = (node: number): number => nodeOfPath.get(pathOf(named.nodes[node]).toLowerCase()) ?? -1;
    const loads = new PortLoads(full, new Map(Array.from(tied, ([node, volts]) => [inFull(node), volts])));
    return (node) => loads.at(inFull(node));
  };
  return {
    holds: (port) => (outlined ??= outline()).held.has(pins[port].node),
    conducts,
    loadOf(port): PortLoad {
      const load = (loadAt ??= read())(pins[port].node);
      // The reader does not know all the terminals of every device.
      return conducts(port) && !load.conducts && load.farads === 0 ? UNKNOWN : load;
    },
  };
}
