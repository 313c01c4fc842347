import type { NetUses } from '../../plan/stimulus';
import type { Block } from '../blocks';
import type { Nets } from '../nets';
import type { Register } from '../registers';

export function netUsesOf(nets: Nets, registers: ReadonlyMap<Block, Register>): NetUses {
  const portsOn = (net: number): [Block, number][] =>
    nets.all[net].blocks.flatMap((block) =>
      nets.of(block).flatMap((own, port): [Block, number][] => (own === net ? [[block, port]] : [])),
    );
  const triggers = new Map<Block, ReadonlySet<number>>();
  const isTrigger = ([block, port]: [Block, number]): boolean => {
    if (!triggers.has(block)) triggers.set(block, new Set(block.model.registerAnalysis?.triggers?.()));
    return triggers.get(block)!.has(port);
  };
  return {
    useOf(net) {
      const ports = portsOn(net);
      if (ports.some(([block, port]) => registers.get(block)?.clock === port)) return 'clock';
      if (ports.some(([block, port]) => registers.get(block)?.asynchronous.includes(port))) return 'asynchronous';
      return ports.some(isTrigger) ? 'trigger' : undefined;
    },
    mayBeClock: (net) =>
      portsOn(net).some(
        ([block, port]) => !registers.has(block) && !block.model.registerAnalysis?.passesThrough([port]),
      ),
  };
}
