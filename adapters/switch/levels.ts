import { Logic } from '../../backplane/contract';
import { type Cluster, SOURCE } from './cluster';
import type { LinearSystem } from './linear-system';
import type { NodeKind } from './network';

/** Voltages closer than this, as fractions of the supply, are equal. */
const TOLERANCE = 1e-12;
const MOST_ROUNDS = 50;

/** The voltage of a value, as a fraction of the supply. */
export function levelOf(value: Logic): number {
  return value === Logic.X ? 0.5 : value;
}

function valueBetween(least: number, most: number, { lowThreshold, highThreshold }: NodeKind): Logic {
  if (least >= highThreshold - TOLERANCE && most > lowThreshold + TOLERANCE) return Logic.One;
  return most <= lowThreshold + TOLERANCE && least < highThreshold - TOLERANCE ? Logic.Zero : Logic.X;
}

/** Finds the value that each node of a cluster settles to, whichever way the unknown gates and sources are. */
export class Levels {
  readonly finals: Uint8Array;
  /** Bounds on each node's final voltage, as fractions of the supply. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** For each node, bit `1 << value` for each value of a source that it surely has a path to. 0 if it is not driven. */
  readonly sureSources: Uint8Array;
  /** The capacitance of each group that is surely low, and surely high. */
  private readonly lowCharges: Float64Array;
  private readonly highCharges: Float64Array;
  private readonly siemens: Float64Array;
  /** Whether an edge is taken as on by its near end, and by its far end. */
  private readonly nearUses: Uint8Array;
  private readonly farUses: Uint8Array;

  constructor(
    private readonly cluster: Cluster,
    private readonly system: LinearSystem,
  ) {
    const [nodeCount, edgeCount] = [cluster.nodes.length, cluster.near.length];
    this.finals = new Uint8Array(nodeCount);
    this.least = new Float64Array(nodeCount);
    this.most = new Float64Array(nodeCount);
    this.sureSources = new Uint8Array(nodeCount);
    this.lowCharges = new Float64Array(nodeCount);
    this.highCharges = new Float64Array(nodeCount);
    this.siemens = new Float64Array(edgeCount);
    this.nearUses = new Uint8Array(edgeCount);
    this.farUses = new Uint8Array(edgeCount);
  }

  solve(): void {
    const { size, sourceMask, kinds } = this.cluster;
    const { least, most } = this;
    const drivenCount = this.findDriven();
    const mayBeLow = (sourceMask & ~(1 << Logic.One)) !== 0;
    const mayBeHigh = (sourceMask & ~(1 << Logic.Zero)) !== 0;
    if (mayBeLow && mayBeHigh && drivenCount > 0) this.solveFight();
    else {
      for (let node = 0; node < size; node++) {
        least[node] = mayBeLow ? 0 : 1;
        most[node] = mayBeHigh ? 1 : 0;
      }
    }
    if (drivenCount < size) this.shareCharge();
    for (let node = 0; node < size; node++) this.finals[node] = valueBetween(least[node], most[node], kinds[node]);
  }

  private findDriven(): number {
    const { cluster, sureSources } = this;
    const { size, groups } = cluster;
    const isAllDriven = !cluster.hasUnsureEdges && cluster.sourceMask !== 0;
    for (let node = 0; node < size; node++) sureSources[node] = isAllDriven ? cluster.sourceMask : 0;
    if (isAllDriven) return size;
    cluster.group('sure');
    for (let edge = 0; edge < cluster.edgeCount; edge++) {
      if (cluster.far[edge] !== SOURCE || cluster.isUnsure[edge]) continue;
      sureSources[groups.find(cluster.near[edge])] |= 1 << cluster.sourceValues[edge];
    }
    let count = 0;
    for (let node = 0; node < size; node++) {
      sureSources[node] = sureSources[groups.find(node)];
      if (sureSources[node]) count++;
    }
    return count;
  }

  /** Widens the bounds of the nodes that may be cut off, to what their charge gives with any help from the others. */
  private shareCharge(): void {
    const { size, groups, charges, kinds } = this.cluster;
    const { lowCharges, highCharges, sureSources, least, most } = this;
    let mayBeLow = 0;
    let mayBeHigh = 0;
    for (let node = 0; node < size; node++) {
      lowCharges[node] = highCharges[node] = 0;
      if (sureSources[node]) continue;
      const { capacitance } = kinds[node];
      if (charges[node] === Logic.Zero) lowCharges[groups.find(node)] += capacitance;
      else mayBeHigh += capacitance;
      if (charges[node] === Logic.One) highCharges[groups.find(node)] += capacitance;
      else mayBeLow += capacitance;
    }
    for (let node = 0; node < size; node++) {
      if (sureSources[node]) continue;
      const group = groups.find(node);
      least[node] = Math.min(least[node], highCharges[group] / (highCharges[group] + mayBeLow));
      most[node] = Math.max(most[node], mayBeHigh / (mayBeHigh + lowCharges[group]));
    }
  }

  /** Sources disagree, so resistances decide. A first solution says which value each transistor is passing. */
  private solveFight(): void {
    const { cluster, siemens, least, most } = this;
    const { edgeCount, size, near, far, sourceValues } = cluster;
    for (let edge = 0; edge < edgeCount; edge++) {
      siemens[edge] = cluster.siemens(edge, far[edge] === SOURCE ? sourceValues[edge] : Logic.X);
      this.nearUses[edge] = this.farUses[edge] = 1;
    }
    if (size > 1) {
      this.solveVoltages(most, 0.5);
      for (let edge = 0; edge < edgeCount; edge++) {
        if (far[edge] === SOURCE) continue;
        siemens[edge] = cluster.siemens(edge, most[near[edge]] + most[far[edge]] > 1 ? Logic.One : Logic.Zero);
      }
    }
    this.findBound(most, 1);
    if (cluster.hasUnsureEdges || (cluster.sourceMask & (1 << Logic.X)) !== 0) this.findBound(least, 0);
    else for (let node = 0; node < size; node++) least[node] = most[node];
  }

  /**
   * How near each node can get to `rail`. Each end of an unsure edge takes it as on only while that pulls it toward
   * the rail, which is at least as good as any true setting of the gates. The choices settle in a few rounds.
   */
  private findBound(voltages: Float64Array, rail: number): void {
    const { edgeCount, size, near, far, sourceValues, isUnsure } = this.cluster;
    const { nearUses, farUses } = this;
    for (let edge = 0; edge < edgeCount; edge++) nearUses[edge] = farUses[edge] = 1;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      this.solveVoltages(voltages, rail);
      let isSettled = true;
      for (let edge = 0; edge < edgeCount; edge++) {
        if (!isUnsure[edge]) continue;
        const beyond =
          far[edge] !== SOURCE ? voltages[far[edge]] : sourceValues[edge] === Logic.X ? rail : sourceValues[edge];
        const gain = (beyond - voltages[near[edge]]) * (2 * rail - 1);
        if (Math.abs(gain) < TOLERANCE) continue;
        const helpsNear = gain > 0 ? 1 : 0;
        if (nearUses[edge] !== helpsNear || farUses[edge] === helpsNear) isSettled = false;
        nearUses[edge] = helpsNear;
        farUses[edge] = 1 - helpsNear;
      }
      if (isSettled) return;
    }
    voltages.fill(rail, 0, size);
  }

  private solveVoltages(voltages: Float64Array, levelOfX: number): void {
    const { edgeCount, size, near, far, sourceValues } = this.cluster;
    const { system, siemens } = this;
    system.reset(size);
    for (let node = 0; node < size; node++) voltages[node] = 0;
    for (let edge = 0; edge < edgeCount; edge++) {
      const fromNear = siemens[edge] * this.nearUses[edge];
      if (far[edge] !== SOURCE) system.connect(near[edge], far[edge], fromNear, siemens[edge] * this.farUses[edge]);
      else {
        system.leaks[near[edge]] += fromNear;
        voltages[near[edge]] += fromNear * (sourceValues[edge] === Logic.X ? levelOfX : sourceValues[edge]);
      }
    }
    system.factor();
    system.solve(voltages);
  }
}
