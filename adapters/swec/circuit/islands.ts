import type { Diagnostics } from '../../../base/diagnostic';
import { UnionFind } from '../../../base/union-find';
import type { Named } from '../../../netlist/spice/circuit';
import { End } from '../devices/sources';
import { type Design, GROUND, type Passive } from './design';

const ANCHOR_SIEMENS = 1;

/**
 * Nothing decides the level of a part that only a coupling or a control reaches, such as a floating winding, so rounding
 * would. This returns a resistor to ground for one node of each. No current can flow in it.
 */
export function anchorIslands(design: Design, nodes: readonly Named[], diagnostics: Diagnostics): Passive[] {
  if (!design.elements.some(({ model }) => model.kind === 'branch' || model.kind === 'flow')) return [];
  const parts = new UnionFind(design.nodeNames.length);
  const join = (...all: readonly number[]): void => all.forEach((node) => parts.join(all[0], node));
  for (const { positive, negative } of [...design.passives, ...design.voltageSources, ...design.currentSources])
    join(positive, negative);
  for (const { drain, gate, source, bulk } of design.transistors) join(drain, gate, source, bulk);
  for (const { model, nodes: own } of design.elements)
    join(...(model.kind === 'bipolar' ? own : own.slice(0, End.Current)));
  for (const { node } of design.ports) join(GROUND, node);
  return nodes.flatMap(({ at }, node) => {
    if (parts.find(node) === parts.find(GROUND)) return [];
    join(GROUND, node);
    const message = `nothing joins "${design.nodeNames[node]}" to ground, so it is kept at 0 V`;
    diagnostics.warn('floating-node', message, at, 'connect the part that it lies in to ground at one node');
    return { positive: node, negative: GROUND, siemens: ANCHOR_SIEMENS, farads: 0, initialVolts: undefined };
  });
}
