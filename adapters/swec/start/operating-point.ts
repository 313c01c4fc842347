import { type Host, SimulationError } from '../../../backplane/contract';
import { UnionFind } from '../../../base/union-find';
import { type Design, GROUND } from '../circuit/design';
import { isClamp } from '../circuit/elements';
import { type Partition, partition as cut } from '../circuit/partition';
import { NONE, type Wiring } from '../circuit/wiring';
import { End } from '../devices/sources';
import { growingMode, type Mode, MOST_DENSE_ROWS } from '../solver/dense';
import { Equations } from '../solver/equations';
import { Equilibrium } from './equilibrium';
import { idealiseRails } from './rails';
import { shareStoredCharge } from './stored-charge';

const MOST_SWEEPS = 40;
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;
/** As shares of the swing: a change that does not concern other regions, and a distance that is off the rails. */
const UNCHANGED = 1e-6;
const OFF_RAIL = 0.1;
/** How far an analog region starts from a balance that is unstable, as a share of the tolerance. */
const NUDGE = 0.1;
/** Modes are told apart within some eight decades on either side of this. */
const TYPICAL_SECONDS = 1e-7;

/** Sets the voltages with which a circuit starts, region by region in the order of the signals. */
export class OperatingPoint {
  private readonly volts: Float64Array;
  private readonly held: Float64Array;
  private readonly equilibrium: Equilibrium;
  /** The nodes that drive a gate in their own region. */
  private readonly feedsBack: Uint8Array;
  /** The voltages of the inputs of each region when it was last solved. */
  private readonly seenInputs: Float64Array;
  private readonly isSolved: Uint8Array;
  private readonly analog: ReadonlySet<number>;
  /** The regions that have an element other than a clamp, and those of them that have one with gain. */
  private readonly unusual = new Set<number>();
  private readonly active = new Set<number>();

  /** `equations.nodeVolts` has the voltages of the driven nodes, and receives the others. */
  constructor(
    private readonly design: Design,
    private readonly wiring: Wiring,
    private readonly partition: Partition,
    private readonly equations: Equations,
    private readonly host: Pick<Host, 'warn'>,
  ) {
    this.volts = equations.nodeVolts;
    this.held = new Float64Array(wiring.nodeCount).fill(NaN);
    this.equilibrium = new Equilibrium(equations, wiring, design.swingVolts, this.held);
    this.feedsBack = new Uint8Array(wiring.nodeCount);
    this.seenInputs = new Float64Array(equations.inputs.length);
    this.isSolved = new Uint8Array(equations.regionCount);
    this.analog = new Set(partition.analogNodes.map((node) => equations.regionOf[node]));
    for (const { model, nodes } of design.elements) {
      const region = Math.max(...nodes.map((node) => equations.regionOf[node]));
      if (!isClamp(model, nodes, wiring.isConstant)) this.unusual.add(region);
      if (model.kind === 'bipolar' || (model.kind === 'flow' && model.henries === 0)) this.active.add(region);
    }
  }

  /** `isEstimate` is for a circuit whose rails have been made ideal. */
  solve(isEstimate = false): void {
    const { design, volts, held } = this;
    const { leader } = this.wiring;
    const { regionOf } = this.equations;
    // An uneven start, so that no latch is balanced.
    const unevenVolts = (node: number): number =>
      0.5 * design.swingVolts * (((design.wholeNumbers?.[node] ?? node) * GOLDEN_SECTION) % 1);
    for (const { gate, drain, source } of design.transistors) {
      if (leader[drain] !== NONE) volts[drain] = unevenVolts(drain);
      if (leader[source] !== NONE) volts[source] = unevenVolts(source);
      const isOwn = regionOf[gate] !== NONE && regionOf[gate] === Math.max(regionOf[drain], regionOf[source]);
      if (isOwn) this.feedsBack[leader[gate]] = 1;
    }
    if (!isEstimate && this.partition.regions.some(({ length }) => length > MOST_DENSE_ROWS)) this.estimate();
    if (this.hold('guess')) {
      this.hold('held');
      this.solveAll();
      held.fill(NaN);
    }
    this.hold('held');
    shareStoredCharge(design, this.wiring, volts, held);
    this.holdFloatingNodes();
    this.solveAll();
  }

  private estimate(): void {
    const { design, volts } = this;
    const wiring = design.transistors.length > 0 ? idealiseRails(design, this.wiring, volts) : undefined;
    if (!wiring) return;
    const parts = cut(design, wiring);
    const equations = new Equations(design, wiring, parts.regions, volts);
    new OperatingPoint(design, wiring, parts, equations, { warn: () => {} }).solve(true);
    this.isSolved.fill(1);
  }

  private hold(wanted: 'guess' | 'held'): boolean {
    const { leader, offset } = this.wiring;
    const chosen = this.design.startingVoltages.filter(({ node, use }) => use === wanted && leader[node] !== NONE);
    for (const { node, volts } of chosen) this.held[leader[node]] = volts - this.volts[offset[node]];
    return chosen.length > 0;
  }

  /** Nothing decides the voltage of nodes that no direct current can reach, so they start at 0 V. */
  private holdFloatingNodes(): void {
    const { design, held } = this;
    const { leader } = this.wiring;
    const paths = new UnionFind(leader.length);
    for (const { positive, negative, siemens } of design.passives) if (siemens > 0) paths.join(positive, negative);
    for (const { drain, source, bulk } of design.transistors) paths.join(paths.join(drain, source), bulk);
    for (const { model, nodes } of design.elements) {
      for (const node of model.kind === 'bipolar' ? nodes : nodes.slice(0, 2)) paths.join(node, nodes[0]);
      if (model.kind === 'branch') paths.join(nodes[End.Current], GROUND);
    }
    leader.forEach((own, node) => paths.join(node, own === NONE || !Number.isNaN(held[node]) ? GROUND : own));
    const floating: string[] = [];
    leader.forEach((own, node) => {
      if (paths.find(node) === GROUND) return;
      paths.join(node, GROUND);
      held[own] = 0;
      floating.push(`"${design.nodeNames[own]}"`);
    });
    if (floating.length === 0) return;
    const more = floating.length > 5 ? ` and ${floating.length - 5} more` : '';
    this.host.warn({
      code: 'floating-node',
      message: `no direct current can reach ${floating.slice(0, 5).join(', ')}${more}, so the starting voltage is 0 V`,
      hint: 'connect the node, or give its voltage with ".ic"',
    });
  }

  private solveAll(): void {
    this.held.forEach((volts, node) => Number.isNaN(volts) || (this.volts[node] = volts));
    this.seenInputs.fill(NaN);
    let first = 0;
    for (const end of this.partition.loopEnds) {
      let sweeps = 0;
      while (this.sweep(first, end, sweeps === 0) && end - first > 1 && sweeps < MOST_SWEEPS) sweeps++;
      if (sweeps === MOST_SWEEPS) this.solveTogether(this.partition.regions.slice(first, end).flat());
      first = end;
    }
  }

  /** Solves the regions whose inputs have moved, and says whether there were any. */
  private sweep(first: number, end: number, solvesAll: boolean): boolean {
    const { equations, seenInputs, volts } = this;
    let solvedAny = false;
    for (let region = first; region < end; region++) {
      equations.select(region);
      let isStale = solvesAll;
      for (let input = equations.firstInput; input < equations.endInput; input++) {
        const now = volts[equations.inputs[input]];
        if (Math.abs(now - seenInputs[input]) <= UNCHANGED * this.design.swingVolts) continue;
        seenInputs[input] = now;
        isStale = true;
      }
      if (isStale) this.solveRegion(region);
      solvedAny ||= isStale;
    }
    return solvedAny;
  }

  private solveRegion(region: number): void {
    const { equilibrium, held } = this;
    const nodes = this.partition.regions[region];
    if (this.unusual.has(region)) return this.solveUnusual(region);
    let isFound = (this.isSolved[region] === 1 && equilibrium.find(region, 'near')) || equilibrium.find(region, 'far');
    this.isSolved[region] = 1;
    if (!isFound && nodes.length <= MOST_DENSE_ROWS) isFound = equilibrium.find(region, 'pivoting');
    if (isFound && this.analog.has(region)) return this.nudge(region);
    const { restlessNode } = equilibrium;

    // An oscillator would stay on its point of balance, so it starts with one node pulled down instead.
    const active = nodes.filter((node) => this.feedsBack[node] === 1 && (!isFound || this.isOffRails(node)));
    const mayOscillate = active.length > 0 && nodes.every((node) => Number.isNaN(held[node]));
    const pulled = !mayOscillate ? undefined : isFound ? this.leastStable(this.equations, active) : active[0];
    if (pulled !== undefined) {
      if (!isFound) this.warnOfNoRest(pulled);
      this.volts[pulled] = held[pulled] = 0;
      isFound = equilibrium.find(region, 'far');
      held[pulled] = NaN;
    }
    if (!isFound && !equilibrium.creep(region)) this.fail(restlessNode);
  }

  private solveUnusual(region: number): void {
    const { equilibrium, volts } = this;
    const nodes = this.partition.regions[region];
    const before = nodes.map((node) => volts[node]);
    if (!equilibrium.find(region, 'pivoting')) {
      nodes.forEach((node, each) => (volts[node] = before[each]));
      if (!equilibrium.creep(region)) this.fail(equilibrium.restlessNode);
    }
    this.nudge(region);
  }

  /** Gives an oscillator or a latch the push that noise would. It is slight, as an amplifier may have other stable states. */
  private nudge(region: number): void {
    const { equations, volts } = this;
    const nodes = this.partition.regions[region];
    const hasGain =
      this.active.has(region) ||
      nodes.some((node) => this.feedsBack[node] === 1 && (this.unusual.has(region) || this.isOffRails(node)));
    const mode =
      hasGain && nodes.every((node) => Number.isNaN(this.held[node])) ? this.growingMode(equations) : undefined;
    if (!mode) return;
    const { design } = this;
    const sizes = mode.shape.map(Math.abs);
    const most = Math.max(...sizes);
    const hertz = mode.radiansPerTick / (2 * Math.PI * design.secondsPerTick);
    const nodeOf = (row: number): number => equations.nodes[equations.firstNode + row];
    if (hertz * design.printSeconds > 1) {
      this.host.warn({
        code: 'hidden-oscillation',
        message: `node "${design.nodeNames[nodeOf(sizes.indexOf(most))]}" would oscillate at about ${hertz.toExponential(0)} Hz, which the step of ".tran" is too long to show`,
        hint: 'it starts in balance, as in SPICE; to see the oscillation, make that step shorter than its period',
      });
    } else mode.shape.forEach((share, row) => (volts[nodeOf(row)] += (NUDGE * design.toleranceVolts * share) / most));
  }

  private growingMode({ solver, conductance, capacitance }: Equations): Mode | undefined {
    if (solver.size > MOST_DENSE_ROWS) return undefined;
    return growingMode(
      solver.toDense(conductance),
      solver.toDense(capacitance),
      TYPICAL_SECONDS / this.design.secondsPerTick,
    );
  }

  private fail(node: number): never {
    const { nodeNames, elements } = this.design;
    const source = elements.find(({ source, nodes }) => source && nodes[End.Current] === node)?.source;
    const reason = source
      ? `the current of "${source.name}" does not settle; put a resistor in its loop, or add "uic" to ".tran"`
      : `node "${nodeNames[node]}" does not settle; give its starting voltage with ".ic"`;
    throw new SimulationError(`no operating point was found: ${reason}`, 0);
  }

  private isOffRails(node: number): boolean {
    const share = Math.abs(this.volts[node]) / this.design.swingVolts;
    return share > OFF_RAIL && share < 1 - OFF_RAIL;
  }

  /** If the region that was last evaluated is unstable, the candidate that would move most. */
  private leastStable(equations: Equations, candidates: readonly number[]): number | undefined {
    const { nodes, firstNode } = equations;
    const mode = this.growingMode(equations);
    if (!mode) return undefined;
    const shares = candidates.map((node) => Math.abs(mode.shape[nodes.indexOf(node, firstNode) - firstNode]));
    return candidates[shares.indexOf(Math.max(...shares))];
  }

  /**
   * For a loop on which a change keeps going round. An amplifier's loop has a stable point, which is found here.
   * An oscillator has none, and starts as the sweeps left it, with one edge on its way.
   */
  private solveTogether(nodes: readonly number[]): void {
    const { design, wiring, volts } = this;
    if (nodes.length > MOST_DENSE_ROWS) return this.warnOfNoRest(nodes[0]);
    const swept = volts.slice();
    const whole = new Equations(design, wiring, [nodes], volts);
    const isFound = new Equilibrium(whole, wiring, design.swingVolts, this.held).find(0, 'pivoting');
    if (!isFound) this.warnOfNoRest(nodes[0]);
    if (!isFound || this.leastStable(whole, nodes) !== undefined) volts.set(swept);
  }

  private warnOfNoRest(node: number): void {
    this.host.warn({
      code: 'no-operating-point',
      message: `no steady state was found for the loop through node "${this.design.nodeNames[node]}", so it starts in motion`,
      hint: 'that is right for an oscillator; ".ic" on one of its nodes chooses how it starts',
    });
  }
}
