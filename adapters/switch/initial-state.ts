import { Logic } from '../../backplane/contract';
import { Evaluator } from './evaluator';
import { NO_EVENT } from './event-queue';
import { type Network, Role, type SwitchDesign } from './network';

/** A block that has not come to rest after this many changes for each node is oscillating. */
const MOST_CHANGES_PER_NODE = 20;

/** The nodes that a deck gives an initial voltage. */
export function findPresetNodes({ roles, initialValues }: Network): number[] {
  return [...roles.keys()].filter((node) => roles[node] === Role.Storage && initialValues[node] !== Logic.X);
}

/**
 * The values at which a block comes to rest under the given outside drives, while its preset nodes are held, as in
 * SPICE's operating point. Without this, the x around a preset node would reach it before its own value came round.
 */
export function findInitialValues(
  { network, components }: SwitchDesign,
  presetNodes: readonly number[],
  outside: Uint8Array,
): Uint8Array {
  const held = new Set(presetNodes);
  const driven = [...outside.keys()].filter(
    (node) => held.has(node) || (network.roles[node] === Role.Storage && outside[node] !== Logic.Z),
  );
  const evaluator = new Evaluator(network, components, driven);
  const { queue, comingValues, states } = evaluator;
  evaluator.open(0);
  outside.forEach((drive, node) => evaluator.setOutside(node, held.has(node) ? network.initialValues[node] : drive));
  evaluator.evaluate();
  for (let allowed = MOST_CHANGES_PER_NODE * outside.length; allowed > 0 && queue.firstTime < Infinity;) {
    evaluator.open(queue.firstTime);
    for (let slot = queue.takeDue(); slot !== NO_EVENT; slot = queue.takeDue(), allowed--) {
      if (slot < outside.length) evaluator.setValue(slot, comingValues[slot], 0);
    }
    evaluator.evaluate();
  }
  return states.values;
}
