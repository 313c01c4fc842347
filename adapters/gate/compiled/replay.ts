import type { Instant, Ticks } from '../../../backplane/contract';
import type { GateDesign } from '../design';
import { buildFanout, type Fanout } from '../run/fanout';
import { Network } from '../run/network';
import type { Change } from './history';
import type { Region } from './region';
import { levelOf } from './words';

/** Gives the hidden gates of a network the values and pending events that they would have had if they had run. */
export class Replay {
  private fanout?: Fanout;

  constructor(
    private readonly design: GateDesign,
    private readonly network: Network,
    private readonly region: Region,
    private readonly sources: Int32Array,
  ) {}

  /** `words` are the sources when the gates were last at rest. */
  restore(words: Int32Array, changes: readonly Change[]): void {
    const { network, sources } = this;
    const { gates, isHidden } = this.region;
    const past = changes.length > 0 ? this.simulate(words, changes) : undefined;
    for (let source = 0; source < sources.length && isHidden[sources[source]]; source++) {
      const node = sources[source];
      network.values[node] = network.projected[node] = past ? past.values[node] : levelOf(words[source]);
    }
    for (let index = 0; index < gates.length; index++) {
      const gate = gates[index];
      network.putAtRest(gate);
      if (past) network.takeOver(gate, past);
    }
  }

  /** Runs the hidden gates alone, on a network of their own, up to the present. */
  private simulate(words: Int32Array, changes: readonly Change[]): Network {
    const { sources } = this;
    const { layout, tick: now } = this.network;
    const { gates, isHidden } = this.region;
    const past = new Network(this.design, layout);
    past.useFanout((this.fanout ??= buildFanout(layout, [], (node) => isHidden[node] === 1)));
    for (let source = 0; source < sources.length; source++) past.values[sources[source]] = levelOf(words[source]);
    for (let index = 0; index < gates.length; index++) past.putAtRest(gates[index]);

    for (let index = 0; index < changes.length;) {
      const { tick, delta } = changes[index];
      runBefore(past, delta === 0 ? tick : tick + 1);
      past.open(tick, delta);
      for (; changes[index]?.tick === tick && changes[index].delta === delta; index++) {
        const { firstSource, words } = changes[index];
        words.forEach((word, offset) => past.commit(sources[firstSource + offset], levelOf(word)));
      }
      complete(past);
    }
    runBefore(past, now + 1);
    return past;
  }
}

function runBefore(network: Network, end: Ticks): void {
  const next: Instant = { tick: 0, delta: 0 };
  for (network.nextEvent(next); next.tick < end; network.nextEvent(next)) {
    network.open(next.tick, next.delta);
    complete(network);
  }
}

function complete(network: Network): void {
  const { unsettled, tables, states } = network;
  for (let gate = unsettled.next(0); gate >= 0; gate = unsettled.next(gate)) {
    unsettled.delete(gate);
    network.commit(gate, tables[states[gate]]);
  }
  network.evaluateDelayedGates();
}
