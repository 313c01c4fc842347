import type { Diagnostic } from '../../base/diagnostic';
import { toPicoseconds } from '../../base/units';
import type { BlockWork, Placement, Plan, ProcessPlan } from './types';

export interface ProcessSummary {
  readonly name: string;
  readonly adapter: string;
  readonly role: 'block' | 'barrier' | 'shadow';
  /** More than one when analog blocks were merged. */
  readonly blocks: readonly string[];
  /** Counted from 1. */
  readonly worker: number;
  /** What the adapter has to say of the block. */
  readonly facts?: Readonly<Record<string, unknown>>;
}

export type ConverterSummary = { readonly net: string; readonly process: string } & (
  | { readonly kind: 'logic-to-voltage'; readonly rampPs: number; readonly supplyVolts: number; readonly ohms?: number }
  | { readonly kind: 'voltage-to-logic'; readonly lowVolts: number; readonly highVolts: number }
);

export interface LoopSummary {
  readonly processes: readonly string[];
  readonly brokenBy: 'barrier' | 'lookahead' | 'iteration' | 'merging';
  /** The barriers on it. */
  readonly barriers: readonly string[];
}

/** What became of a block that asked for partitions. The figures of work are estimates. */
export interface PartitionSummary {
  readonly block: string;
  /** Why it stays whole, if it does. */
  readonly wholeBecause?: string;
  /** Each process, with its share of the work. */
  readonly parts: readonly { readonly name: string; readonly share: number }[];
  /** The nets that run between its parts. */
  readonly cutNets: number;
  /** The pairs of parts in which one sends to the other. */
  readonly channels: number;
  /** The work of the heaviest part of logic over the mean: 1 is even. */
  readonly balance: number;
  /** What the cut adds, as a share of the whole block's work. */
  readonly addedWork: number;
  /** Over the whole block, with a worker for each part. */
  readonly bestSpeedUp: number;
}

/** The plan, for people. */
export interface PlanSummary {
  readonly untilPs: number;
  readonly resolutionPs: number;
  readonly workers: number;
  readonly processes: readonly ProcessSummary[];
  readonly barriers: readonly string[];
  readonly converters: readonly ConverterSummary[];
  /** A loop that lies within another is listed after it. */
  readonly loops: readonly LoopSummary[];
  /** One for each block that has `partitions`. */
  readonly partitions: readonly PartitionSummary[];
  /** What `compare` and `expect` look at. */
  readonly checks: readonly { readonly name: string; readonly nets: readonly string[] }[];
  readonly probeCount: number;
  readonly warnings: readonly Diagnostic[];
}

type BlockProcess = ProcessPlan & { readonly work: BlockWork };

/** Tutti's own engines read only what was loaded, and their steps always end. Any other adapter may do as it likes. */
export function runsUserCode(adapter: string): boolean {
  return !['gate', 'switch', 'swec'].includes(adapter);
}

export function summarise(
  plan: Plan,
  placement: Placement,
  warnings: readonly Diagnostic[],
  partitions: readonly PartitionSummary[] = [],
): PlanSummary {
  const processes = plan.processes.flatMap(({ name, work, facts }, index): ProcessSummary[] => {
    if (work.kind !== 'block') return [];
    const role = work.barrier ? 'barrier' : work.isShadow ? 'shadow' : 'block';
    return [{ name, adapter: work.adapter, role, blocks: work.blocks, worker: placement[index] + 1, facts }];
  });
  return {
    untilPs: toPicoseconds(plan.until, plan.femtosecondsPerTick),
    resolutionPs: toPicoseconds(1, plan.femtosecondsPerTick),
    workers: new Set(placement).size,
    processes,
    barriers: processes.filter(({ role }) => role === 'barrier').map(({ name }) => name),
    converters: plan.processes.flatMap((process) => convertersOf(process, plan)),
    loops: loopsOf(plan),
    partitions,
    checks: plan.processes.flatMap(({ name, work }) => {
      if (work.kind === 'expected-values') return { name, nets: [work.net] };
      if (work.kind === 'measurements') return { name, nets: work.measures.map((each) => each.name) };
      if (work.kind === 'assertions') return { name, nets: [...new Set(work.assertions.map((each) => each.name))] };
      return work.kind === 'mismatch' || work.kind === 'golden'
        ? { name, nets: work.buses.map((bus) => bus.name) }
        : [];
    }),
    probeCount: plan.traces.length,
    warnings,
  };
}

function convertersOf({ name, work, beside }: ProcessPlan, plan: Plan): ConverterSummary[] {
  if (work.kind === 'block' && !work.isShadow) {
    return work.ramps.map(({ net, settings: { ramp, supplyVolts }, switch: through }) => {
      return {
        kind: 'logic-to-voltage',
        net,
        process: name,
        rampPs: toPicoseconds(ramp, plan.femtosecondsPerTick),
        supplyVolts,
        ohms: through?.ohms,
      };
    });
  }
  if (work.kind !== 'thresholds') return [];
  const sender = plan.processes[beside!];
  if (sender.work.kind === 'block' && sender.work.isShadow) return [];
  return work.thresholds.map(({ net, settings: { lowVolts, highVolts } }) => {
    return { kind: 'voltage-to-logic', net, process: sender.name, lowVolts, highVolts };
  });
}

function loopsOf(plan: Plan): LoopSummary[] {
  const describe = (members: readonly number[], brokenBy: LoopSummary['brokenBy']): LoopSummary => {
    const blocks = [...new Set(members)]
      .map((member) => plan.processes[member])
      .filter((process): process is BlockProcess => process.work.kind === 'block');
    const barriers = blocks.filter(({ work }) => work.barrier).map(({ name }) => name);
    return { processes: blocks.map(({ name }) => name), brokenBy, barriers };
  };
  return plan.groups.flatMap((members) => {
    const isLoop = plan.channels.some(({ from, to }) => members.includes(from) && members.includes(to));
    const whole = describe(members, 'barrier');
    const inner = plan.loops
      .filter(({ processes }) => members.includes(processes[0]))
      .flatMap(({ processes, channels, knots }) => {
        const tied = knots.map((knot) =>
          describe(
            knot.channels.map((channel) => plan.channels[channel].from),
            'iteration',
          ),
        );
        const isAllKnots = knots.flatMap((knot) => knot.channels).length === channels.length;
        const isOfLatches = channels.some((channel) => plan.channels[channel].isData);
        return isAllKnots || isOfLatches ? tied : [{ ...describe(processes, 'lookahead'), barriers: [] }, ...tied];
      });
    const merged = members.flatMap((member): LoopSummary[] => {
      const { work } = plan.processes[member];
      return work.kind === 'block' && work.blocks.length > 1
        ? [{ processes: work.blocks, brokenBy: 'merging', barriers: [] }]
        : [];
    });
    return [...(isLoop && whole.barriers.length > 0 ? [whole] : []), ...inner, ...merged];
  });
}
