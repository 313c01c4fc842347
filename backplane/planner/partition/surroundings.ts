import { Diagnostics } from '../../../base/diagnostic';
import { cyclesOf } from '../../../base/strong-components';
import { type Block, drives, leavesOf } from '../blocks';
import { Nets } from '../nets';
import { blockGraph, planRegisters } from '../registers';

export function isAnalog({ model }: Block): boolean {
  return model.ports.some(({ kind }) => kind === 'voltage');
}

/** How the blocks stand to one another before any is partitioned. */
export class Surroundings {
  private readonly nets: Nets;
  private readonly barriers: ReadonlySet<Block>;
  private readonly onOpenLoops: ReadonlySet<Block>;

  /** Throws an InputError. Any warnings come again when the run is planned. */
  constructor(blocks: readonly Block[]) {
    const diagnostics = new Diagnostics();
    this.nets = new Nets(blocks, diagnostics);
    const registers = planRegisters(blocks, this.nets, diagnostics);
    this.barriers = new Set([...registers].flatMap(([block, { isBarrier }]) => (isBarrier ? block : [])));
    const leaves = [...blocks, ...blocks.flatMap(({ twin }) => twin?.block ?? [])].flatMap(leavesOf);
    const waits = blockGraph(leaves, this.nets).map((readers, leaf) =>
      this.barriers.has(leaves[leaf]) ? [] : readers,
    );
    this.onOpenLoops = new Set(cyclesOf(waits).flatMap((members) => members.map((leaf) => leaves[leaf])));
  }

  /** Whether it lies on a loop between blocks that no barrier breaks. */
  isOnOpenLoop(leaf: Block): boolean {
    return this.onOpenLoops.has(leaf);
  }

  /** Why its parts would not give what it gives, if so. */
  obstacleTo(leaf: Block): string | undefined {
    if (this.barriers.has(leaf)) return 'it is a barrier';
    return isAnalog(leaf) && this.isOnOpenLoop(leaf)
      ? 'it lies on a loop with no barrier'
      : leaf.model.splitting!.division!.obstacle;
  }

  sharedPortsOf(leaf: Block): number[] {
    const { nets } = this;
    return leaf.model.ports.flatMap((port, index) => {
      const drivers = nets.all[nets.of(leaf)[index]].pins.filter((pin) => drives(pin.port));
      return port.direction === 'inout' || (drives(port) && drivers.length > 1) ? index : [];
    });
  }

  /** Splitting a block may take a register off its loop. It stays a barrier, to report the same violations. */
  keepBarrier(leaf: Block, replacement: Block): Block {
    if (!this.barriers.has(leaf)) return replacement;
    const { config, partRegister } = replacement;
    return {
      ...replacement,
      config: { ...config, register: config.register && { ...config.register, barrier: 'always' } },
      partRegister: partRegister && { ...partRegister, barrier: 'always' },
    };
  }
}
