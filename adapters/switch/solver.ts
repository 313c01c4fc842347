import { Cluster, type NodeStates } from './cluster';
import { Delays } from './delays';
import { FeedbackResolver } from './feedback';
import { Levels } from './levels';
import { LinearSystem } from './linear-system';
import type { Network } from './network';

/** The linear model: where the nodes that conduct to a node will settle, and when. Results hold until the next call. */
export class Solver {
  readonly cluster: Cluster;
  readonly levels: Levels;
  readonly delays: Delays;
  readonly feedback: FeedbackResolver;

  constructor(network: Network, states: NodeStates) {
    const system = new LinearSystem(network.roles.length);
    this.cluster = new Cluster(network, states);
    this.levels = new Levels(this.cluster, system);
    this.delays = new Delays(this.cluster, this.levels, system);
    this.feedback = new FeedbackResolver(network, states, this.cluster, this.levels);
  }

  solveAround(node: number): void {
    this.cluster.gather(node);
    this.levels.solve();
    if (this.cluster.hasUnsureEdges) this.feedback.resolve();
    this.delays.solve();
  }
}
