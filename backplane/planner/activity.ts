import { type Diagnostics, didYouMean } from '../../base/diagnostic';
import { formatBitName } from '../../netlist/names';
import type { SaifConfig } from '../config/types';
import type { ActivityPlan } from '../plan/types';
import type { Block } from './blocks';
import type { Probe, ProbeSearch } from './probes';

/** Finds the nets whose activity is counted, with one probe for each, however many names it has. */
export function planActivity(
  saif: SaifConfig,
  blocks: readonly Block[],
  search: ProbeSearch,
  diagnostics: Diagnostics,
): { plan: ActivityPlan; probes: Probe[] } {
  // A bench has no ports: those of its block repeat the ports of its netlists.
  const benches = blocks.filter(({ parts }) => parts?.some(({ model }) => model.hosted?.isBench));
  const repeated = new Set(benches.flatMap(({ model }) => model.ports.map(formatBitName)));
  const probes = search
    .find('*', 'logic')
    .filter(({ trace }) => trace.scope.length === 0 && !repeated.has(formatBitName(trace)));
  const names = probes.map(({ trace }) => trace);
  const netOfName = [...probes.keys()];
  for (const block of chooseBlocks(saif, blocks, diagnostics)) {
    const owner = block.config.name.text;
    const nodes = block.model.nodes();
    const netOfNode = block.model.netsOfNodes?.() ?? [...nodes.keys()];
    const find = search.finderIn(block);
    const counted = new Map<number, number>();
    nodes.forEach((name, node) => {
      const net = netOfNode[node];
      const probe = net >= 0 && !counted.has(net) && find(name);
      if (probe) counted.set(net, probes.push(probe) - 1);
    });
    nodes.forEach(({ scope, name, index }, node) => {
      if (!counted.has(netOfNode[node])) return;
      names.push({ scope: [owner, ...scope], name, index, kind: 'logic' });
      netOfName.push(counted.get(netOfNode[node])!);
    });
  }
  return { plan: { from: saif.from, until: saif.until, nets: probes.length, names, netOfName }, probes };
}

function chooseBlocks({ blocks: named }: SaifConfig, blocks: readonly Block[], diagnostics: Diagnostics): Block[] {
  if (!named) return blocks.flatMap(netlistsIn);
  const known = blocks.map(({ name }) => name);
  for (const { text, at } of named) {
    if (!known.includes(text))
      diagnostics.error('unknown-block', `there is no block "${text}"`, at, didYouMean(text, known));
  }
  return blocks
    .filter(({ name }) => named.some(({ text }) => text === name))
    .flatMap((block) => (netlistsIn(block).length > 0 ? netlistsIn(block) : block));
}

/** The block itself, or else the part of it that a test bench or a macro leaves on gates. */
function netlistsIn(block: Block): Block[] {
  return block.model.netsOfNodes ? [block] : (block.parts?.flatMap(netlistsIn) ?? []);
}
