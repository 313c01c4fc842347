import type { Divisible, Model, Part, Partition, PartRegister, Split } from '../../../backplane/contract';
import { Diagnostics } from '../../../base/diagnostic';
import { type GateCircuit, TOP_SCOPE } from '../../../netlist/gates';
import { Cut } from '../../../netlist/gates/cut';
import { extractPart } from '../../../netlist/gates/extract';
import type { BuildSettings } from '../build';
import { drawFirstValues } from '../build/random-start';
import { modelOf } from '../model';
import { splitOf } from '../split';
import { GateElements } from './elements';
import type { Domain } from './storage';

export function openCircuit(circuit: GateCircuit, settings: BuildSettings): Divisible {
  drawFirstValues(circuit, settings.seed);
  const elements = new GateElements(circuit, settings.delay);
  return {
    graph: elements.graph,
    nodesOfElements(): Int32Array {
      const nodes = new Int32Array(elements.graph.costs.length).fill(-1);
      circuit.namedNets.view().forEach((net, row) => (nodes[elements.wires[net]] = row));
      return nodes;
    },
    split: (partition) => split(elements, partition, settings),
  };
}

function split(elements: GateElements, { partOf, parts }: Partition, settings: BuildSettings): Split {
  const { circuit, wires, graph } = elements;
  const home = partOf[elements.ofScope(TOP_SCOPE)];
  const cut = new Cut(circuit, {
    partCount: parts.length,
    home,
    partOfGate: circuit.gateOutputs.view().map((net) => partOf[wires[net]]),
    partOfScope: elements.timedScopes.map((_, scope) => partOf[elements.ofScope(scope)]),
    taps: elements.idlePorts.map((port) => ({ ...port, part: home })),
  });
  const portCount = circuit.ports().length;
  return splitOf(cut, (part): Omit<Part, 'nets'> => {
    const { name, storing } = parts[part];
    // The whole circuit has given its warnings already.
    const model = modelOf(extractPart(cut, part), settings, new Diagnostics());
    const ports = model.design.ports.map((port, index) => ({
      ...port,
      isCut: cut.ports[part][index].net >= portCount,
    }));
    const portWires = cut.ports[part].map(({ wire }) => wires[wire]);
    const register = storing >= 0 ? registerOf(model, graph.domains[storing], portWires) : undefined;
    return {
      name,
      model: { ...model, facts: { cells: undefined, ...model.facts }, design: { ...model.design, ports } },
      register,
    };
  });
}

/** Only ideal flip-flops lose nothing by getting their data late. Any other part runs on lookahead. */
function registerOf(model: Model, domain: Domain, portWires: readonly number[]): PartRegister | undefined {
  const { trigger } = domain;
  const clock = portWires.indexOf(domain.clock);
  const asynchronous = portWires.flatMap((wire, port) => (domain.asynchronous.has(wire) ? port : []));
  const isIdeal = clock >= 0 && model.registerAnalysis!.idealRegisterDelay!(clock, trigger, asynchronous) !== undefined;
  return isIdeal ? { clock, asynchronous, trigger, isIdeal } : undefined;
}
