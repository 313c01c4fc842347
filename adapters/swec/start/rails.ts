import type { Design } from '../circuit/design';
import { NONE, type Wiring } from '../circuit/wiring';

/** A resistor that conducts at least this well may be part of a supply's wiring. */
const WIRE_SIEMENS = 0.01;
/** A node on this many channels is a switched supply or a bus. */
const HUB_CHANNELS = 32;

/**
 * Logic on a resistive or switched supply is all one region, too deep for Newton's method to cross from afar. This sets
 * such supply nodes in `volts` to their likely levels, and returns a wiring in which they are driven. The circuit then
 * falls apart into gates, whose solution is a near start for the whole. Returns nothing if there are no such nodes.
 */
export function idealiseRails(design: Design, wiring: Wiring, volts: Float64Array): Wiring | undefined {
  const levels = new Map<number, number>();
  wiring.leader.forEach((leader, node) => leader === NONE && levels.set(node, volts[node]));
  const drivenCount = levels.size;
  const highest = [...levels.values()].reduce((most, level) => Math.max(most, level));
  const lowest = [...levels.values()].reduce((least, level) => Math.min(least, level));

  const wires = Array.from(wiring.leader, (): number[] => []);
  for (const { positive, negative, siemens } of design.passives) {
    if (siemens < WIRE_SIEMENS) continue;
    wires[positive].push(negative);
    wires[negative].push(positive);
  }
  for (const [node, level] of levels) for (const next of wires[node]) if (!levels.has(next)) levels.set(next, level);

  const channels = new Int32Array(wires.length);
  const polarities = new Int32Array(wires.length);
  for (const { outerDrain, outerSource, device } of design.transistors) {
    for (const node of [outerDrain, outerSource]) {
      channels[node]++;
      polarities[node] += device.polarity;
    }
  }
  channels.forEach((count, node) => {
    if (count >= HUB_CHANNELS && !levels.has(node)) levels.set(node, polarities[node] < 0 ? highest : lowest);
  });
  if (levels.size === drivenCount) return undefined;

  const leader = wiring.leader.map((own, node) => {
    const level = levels.get(own);
    if (level === undefined) return own;
    volts[node] = level + volts[wiring.offset[node]];
    return NONE;
  });
  return { ...wiring, leader };
}
