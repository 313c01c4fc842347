import type { Row, Workbench } from '../case';
import { beyond } from '../measure';
import { formatCount } from '../table';
import { compareEveryCycle, type Design, type Run, runTutti, START_CYCLES } from './design';

export interface Side {
  readonly label: string;
  readonly design: Design;
}

/** Two designs with the same answers, both on Tutti: a row for loading them, and one for the cycles beyond that. */
export async function comparePace(bench: Workbench, subject: Side, baseline: Side, cycles: number): Promise<Row[]> {
  const runBoth = async (work: string, count: number): Promise<Row> => {
    const runs: Run[] = [];
    for (const { design } of [subject, baseline]) runs.push(await runTutti(bench, design, count));
    return {
      work: `${subject.label}, ${work}`,
      peerName: `Tutti, ${baseline.label}`,
      tutti: runs[0].cost,
      peer: runs[1].cost,
      verdict: compareEveryCycle(runs[0], runs[1], subject.design.periodPs, count),
    };
  };
  const start = await runBoth('load and start', START_CYCLES);
  const whole = await runBoth(`${formatCount(cycles)} more cycles`, START_CYCLES + cycles);
  const [tutti, peer] = [beyond(whole.tutti, start.tutti), beyond(whole.peer, start.peer)];
  const [ours, theirs] = [tutti, peer].map(({ seconds }) => formatCount(Math.round((1e6 * seconds) / cycles)));
  const ratio = (tutti.seconds / peer.seconds).toFixed(1);
  const note = `A cycle of ${subject.label} takes ${ours} µs, ${ratio} times the ${theirs} µs of ${baseline.label}.`;
  return [start, { ...whole, tutti, peer, note }];
}
