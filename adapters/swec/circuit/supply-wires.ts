import type { BlockPins } from '../../../netlist/pins';
import { type Circuit, GROUND } from '../../../netlist/spice/circuit';

/** It drops a millivolt at half an ampere. */
const MOST_OHMS = 0.002;
/** A node on this many channels is a rail, and its resistor no shunt for sensing a current. */
const LEAST_CHANNELS = 200;

/** Makes a short of a negligible resistor between a source and a rail, which would join all logic into one region. */
export function shortSupplyWires(circuit: Circuit, pins: BlockPins['pins']): Circuit {
  const { resistors, mosfets, voltageSources } = circuit;
  if (!resistors.some(({ ohms }) => ohms > 0 && ohms <= MOST_OHMS)) return circuit;
  const held = new Set([
    GROUND,
    ...voltageSources.flatMap(({ positive, negative }) => (negative === GROUND ? positive : [])),
  ]);
  const onSources = new Set(voltageSources.flatMap(({ positive, negative }) => [positive, negative]));
  for (const { ohms, positive, negative } of resistors) if (ohms === 0) onSources.add(positive).add(negative);
  for (const { node } of pins) onSources.add(node);
  const channels = new Int32Array(circuit.nodes.length);
  for (const { drain, source } of mosfets) for (const node of [drain, source]) channels[node]++;
  const shorted = resistors.map((resistor) => {
    const { positive, negative, ohms } = resistor;
    const [feed, rail] = held.has(positive) ? [positive, negative] : [negative, positive];
    if (ohms < 0 || ohms > MOST_OHMS || !held.has(feed) || onSources.has(rail) || channels[rail] < LEAST_CHANNELS)
      return resistor;
    onSources.add(rail);
    return { ...resistor, ohms: 0 };
  });
  return { ...circuit, resistors: shorted };
}
