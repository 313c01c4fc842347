import type { Observer } from '../contract';
import type { BlockWork } from '../plan/types';
import type { Block } from './blocks';
import type { ProbeWiring } from './probe-wiring';
import type { Probe, ProbeSearch } from './probes';
import type { Wiring } from './wiring';

/** An observer of a block's split, with what each of its ports reads. */
export interface PlannedObserver {
  readonly block: Block;
  readonly observer: Observer;
  readonly probes: readonly Probe[];
}

export function planObservers(blocks: readonly Block[], search: ProbeSearch): PlannedObserver[] {
  return blocks.flatMap((block) => {
    const observer = block.model.splitting?.split?.observer;
    return observer ? { block, observer, probes: search.findInBlock(block, observer.reads) } : [];
  });
}

export function addObserver({ block, observer, probes }: PlannedObserver, taps: ProbeWiring, wiring: Wiring): void {
  const { model } = observer;
  const name = `${observer.name} of ${block.name}`;
  const work: BlockWork = {
    kind: 'block',
    blocks: [name],
    owner: block.name,
    adapter: block.config.adapter,
    design: model.design,
    portCount: model.ports.length,
    isAnalog: false,
    isShadow: false,
    watchedNodes: [],
    sharedPorts: [],
    ramps: [],
  };
  const process = wiring.add(name, work, { cost: model.cost });
  probes.forEach((probe, port) => wiring.connect(taps.sourceOf(probe), process, port));
}
