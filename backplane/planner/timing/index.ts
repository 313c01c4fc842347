import { inputError } from '../../../base/diagnostic';
import type { Constraints } from '../../../netlist/sdc/constraints';
import type { Config } from '../../config/types';
import { asWatched, CheckField } from '../../contract';
import type { StimulusSource } from '../../plan/stimulus';
import type { Inquiry, TimingPlan, TracedCheck } from '../../plan/timing';
import { isWithin, namesEndPoint } from '../../processes/launch/exceptions';
import { type Block, leavesOf, reads } from '../blocks';
import type { PlannedObserver } from '../observers';
import type { Register } from '../registers';
import type { UnitProcess, WiringContext } from '../unit-wiring';
import type { Source } from '../wiring';
import { Bounds, type Margins, type Waveform } from './bounds';
import { DesignGraph, type OpenBlock, type OuterCheck } from './design-graph';
import { type Place, TracedNodes } from './traced';

export interface TimingSetting {
  readonly config: Config;
  readonly blocks: readonly Block[];
  readonly registers: ReadonlyMap<Block, Register>;
  readonly stimuli: readonly StimulusSource[];
  readonly unitOf: ReadonlyMap<Block, UnitProcess>;
  readonly observers: readonly PlannedObserver[];
  readonly inquiry?: Inquiry;
}

/** The sources can be asked for once barriers have their shadows. */
export interface PlannedTiming {
  readonly plan: TimingPlan;
  sources(): Source[];
}

/** Decides what is traced, and has its blocks watch it. Gives nothing if there is nothing to do. */
export function planTiming(setting: TimingSetting, context: WiringContext): PlannedTiming | undefined {
  const { config, blocks, registers, stimuli, observers, inquiry } = setting;
  const { nets } = context;
  const hasChecks =
    observers.length > 0 ||
    [...blocks, ...blocks.flatMap(leavesOf)].some(
      ({ model: { timing } }) => timing?.hasChecks || timing?.constraints,
    ) ||
    [...registers.values()].some(({ config: { setup, hold } }) => setup ?? hold);
  if (!inquiry && !(hasChecks && config.launchChecks)) return undefined;

  const analog = new Set(stimuli.flatMap(({ kind, nets: driven }) => (kind === 'voltage' ? driven : [])));
  const design = new DesignGraph(blocks, nets, registers, analog, observers, inquiry !== undefined);
  const foreseen = new Map(
    blocks
      .flatMap(leavesOf)
      .flatMap((block) =>
        Array.from(
          block.model.hosted?.clocks ?? [],
          ([port, clock]) => [design.firstNet + nets.of(block)[port], clock] as const,
        ),
      ),
  );
  const bounds = boundsOf(design, stimuli, foreseen);
  const traced = new TracedNodes(design, bounds, nets, inquiry?.nets !== undefined);
  const subjects = inquiry?.nets?.map((net) => traced.trace(findNet(net, blocks, design, context)));
  // A bench cannot run twice. Where its clocks are not known, most is traced in any case, and the rest gives paths.
  const tracesAll = foreseen.size === 0 && blocks.flatMap(leavesOf).some(({ model }) => model.hosted?.isBench);
  const checks = subjects === undefined ? traceChecks(design, bounds, traced, tracesAll, inquiry?.instances) : [];
  const clocks = [...foreseen]
    .filter(([node]) => bounds.isClock[node])
    .map(([node, clock]) => ({ ...clock, node: traced.trace(node) }));
  if (traced.places.length === 0 && Object.keys(design.constraints).length === 0) return undefined;
  const sources = traced.places.map((place) => watch(place, setting, context));
  return {
    plan: { nodes: traced.nodes(), checks, constraints: design.constraints, subjects, foreseen: clocks },
    sources: () => sources.map((source) => source()),
  };
}

function boundsOf(
  { graph, firstNet, definedClocks, aliases, constraints }: DesignGraph,
  stimuli: readonly StimulusSource[],
  foreseen: ReadonlyMap<number, Waveform>,
): Bounds {
  const periodic = new Map<number, Waveform>();
  for (const { design, nets } of stimuli)
    if (design.kind === 'clock') for (const net of nets) periodic.set(firstNet + net, design);
  const roots = [...definedClocks].filter(([, clocks]) => clocks.some(({ period }) => period !== undefined));
  // A window may be broken by data from an input that an exception excuses.
  const excused = new Set(
    Object.entries(constraints).flatMap(([block, { exceptions }]) =>
      exceptions.flatMap(({ from, through }) =>
        [from, ...through].flatMap((objects) => objects?.ports ?? []).map((port) => `${block}.${port}`),
      ),
    ),
  );
  const marked = [...aliases].filter(([, names]) => names.some((name) => excused.has(name)));
  return new Bounds(
    graph,
    periodic,
    new Set(roots.map(([node]) => node)),
    new Set(marked.map(([node]) => node)),
    foreseen,
  );
}

function marginsOf(constraints: Constraints | undefined): Margins {
  if (!constraints) return { uncertainty: 0, early: 1, late: 1, relatesClocks: false };
  const { uncertainties, derates, clocks, exceptions } = constraints;
  return {
    uncertainty: Math.max(0, ...uncertainties.flatMap(({ setup = 0, hold = 0 }) => [setup, hold])),
    early: Math.min(...Object.values(derates.early)),
    late: Math.max(...Object.values(derates.late)),
    relatesClocks: clocks.length > 1 || exceptions.length > 0,
  };
}

/** The checks of one block that lie together in the graph. */
interface CheckRange {
  readonly block: string;
  readonly start: number;
  readonly end: number;
  readonly open?: OpenBlock;
  describe(checks: readonly number[]): OuterCheck[];
}

function rangesOf({ graph, open: blocks, outerChecks }: DesignGraph): CheckRange[] {
  const firstOuter = graph.checkCount - outerChecks.length;
  return [
    ...blocks.map((open): CheckRange => {
      const { timing, firstCheck: start, checkEnd: end } = open;
      const block = open.block.config.name.text;
      const describe = (checks: readonly number[]): OuterCheck[] =>
        timing.checkDetails(checks.map((check) => check - start)).map((details) => ({ ...details, block }));
      return { block, start, end, open, describe };
    }),
    ...outerChecks.flatMap(({ block }, index): CheckRange[] => {
      if (outerChecks[index - 1]?.block === block) return [];
      let end = index;
      while (outerChecks[end]?.block === block) end++;
      const describe = (checks: readonly number[]): OuterCheck[] =>
        checks.map((check) => outerChecks[check - firstOuter]);
      return [{ block, start: firstOuter + index, end: firstOuter + end, describe }];
    }),
  ];
}

function checksIn({ start, end }: CheckRange, isWanted: (check: number) => boolean): number[] {
  const checks: number[] = [];
  for (let check = start; check < end; check++) if (isWanted(check)) checks.push(check);
  return checks;
}

/** If one check of a pin may fail, all are traced, since a window takes late data for early data. */
function doubtfulChecks(range: CheckRange, { graph, constraints }: DesignGraph, bounds: Bounds): number[] {
  const own = constraints[range.block] as Constraints | undefined;
  const margins = marginsOf(own);
  const dataOf = (check: number): number => graph.checks.get(check * CheckField.Size + CheckField.Data);
  // A multicycle path moves both edges, so no bound holds for its end points.
  const moved = own?.exceptions.filter(({ kind }) => kind === 'multicycle') ?? [];
  const ends =
    moved.length > 0
      ? checksNamed(range, (details) =>
          moved.some(({ to }) => !to || to.clocks.length > 0 || namesEndPoint(to, details)),
        )
      : [];
  const doubtful = new Set([...checksIn(range, (check) => bounds.mayFail(check, margins)), ...ends].map(dataOf));
  return doubtful.size > 0 ? checksIn(range, (check) => doubtful.has(dataOf(check))) : [];
}

function checksNamed(range: CheckRange, isWanted: (details: OuterCheck) => boolean): number[] {
  return checksIn(range, (check) => isWanted(range.describe([check])[0]));
}

function traceChecks(
  design: DesignGraph,
  bounds: Bounds,
  traced: TracedNodes,
  tracesAll: boolean,
  instances?: ReadonlySet<string>,
): TracedCheck[] {
  return rangesOf(design).flatMap((range) => {
    const checks = instances
      ? checksNamed(range, ({ block, instance }) => instances.has(instance ? `${block}.${instance}` : block))
      : tracesAll
        ? checksIn(range, () => true)
        : doubtfulChecks(range, design, bounds);
    const isPassive = instances !== undefined;
    return range
      .describe(checks)
      .map((details, place) => traced.traceCheck(checks[place], { ...details, isPassive }, range.open));
  });
}

function findNet(name: string, blocks: readonly Block[], design: DesignGraph, { nets }: WiringContext): number {
  const [net, ...more] = nets.find(name) ?? [];
  if (more.length > 0)
    throw inputError('unknown-net', `"${name}" is a bus`, undefined, `name one bit, such as "${nets.names[net]}"`);
  if (net !== undefined) return design.firstNet + net;
  for (const block of blocks.filter((one) => isWithin(name, one.name))) {
    const path = name.slice(block.name.length + 1);
    const node = design.findNodes(block, new Set([path])).get(path);
    if (node !== undefined) return node;
  }
  const hint = 'name a net between blocks, or a net or pin of a gate block as in "logic.u_alu.carry"';
  throw inputError('unknown-net', `there is no net "${name}"`, undefined, hint);
}

function watch(place: Place, { unitOf }: TimingSetting, { nets, sources }: WiringContext): () => Source {
  if ('net' in place) {
    const reader = nets.all[place.net].pins.find(({ port }) => reads(port));
    return () => sources.asLogic(sources.valueOf(place.net), reader?.block.config.converters);
  }
  const unit = unitOf.get(place.open.block)!;
  const signal = unit.watch(place.open.block, asWatched(place.node));
  return () => ({ process: unit.nodeProcess, signal, net: '' });
}
