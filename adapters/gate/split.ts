import type { Part, Split } from '../../backplane/contract';
import type { Cut } from '../../netlist/gates/cut';

/** The Split of a cut circuit. `describe` gives each part's model, or nothing for a part that need not run. */
export function splitOf(cut: Cut, describe: (part: number) => Omit<Part, 'nets'> | undefined): Split {
  return {
    parts: cut.ports.flatMap((ports, index) => {
      const part = describe(index);
      return part ? { ...part, nets: ports.map(({ net }) => net) } : [];
    }),
    privateNets: cut.netNames,
    netNodes: () =>
      cut.namesOfNets().map(({ name: { scope, name, index }, net }) => ({
        scope: cut.circuit.pathOf(scope),
        name,
        index,
        net,
      })),
  };
}
