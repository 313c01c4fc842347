import { Logic } from '../../backplane/contract';
import { type Cluster, isStrong, type NodeStates } from './cluster';
import type { Levels } from './levels';
import type { Network } from './network';

const MOST_GATES = 8;
const MOST_NODES = 48;
/** As an outcome: none yet. */
const UNSET = Logic.Z;

/**
 * Clears an x that only upholds itself. Where unknown nodes gate transistors of their own cluster, as in an exclusive
 * or of pass transistors, the bounds alone never let go of it. So each setting of those gates is tried, the ones that
 * contradict themselves are dropped, and a node takes the value on which the rest agree, if it has a sure source of it.
 */
export class FeedbackResolver {
  /** Set when a result has depended on more than the state of the cluster's own component. The caller clears it. */
  lookedOutside = false;
  private readonly nodes = new Int32Array(MOST_NODES);
  private readonly gates = new Int32Array(MOST_GATES);
  private readonly agreed = new Uint8Array(MOST_NODES);
  /** By node: its value under the setting being tried. */
  private readonly outcomes: Uint8Array;

  constructor(
    network: Network,
    private readonly states: NodeStates,
    private readonly cluster: Cluster,
    private readonly levels: Levels,
  ) {
    this.outcomes = new Uint8Array(network.roles.length);
  }

  /** Improves the final values of the cluster that has just been solved. */
  resolve(): void {
    const { cluster, levels, nodes, gates, agreed } = this;
    const { size } = cluster;
    const gateCount = size <= MOST_NODES && this.hasDrivenUnknown() ? this.findGates() : 0;
    if (gateCount === 0) return;
    for (let position = 0; position < size; position++) {
      nodes[position] = cluster.nodes[position];
      agreed[position] = UNSET;
    }
    for (let setting = 0; setting < 1 << gateCount; setting++) {
      if (!this.isPossible(setting, gateCount, size)) continue;
      for (let position = 0; position < size; position++) {
        const outcome = this.findOutcome(nodes[position]);
        agreed[position] = agreed[position] === UNSET || agreed[position] === outcome ? outcome : Logic.X;
      }
    }
    for (let gate = 0; gate < gateCount; gate++) this.states.values[gates[gate]] = Logic.X;
    cluster.gather(nodes[0]);
    levels.solve();
    for (let position = 0; position < size; position++) {
      const isSupported = (levels.sureSources[position] & (1 << agreed[position])) !== 0;
      if (isSupported && levels.finals[position] === Logic.X) levels.finals[position] = agreed[position];
    }
  }

  private hasDrivenUnknown(): boolean {
    const { sureSources, finals } = this.levels;
    for (let position = 0; position < this.cluster.size; position++) {
      if (sureSources[position] && finals[position] === Logic.X) return true;
    }
    return false;
  }

  /**
   * Lists the gates of the unsure edges that the block drives. Those outside the cluster count too, since they are
   * often the inverses of those inside. Returns how many, or 0 if none is inside or they are too many to try.
   */
  private findGates(): number {
    const { cluster, gates } = this;
    let count = 0;
    let insideCount = 0;
    for (let edge = 0; edge < cluster.edgeCount; edge++) {
      const gate = cluster.edgeGates[edge];
      if (!cluster.isUnsure[edge] || isStrong(this.states.outside[gate])) continue;
      if (count > 0 && gates.lastIndexOf(gate, count - 1) >= 0) continue;
      if (count === MOST_GATES) return 0;
      gates[count++] = gate;
      if (cluster.has(gate)) insideCount++;
    }
    if (insideCount > 0 && insideCount < count) this.lookedOutside = true;
    return insideCount > 0 ? count : 0;
  }

  /** Solves the nodes with the gates set to the bits of `setting`, and says whether the gates could stay so. */
  private isPossible(setting: number, gateCount: number, size: number): boolean {
    const { nodes, gates, outcomes } = this;
    const { values } = this.states;
    for (let gate = 0; gate < gateCount; gate++) {
      values[gates[gate]] = (setting >> gate) & 1;
      outcomes[gates[gate]] = UNSET;
    }
    for (let position = 0; position < size; position++) outcomes[nodes[position]] = UNSET;
    for (let gate = 0; gate < gateCount; gate++)
      if (this.findOutcome(gates[gate]) === 1 - values[gates[gate]]) return false;
    return true;
  }

  private findOutcome(node: number): Logic {
    const { cluster, levels, outcomes } = this;
    if (outcomes[node] !== UNSET) return outcomes[node];
    cluster.gather(node);
    levels.solve();
    for (let position = 0; position < cluster.size; position++) {
      outcomes[cluster.nodes[position]] = levels.sureSources[position] ? levels.finals[position] : Logic.X;
    }
    return outcomes[node];
  }
}
