import { cyclesOf, graphOf } from '../../base/strong-components';
import type { AnyAdapter, Model } from '../contract';
import type { AnalogNets } from './analog-nets';
import { type Block, drives } from './blocks';
import type { Nets } from './nets';
import type { Register } from './registers';

/** What one simulator runs: a block, or analog blocks merged into one circuit. */
export interface Unit {
  readonly name: string;
  readonly blocks: readonly Block[];
  readonly model: Model;
  /** By port of the model. */
  readonly nets: readonly number[];
  readonly owners: readonly Block[];
  readonly isMerged: boolean;
}

/** Merges the analog blocks of one engine that load one net together, or that form a loop with no barrier in it. */
export function planUnits(
  blocks: readonly Block[],
  { nets, analog }: { readonly nets: Nets; readonly analog: AnalogNets },
  registers: ReadonlyMap<Block, Register>,
  adapterOf: (name: string) => AnyAdapter,
): Unit[] {
  const indexOf = new Map(blocks.map((block, index) => [block, index]));
  const canMerge = (block: Block): boolean =>
    !registers.get(block)?.isBarrier && adapterOf(block.config.adapter).circuits?.merge !== undefined;
  const edges = nets.all.flatMap(({ pins }, net) => {
    const voltages = pins.filter(({ block, port }) => port.kind === 'voltage' && canMerge(block));
    return voltages.flatMap((one) =>
      voltages
        .filter((other) => other !== one && other.block.config.adapter === one.block.config.adapter)
        .filter((other) => drives(one.port) || analog.joins(net, one, other))
        .map((other) => ({ from: indexOf.get(one.block)!, to: indexOf.get(other.block)! })),
    );
  });
  const merges = cyclesOf(graphOf(blocks.length, edges));

  return blocks.flatMap((block, index): Unit[] => {
    const merge = merges.find((members) => members.includes(index));
    if (merge && merge[0] !== index) return [];
    const members = merge?.map((member) => blocks[member]) ?? [block];
    const parts = members.map((member) => ({ block: member.name, model: member.model, nets: nets.of(member) }));
    return [
      {
        name: members.map(({ name }) => name).join('+'),
        blocks: members,
        model: merge ? adapterOf(block.config.adapter).circuits!.merge!(parts) : block.model,
        nets: parts.flatMap((part) => part.nets),
        owners: members.flatMap((member) => member.model.ports.map(() => member)),
        isMerged: merge !== undefined,
      },
    ];
  });
}
