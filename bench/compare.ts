import type { Verdict } from './case';
import { formatCount } from './table';
import { crossingsPs, type Trace, type Waves } from './waves';

const DELAY_TOLERANCE_PERCENT = 5;
const LEAST_PERCENT_WITHIN = 90;

/** Two runs that are both x, or both stuck, are equal but prove nothing, and so do not agree. */
export function compareSamples(tutti: readonly string[], peer: readonly string[], what: string): Verdict {
  const differ = (detail: string): Verdict => ({ agrees: false, detail });
  if (tutti.length !== peer.length) return differ(`${tutti.length} ${what}, against ${peer.length}`);
  const first = tutti.findIndex((value, index) => value !== peer[index]);
  if (first >= 0) return differ(`number ${first + 1} of the ${what} is ${tutti[first]}, against ${peer[first]}`);
  if (tutti.some((value) => /[^01]/.test(value))) return differ(`the ${what} hold unknown bits`);
  if (new Set(tutti).size < 2) return differ(`the ${what} never change`);
  return { agrees: true, detail: `${formatCount(tutti.length)} ${what} equal` };
}

/** The value at `fromPs` and each later change before `untilPs`. A dump may repeat a value, or revise it at once. */
function edgesOf({ timesPs, values }: Trace<string>, fromPs: number, untilPs: number): [number, string][] {
  const settled = new Map(timesPs.map((timePs, index) => [Math.max(timePs, fromPs), values[index]]));
  return [...settled].filter(([timePs, value], index, all) => timePs < untilPs && value !== all[index - 1]?.[1]);
}

/** Each net must change to the same values at the same picoseconds. */
export function compareEdges(
  tutti: Waves,
  peer: Waves,
  nets: readonly string[],
  [fromPs, untilPs]: readonly [number, number],
): Verdict {
  const differ = (detail: string): Verdict => ({ agrees: false, detail });
  const describe = (edge?: [number, string]): string => (edge ? `${edge[1]} at ${edge[0]} ps` : 'no more edges');
  let count = 0;
  for (const net of nets) {
    const [ours, theirs] = [tutti, peer].map((waves) => edgesOf(waves.logic(net), fromPs, untilPs));
    for (let index = 0; index < Math.max(ours.length, theirs.length); index++) {
      const [one, other] = [describe(ours[index]), describe(theirs[index])];
      if (one !== other) return differ(`${net} has ${one}, against ${other}`);
    }
    if (ours.some(([, value]) => /[^01]/.test(value))) return differ(`${net} holds unknown bits`);
    count += Math.max(0, ours.length - 1);
  }
  return count === 0
    ? differ('the outputs never change')
    : { agrees: true, detail: `${formatCount(count)} edges equal` };
}

/** When a circuit's inputs change, and the level at which edges are timed. */
export interface VectorTiming {
  readonly count: number;
  readonly periodPs: number;
  /** From the start of a period to the moment at which the inputs pass the level. */
  readonly inputEdgePs: number;
  readonly levelVolts: number;
}

/** How one output answered one vector. */
export interface Answer {
  readonly bit: '0' | '1';
  /** From the inputs' edge to the output's last one. Absent if the output ends as it began. */
  readonly delayPs?: number;
}

export function answersOf(output: Trace<number>, { count, periodPs, inputEdgePs, levelVolts }: VectorTiming): Answer[] {
  const crossings = crossingsPs(output, levelVolts);
  let isHigh = output.values[0] > levelVolts;
  return Array.from({ length: count }, (_, vector) => {
    const edges = crossings.filter((timePs) => Math.floor(timePs / periodPs) === vector);
    const hasChanged = edges.length % 2 === 1;
    if (hasChanged) isHigh = !isHigh;
    return {
      bit: isHigh ? '1' : '0',
      delayPs: hasChanged ? edges.at(-1)! - vector * periodPs - inputEdgePs : undefined,
    };
  });
}

/** Every settled value must be equal, and nearly every path delay close to the peer's. */
export function compareAnswers(tutti: readonly Answer[], peer: readonly Answer[]): Verdict {
  const bitsOf = (answers: readonly Answer[]): string[] => answers.map(({ bit }) => bit);
  const settled = compareSamples(bitsOf(tutti), bitsOf(peer), 'settled outputs');
  if (!settled.agrees) return settled;
  const errorsPercent = peer.flatMap(({ delayPs }, index) =>
    delayPs === undefined ? [] : [100 * Math.abs((tutti[index].delayPs ?? Infinity) / delayPs - 1)],
  );
  const within = errorsPercent.filter((error) => error <= DELAY_TOLERANCE_PERCENT).length;
  const percentWithin = (100 * within) / errorsPercent.length;
  return {
    agrees: percentWithin >= LEAST_PERCENT_WITHIN,
    detail: `${percentWithin.toFixed(1)}% of ${formatCount(errorsPercent.length)} delays within ${DELAY_TOLERANCE_PERCENT}%`,
  };
}
