import { Logic, type Ticks } from '../../backplane/contract';
import { type Cluster, SOURCE } from './cluster';
import { levelOf, type Levels } from './levels';
import type { LinearSystem } from './linear-system';

/** A node that barely crosses its threshold still does so within this many half-way times. */
const SLOWEST_CROSSING = 4;
/** Sharing charge is timed as if it moved a node by at least this fraction of the supply. */
const LEAST_SWING = 0.25;

/** The delay of a change, after gates that themselves took `gateTicks` to swing. */
export function delayOf(stepTicks: number, slopeWeight: number, gateTicks: number, leastTicks: Ticks): Ticks {
  return Math.max(leastTicks, Math.floor(Math.sqrt(stepTicks * stepTicks + slopeWeight * gateTicks) + 0.5));
}

/** Finds how long each node of a cluster takes to reach its final value. */
export class Delays {
  /** The delay after a step at the gates: the Elmore time constant. It is also how long the node takes to swing. */
  readonly stepTicks: Float64Array;
  /** How much a slow gate adds: see `delayOf`. */
  readonly slopeWeights: Float64Array;
  private readonly moments: Float64Array;
  private readonly sensitivities: Float64Array;

  constructor(
    private readonly cluster: Cluster,
    private readonly levels: Levels,
    private readonly system: LinearSystem,
  ) {
    const nodeCount = cluster.nodes.length;
    this.stepTicks = new Float64Array(nodeCount);
    this.slopeWeights = new Float64Array(nodeCount);
    this.moments = new Float64Array(nodeCount);
    this.sensitivities = new Float64Array(nodeCount);
  }

  solve(): void {
    const { size, values, kinds } = this.cluster;
    const { finals } = this.levels;
    let drivenTargets = 0;
    let sharedTargets = 0;
    for (let node = 0; node < size; node++) {
      this.stepTicks[node] = this.slopeWeights[node] = 0;
      const target = finals[node];
      if (target === values[node]) continue;
      const { riseTicks, fallTicks } = kinds[node];
      if (riseTicks !== undefined && fallTicks !== undefined) {
        this.stepTicks[node] =
          target === Logic.One ? riseTicks : target === Logic.Zero ? fallTicks : Math.min(riseTicks, fallTicks);
      } else if (this.isDrivenTo(node, target)) drivenTargets |= 1 << target;
      else sharedTargets |= 1 << target;
    }
    for (let target = Logic.Zero; target <= Logic.X; target++) {
      if (drivenTargets & (1 << target)) this.timeDrive(target);
      if (sharedTargets & (1 << target)) this.timeSharing(target);
    }
  }

  private isDrivenTo(node: number, target: Logic): boolean {
    return target === Logic.X ? this.cluster.sourceMask !== 0 : this.levels.sureSources[node] !== 0;
  }

  private needsTiming(node: number, target: Logic): boolean {
    const { values, kinds } = this.cluster;
    return this.levels.finals[node] === target && values[node] !== target && kinds[node].riseTicks === undefined;
  }

  /** A known value comes only by the paths that are sure; an x comes by all, from any source. */
  private carries(edge: number, target: Logic): boolean {
    const { isUnsure, far, sourceValues } = this.cluster;
    return target === Logic.X || (!isUnsure[edge] && (far[edge] !== SOURCE || sourceValues[edge] === target));
  }

  private timeDrive(target: Logic): void {
    const { cluster, system, moments, sensitivities } = this;
    const { size, edgeCount, near, far, values, kinds } = cluster;
    system.reset(size);
    for (let edge = 0; edge < edgeCount; edge++) {
      if (!this.carries(edge, target)) continue;
      const siemens = cluster.siemens(edge, target);
      if (far[edge] === SOURCE) system.leaks[near[edge]] += siemens;
      else system.connect(near[edge], far[edge], siemens, siemens);
    }
    system.factor();
    for (let node = 0; node < size; node++) {
      moments[node] = values[node] === target ? 0 : kinds[node].capacitance;
      sensitivities[node] = 0;
    }
    system.solve(moments);

    // The slope weight is the rate at which the time constant grows as each transistor that has just turned on gains
    // its static resistance. For an inverter, that is the static resistance times the load.
    for (let edge = 0; edge < edgeCount; edge++) {
      if (!cluster.isFresh[edge] || !this.carries(edge, target)) continue;
      const drop = moments[near[edge]] - (far[edge] === SOURCE ? 0 : moments[far[edge]]);
      const push = cluster.edgeKinds[edge].staticOhms * cluster.siemens(edge, target) ** 2 * drop;
      sensitivities[near[edge]] += push;
      if (far[edge] !== SOURCE) sensitivities[far[edge]] -= push;
    }
    system.solve(sensitivities);

    for (let node = 0; node < size; node++) {
      if (!this.needsTiming(node, target) || !this.isDrivenTo(node, target)) continue;
      const stretch = target === Logic.X ? this.timeToLeave(node) : 1;
      this.stepTicks[node] = stretch * moments[node];
      this.slopeWeights[node] = stretch * Math.max(0, sensitivities[node]);
    }
  }

  /** When a node that may head for its far bound crosses its threshold, in units of the time to get half way there. */
  private timeToLeave(node: number): number {
    const { lowThreshold, highThreshold } = this.cluster.kinds[node];
    const isLow = this.cluster.values[node] === Logic.Zero;
    const swing = isLow ? this.levels.most[node] : 1 - this.levels.least[node];
    const beyond = swing - (isLow ? lowThreshold : 1 - highThreshold);
    return beyond > 0 ? Math.min(Math.log2(swing / beyond), SLOWEST_CROSSING) : SLOWEST_CROSSING;
  }

  /** With no source, each node's time constant is the area between its voltage and the common final one. */
  private timeSharing(target: Logic): void {
    const { cluster, system, moments } = this;
    const { size, edgeCount, near, far, kinds } = cluster;
    system.reset(size);
    for (let edge = 0; edge < edgeCount; edge++) {
      const siemens = cluster.siemens(edge, target);
      if (far[edge] !== SOURCE) system.connect(near[edge], far[edge], siemens, siemens);
    }
    system.factor();
    let capacitance = 0;
    let charge = 0;
    for (let node = 0; node < size; node++) {
      capacitance += kinds[node].capacitance;
      charge += kinds[node].capacitance * this.startOf(node, target);
    }
    const final = charge / capacitance;
    for (let node = 0; node < size; node++)
      moments[node] = kinds[node].capacitance * (this.startOf(node, target) - final);
    system.solve(moments);
    let offset = 0;
    for (let node = 0; node < size; node++) offset += (kinds[node].capacitance * moments[node]) / capacitance;
    for (let node = 0; node < size; node++) {
      if (!this.needsTiming(node, target) || this.isDrivenTo(node, target)) continue;
      const swing = Math.max(Math.abs(this.startOf(node, target) - final), LEAST_SWING);
      this.stepTicks[node] = Math.abs(moments[node] - offset) / swing;
    }
  }

  /** An x is taken to be as far from a known target as it can be. */
  private startOf(node: number, target: Logic): number {
    const value = this.cluster.values[node];
    return value === Logic.X ? 1 - levelOf(target) : value;
  }
}
