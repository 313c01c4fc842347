import { type LoadRequest, Logic } from '../../backplane/contract';
import { UnionFind } from '../../base/union-find';
import { formatBitName } from '../../netlist/names';
import type { LoadedNetlist } from './loading';
import { type Network, Role } from './network';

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

  const names = netlist.names();
  const listed = [...undriven].slice(0, MOST_NAMED).map((node) => {
    const named = names[netlist.namedNodes.indexOf(node)];
    return `"${[...named.scope, formatBitName(named)].join('.')}"`;
  });
  const more = undriven.size > MOST_NAMED ? ` and ${undriven.size - MOST_NAMED} more` : '';
  const message = `nothing can drive ${listed.join(', ')}${more}, so the transistors gated there stay unknown`;
  request.diagnostics.warn(
    'undriven-node',
    message,
    request.locate('inputs'),
    'list each input and unusual supply under "inputs"',
  );
}
