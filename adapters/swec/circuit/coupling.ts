import { gateFarads } from '../devices/device';
import type { Design } from './design';
import { NONE } from './wiring';

/**
 * Nodes are tightly coupled if this share of a change on one comes back to it from the other. Solving them apart would
 * magnify the errors of their lines. More is allowed for a gate, which couples fully only for a moment.
 */
const TIGHT_CAPACITOR = 0.02;
const TIGHT_GATE = 0.25;

/** The pairs of unknown nodes that capacitance joins too tightly for them to be in different regions. */
export function tightCouplings({ passives, transistors }: Design, leader: Int32Array): [number, number][] {
  const nodeFarads = new Float64Array(leader.length);
  /** By pair of nodes: the capacitance between them, over the square root of the share that is allowed. */
  const couplings = new Map<number, number>();
  const add = (node: number, farads: number): void => {
    if (leader[node] !== NONE) nodeFarads[leader[node]] += farads;
  };
  const couple = (one: number, other: number, farads: number, tightShare: number): void => {
    if (farads === 0 || leader[one] === leader[other]) return;
    add(one, farads);
    add(other, farads);
    if (leader[one] === NONE || leader[other] === NONE) return;
    const pair = Math.min(leader[one], leader[other]) * leader.length + Math.max(leader[one], leader[other]);
    couplings.set(pair, (couplings.get(pair) ?? 0) + farads / Math.sqrt(tightShare));
  };
  for (const { positive, negative, farads } of passives) couple(positive, negative, farads, TIGHT_CAPACITOR);
  for (const { device, gate, outerDrain, outerSource } of transistors) {
    couple(gate, outerDrain, 0.5 * gateFarads(device), TIGHT_GATE);
    couple(gate, outerSource, 0.5 * gateFarads(device), TIGHT_GATE);
    add(outerDrain, 0.5 * (device.drain.bottomFarads + device.drain.sideFarads));
    add(outerSource, 0.5 * (device.source.bottomFarads + device.source.sideFarads));
  }

  const tight: [number, number][] = [];
  for (const [pair, coupling] of couplings) {
    const [one, other] = [Math.floor(pair / leader.length), pair % leader.length];
    if (coupling * coupling > nodeFarads[one] * nodeFarads[other]) tight.push([one, other]);
  }
  return tight;
}
