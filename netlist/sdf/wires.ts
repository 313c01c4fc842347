import { changedDelays, type DelayChange } from '../annotation/delay-values';
import { expandTransitions, type GateCircuit, IntList, type TransitionDelays } from '../gates';

/** For a PORT, which holds for every driver. */
export const ANY_SOURCE = -1;
const UNNAMED = -2;
const NO_DELAY: TransitionDelays = [0];

/** The wire delays of one SDF file. A load with several drivers takes the longest of their delays. */
export class Wires {
  /** By load pin: the source, if just one entry has given it all the delay that it has. */
  private readonly soleSources = new IntList();
  /** For the rest, by load pin and source pin. */
  private readonly delays = new Map<number, Map<number, TransitionDelays>>();

  constructor(private readonly circuit: GateCircuit) {}

  set(source: number, load: number, change: DelayChange): void {
    const { soleSources, circuit } = this;
    if (soleSources.length <= load) soleSources.fillTo(circuit.pinScopes.length, UNNAMED);
    const before = circuit.wireDelays.get(load);
    if (before) return this.merge(source, load, before, change);
    soleSources.set(load, source);
    circuit.wireDelays.set(load, changedDelays(NO_DELAY, change));
  }

  private merge(source: number, load: number, before: TransitionDelays, change: DelayChange): void {
    let bySource = this.delays.get(load);
    if (!bySource) {
      bySource = new Map([[ANY_SOURCE, NO_DELAY]]);
      this.delays.set(load, bySource.set(Math.max(this.soleSources.get(load), ANY_SOURCE), before));
    }
    for (const key of source === ANY_SOURCE ? bySource.keys() : [source]) {
      bySource.set(key, changedDelays(bySource.get(key) ?? bySource.get(ANY_SOURCE)!, change));
    }
    const named = [...bySource].flatMap(([key, delays]) => (key === ANY_SOURCE && bySource.size > 1 ? [] : [delays]));
    this.circuit.wireDelays.set(load, named.reduce(longest));
  }
}

function longest(one: TransitionDelays, other: TransitionDelays): TransitionDelays {
  const [first, second] = one.length === other.length ? [one, other] : [one, other].map(expandTransitions);
  return first.map((delay, place) => Math.max(delay, second[place]));
}
