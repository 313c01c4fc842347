/**
 * Chooses between events and compiled code, which give the same results. `work` counts events, or their worth in
 * time, and `edges` the instants that triggered flip-flops. Both count from the last change of mode or `review`.
 */
export interface Strategy {
  wantsCompiled(work: number, edges: number): boolean;
  wantsEvents(work: number, edges: number): boolean;
  /** Whether a program that has been interpreted so many times should become WebAssembly. */
  wantsWebAssembly(passCount: number): boolean;
  /** A stretch of compiled code has ended, or could not begin. */
  review(work: number, edges: number): void;
}

/** Costs, in events. */
const enum Cost {
  CompilingAtAll = 200_000,
  CompilingPerNode = 16,
  SwitchingAtAll = 2000,
  SwitchingPerNode = 4,
  PassAtAll = 8,
  NodesPerEventOfPass = 24,
}

const LEAST_EDGES_MEASURED = 8;
const LEAST_EDGES_JUDGED = 64;
/** By then the interpreter has lost about as much time as making WebAssembly takes. */
const PASSES_INTERPRETED = 10_000;
const FIRST_STINT_EDGES = 12_000;
const LONGEST_STINT_EDGES = 1 << 18;
const MOST_SWITCHES_WAITED = 1 << 10;

/**
 * Compiles only once events have cost as much as compiling will, and only if they are dense. It returns to events now
 * and then to measure them again, and waits twice as long after each stretch that did not pay.
 */
export class Governor implements Strategy {
  private readonly switchingCost: number;
  /** The work that events must do before the next decision, and where the present measurement began. */
  private patience: number;
  private startWork = 0;
  private startEdges = 0;
  private workPerEdge = 0;
  private stintEdges = FIRST_STINT_EDGES;

  constructor(private readonly nodeCount: number) {
    this.switchingCost = Cost.SwitchingAtAll + Cost.SwitchingPerNode * nodeCount;
    this.patience = Cost.CompilingAtAll + Cost.CompilingPerNode * nodeCount;
  }

  wantsCompiled(work: number, edges: number): boolean {
    if (work - this.startWork < this.patience || edges - this.startEdges < LEAST_EDGES_MEASURED) return false;
    this.workPerEdge = (work - this.startWork) / (edges - this.startEdges);
    if (this.workPerEdge > Cost.PassAtAll + this.nodeCount / Cost.NodesPerEventOfPass) return true;
    this.startWork = work;
    this.startEdges = edges;
    return false;
  }

  wantsEvents(work: number, edges: number): boolean {
    return edges >= this.stintEdges || (edges >= LEAST_EDGES_JUDGED && this.saving(work, edges) < 0);
  }

  wantsWebAssembly(passCount: number): boolean {
    return passCount >= PASSES_INTERPRETED;
  }

  review(work: number, edges: number): void {
    const { switchingCost } = this;
    const hasPaid = this.saving(work, edges) > switchingCost;
    this.patience = hasPaid ? switchingCost : Math.min(2 * this.patience, MOST_SWITCHES_WAITED * switchingCost);
    this.stintEdges = hasPaid ? Math.min(4 * this.stintEdges, LONGEST_STINT_EDGES) : FIRST_STINT_EDGES;
    this.startWork = this.startEdges = 0;
  }

  private saving(work: number, edges: number): number {
    return edges * (this.workPerEdge - Cost.PassAtAll) - work;
  }
}
