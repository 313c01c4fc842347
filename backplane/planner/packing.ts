/** Keeping neighbours together may raise the greatest load by this factor. */
const NEIGHBOURLY_SLACK = 1.02;
const MOST_SWAPS = 64;

/** Two jobs, and how many signals run between them. */
export type Traffic = readonly [one: number, other: number, signals: number];

/** Shares jobs out among workers so that the busiest has little to do, and none has nothing. */
export class Packing {
  readonly workerOf: number[] = [];
  private readonly loads: number[];

  /** `costs` are positive, the dearest first, and no fewer than the workers. */
  constructor(
    private readonly costs: readonly number[],
    workers: number,
  ) {
    const loads = (this.loads = new Array<number>(workers).fill(0));
    for (const cost of costs) {
      const worker = loads.indexOf(Math.min(...loads));
      loads[worker] += cost;
      this.workerOf.push(worker);
    }
    for (let swaps = 0; swaps < MOST_SWAPS && this.relieveBusiest(); swaps++);
  }

  get greatestLoad(): number {
    return Math.max(...this.loads);
  }

  /** Moves light jobs to the worker that they talk to most, as far as there is room. */
  gather(traffic: readonly Traffic[]): void {
    const { costs, loads, workerOf } = this;
    const mostLoad = NEIGHBOURLY_SLACK * this.greatestLoad;
    const neighbours = costs.map((): [job: number, signals: number][] => []);
    for (const [one, other, signals] of traffic) {
      if (one === other) continue;
      neighbours[one].push([other, signals]);
      neighbours[other].push([one, signals]);
    }
    costs.forEach((cost, job) => {
      if (workerOf.indexOf(workerOf[job]) === workerOf.lastIndexOf(workerOf[job])) return;
      const talk = loads.map(() => 0);
      for (const [other, signals] of neighbours[job]) talk[workerOf[other]] += signals;
      const isBetter = (best: number, worker: number): boolean =>
        talk[worker] > talk[best] && loads[worker] + cost <= mostLoad;
      this.move(
        job,
        loads.reduce((best, _, worker) => (isBetter(best, worker) ? worker : best), workerOf[job]),
      );
    });
  }

  /** Makes the best swap of one of its jobs for a lighter one. Returns whether there was any. */
  private relieveBusiest(): boolean {
    const { costs, loads, workerOf } = this;
    const busiest = loads.indexOf(this.greatestLoad);
    let best: { load: number; jobs?: [number, number] } = { load: loads[busiest] };
    costs.forEach((cost, job) => {
      for (let other = job + 1; workerOf[job] === busiest && other < costs.length; other++) {
        const relief = cost - costs[other];
        const load = Math.max(loads[busiest] - relief, loads[workerOf[other]] + relief);
        if (load < best.load) best = { load, jobs: [job, other] };
      }
    });
    if (!best.jobs) return false;
    this.move(best.jobs[0], workerOf[best.jobs[1]]);
    this.move(best.jobs[1], busiest);
    return true;
  }

  private move(job: number, worker: number): void {
    this.loads[this.workerOf[job]] -= this.costs[job];
    this.loads[(this.workerOf[job] = worker)] += this.costs[job];
  }
}
