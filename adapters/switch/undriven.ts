import { type LoadRequest, Logic } from '../../backplane/contract';
import { UnionFind } from '../../base/union-find';
import { formatBitName } from '../../netlist/names';
import type { LoadedNetlist } from './loading';
import { type Network, Role, rowOf } from './network';

const MOST_NAMED = 5;

/** A gate that no channel joins to a source or a pin is x for ever. Most often it is an input that was not listed. */
export function warnOfUndrivenNodes(network: Network, netlist: LoadedNetlist, request: LoadRequest<unknown>): void {
  const { roles, initialValues, sources, drains, gates } = network;
  const anySource = roles.length;
  const sets = new UnionFind(roles.length + 1);
  sources.forEach((source, channel) => sets.join(source, drains[channel]));
  roles.forEach(
    (role, node) => (role !== Role.Storage || initialValues[node] !== Logic.X) && sets.join(node, anySource),
  );
  for (const { node, direction } of netlist.pins) if (direction === 'inout') sets.join(node, anySource);
  const undriven = new Set(gates.filter((gate) => gate >= 0 && sets.find(gate) !== sets.find(anySource)));
  if (undriven.size === 0) return;

  const message = `nothing can drive ${listNodes(undriven, netlist)}, so the transistors gated there stay unknown`;
  const hint = 'list each input and unusual supply under "inputs"';
  request.diagnostics.warn('undriven-node', message, request.locate('inputs'), hint);
}

/** A node that a transistor holds by its own gate rests between the supplies, and so mirrors a current. */
export function warnOfBiasNodes(network: Network, netlist: LoadedNetlist, request: LoadRequest<unknown>): void {
  const { roles, sources, drains, gates, gated } = network;
  const isOwnGate = (channel: number): boolean =>
    gates[channel] === sources[channel] || gates[channel] === drains[channel];
  const biases = new Set(
    gates.filter(
      (gate, channel) => isOwnGate(channel) && roles[gate] === Role.Storage && !rowOf(gated, gate).every(isOwnGate),
    ),
  );
  if (biases.size === 0) return;
  const message = `a transistor has its gate and an end on ${listNodes(biases, netlist)}; such a bias is neither 0 nor 1, so what it controls may stay unknown`;
  request.diagnostics.warn('bias-node', message, request.locate('files'), 'run this part on swec');
}

function listNodes(nodes: ReadonlySet<number>, netlist: LoadedNetlist): string {
  const names = netlist.names();
  const listed = [...nodes].slice(0, MOST_NAMED).map((node) => {
    const named = names[netlist.namedNodes.indexOf(node)];
    return `"${[...named.scope, formatBitName(named)].join('.')}"`;
  });
  return listed.join(', ') + (nodes.size > MOST_NAMED ? ` and ${nodes.size - MOST_NAMED} more` : '');
}
