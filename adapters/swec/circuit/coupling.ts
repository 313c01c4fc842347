import { diffusionFarads, gateFarads } from '../devices/device';
import type { Design } from './design';
import { NONE } from './wiring';

/**
 * Nodes are tightly coupled if this share of a change on one comes back to it from the other. Solving them apart would
 * magnify the errors of their lines. More is allowed for a gate, which couples fully only for a moment.
 */
const TIGHT_CAPACITOR = 0.02;
const TIGHT_GATE = 0.25;

/** Calls `visit` for each capacitance between two nodes, at a typical value. */
function forEachCapacitance(
  { passives, transistors }: Design,
  visit: (one: number, other: number, farads: number, tightShare: number) => void,
): void {
  for (const { positive, negative, farads } of passives)
    if (farads > 0) visit(positive, negative, farads, TIGHT_CAPACITOR);
  for (const { device, gate, outerDrain, outerSource } of transistors) {
    const farads = 0.5 * gateFarads(device);
    if (farads === 0) continue;
    visit(gate, outerDrain, farads, TIGHT_GATE);
    visit(gate, outerSource, farads, TIGHT_GATE);
  }
}

/** Roughly the capacitance on each unknown node and its followers. */
export function typicalFarads(design: Design, leader: Int32Array): Float64Array {
  const nodeFarads = new Float64Array(leader.length);
  const add = (node: number, farads: number): void => {
    if (leader[node] !== NONE) nodeFarads[leader[node]] += farads;
  };
  forEachCapacitance(design, (one, other, farads) => {
    if (leader[one] === leader[other]) return;
    add(one, farads);
    add(other, farads);
  });
  for (const { device, outerDrain, outerSource } of design.transistors) {
    add(outerDrain, diffusionFarads(device.drain));
    add(outerSource, diffusionFarads(device.source));
  }
  return nodeFarads;
}

/** The pairs of unknown nodes that capacitance joins too tightly for them to be in different regions. */
export function tightCouplings(design: Design, leader: Int32Array): [number, number][] {
  const nodeFarads = typicalFarads(design, leader);
  /** By pair of nodes: the capacitance between them, over the square root of the share that is allowed. */
  const couplings = new Map<number, number>();
  forEachCapacitance(design, (one, other, farads, tightShare) => {
    if (leader[one] === leader[other] || leader[one] === NONE || leader[other] === NONE) return;
    const pair = Math.min(leader[one], leader[other]) * leader.length + Math.max(leader[one], leader[other]);
    couplings.set(pair, (couplings.get(pair) ?? 0) + farads / Math.sqrt(tightShare));
  });

  const tight: [number, number][] = [];
  for (const [pair, coupling] of couplings) {
    const [one, other] = [Math.floor(pair / leader.length), pair % leader.length];
    if (coupling * coupling > nodeFarads[one] * nodeFarads[other]) tight.push([one, other]);
  }
  return tight;
}
