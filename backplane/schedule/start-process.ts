import { toPicoseconds } from '../../base/units';
import type { Saving } from '../checkpoint';
import {
  type AnyAdapter,
  type ChangeSink,
  type Engine,
  EngineSimulation,
  type Host,
  type FullSimulation,
  type Ticks,
} from '../contract';
import type { NoteSink } from '../plan/notes';
import type { BlockWork, Plan, Work } from '../plan/types';
import { toExpectation, toSlackEntry, toViolation } from '../plan/violation';
import { Barrier } from '../processes/barrier/barrier';
import { Comparison } from '../processes/barrier/comparison';
import { Assertions } from '../processes/checks/assertions';
import { ExpectedValues, GoldenLevels, GoldenVoltages } from '../processes/checks/expectations';
import { Limits } from '../processes/checks/limits';
import { Mismatches } from '../processes/checks/mismatches';
import { RampedSimulation } from '../processes/converters/ramps';
import { Thresholds } from '../processes/converters/thresholds';
import { Resolver } from '../processes/glue/resolver';
import { Wires } from '../processes/glue/wires';
import { Measurements } from '../processes/measurements/measurements';
import { startStimulus } from '../processes/stimulus/start-stimulus';
import { BarrierProcess } from './barrier-process';
import { completed } from './completed-simulation';
import type { Connections, LogicalProcess } from './logical-process';
import { outletTo } from './outlet';
import { PlainProcess } from './plain-process';

export interface StartContext {
  readonly plan: Plan;
  readonly adapterOf: (name: string) => AnyAdapter;
  readonly note: NoteSink;
  /** On the first worker only. */
  readonly recorder?: FullSimulation;
}

type Voice = Pick<Host, 'violation' | 'slack' | 'unexercised' | 'warn' | 'print' | 'expectation' | 'endRun'>;

const SILENT: Voice = { violation: () => {}, slack: () => {}, warn: () => {}, print: () => {}, expectation: () => {} };

/** Makes the running object for one process of the plan. */
export function startProcess(work: Work, connections: Connections, context: StartContext): LogicalProcess {
  const output = outletTo(connections.outputs);
  const { plan, note } = context;
  const saving = savingOf(connections, context);
  if (work.kind !== 'block') return new PlainProcess(connections, startGlue(work, output, context, saving), false);
  const { barrier: barrierPlan } = work;
  if (!barrierPlan) {
    const simulation = startBlock(work, output, voiceOf(work.owner, context), context, saving);
    return new PlainProcess(connections, simulation, work.isAnalog);
  }
  const voice = barrierPlan.hasShadow ? SILENT : voiceOf(work.owner, context, () => barrier.offset);
  const startRegister = (sink: ChangeSink): FullSimulation =>
    startBlock(work, sink, voice, context, saving, () => barrier.offset);
  const barrier: Barrier = new Barrier(work, barrierPlan, startRegister, output, note, plan.femtosecondsPerTick);
  return new BarrierProcess(connections, barrier);
}

function savingOf({ index, name }: Connections, { plan: { checkpoints }, note }: StartContext): Saving | undefined {
  const role = checkpoints?.roles[index];
  if (!role) return undefined;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
  const { Saving } = require('../checkpoint') as typeof import('../checkpoint');
  return new Saving(name, role, checkpoints.times, index, note);
}

function startBlock(
  work: BlockWork,
  output: ChangeSink,
  voice: Voice,
  { adapterOf }: StartContext,
  saving?: Saving,
  stretch: () => Ticks = () => 0,
): FullSimulation {
  const { adapter, design, watchedNodes, sharedPorts, ramps } = work;
  const simulation = completed(output, work.blindStep ?? 1, (sink) => {
    const host = { output: sink, watchedNodes, sharedPorts, ...voice };
    return saving
      ? saving.startBlock(adapterOf(adapter), design, host, stretch)
      : adapterOf(adapter).start(design, host);
  });
  return ramps.length > 0 ? new RampedSimulation(simulation, ramps, voice.warn) : simulation;
}

function startGlue(
  work: Exclude<Work, BlockWork>,
  output: ChangeSink,
  context: StartContext,
  saving?: Saving,
): FullSimulation {
  const { plan, note } = context;
  const run = (build: (sink: ChangeSink) => Engine): FullSimulation => new EngineSimulation(Infinity, output, build);
  const watch = { note, until: plan.until, femtosecondsPerTick: plan.femtosecondsPerTick };
  switch (work.kind) {
    case 'stimulus':
      return startStimulus(
        work.design,
        output,
        saving && ((create, sink) => saving.startPlayer(create, sink, work.driven!.kind)),
      );
    case 'constants':
      return run((sink) => new Wires(sink, work.values));
    case 'ramps':
      return new RampedSimulation(
        run((sink) => new Wires(sink)),
        work.ramps,
      );
    case 'thresholds':
      return run((sink) => new Thresholds(work.thresholds, sink, warningsTo(note), plan.until));
    case 'resolver':
      return run((sink) => new Resolver(work.outputs, sink));
    case 'limits':
      return run(() => new Limits(work, voiceOf(work.block, context), note, plan.femtosecondsPerTick));
    case 'comparison':
      return run(() => new Comparison(work, note, plan.femtosecondsPerTick));
    case 'mismatch':
      return run(() => new Mismatches(work, watch));
    case 'expected-values':
      return run(() => new ExpectedValues(work, watch));
    case 'assertions':
      return run(() => new Assertions(work, watch));
    case 'golden':
      return run(() => new (work.withinVolts === undefined ? GoldenLevels : GoldenVoltages)(work, watch));
    case 'measurements':
      return run(() => new Measurements(work, watch));
    case 'recorder':
      return context.recorder!;
  }
}

function warningsTo(note: NoteSink): Pick<Host, 'warn'> {
  return { warn: (warning) => note({ tick: 0, warning: { severity: 'warning', ...warning } }) };
}

/** Turns what a block tells into notes. `stretch` is how far its own time is ahead of true time. */
function voiceOf(block: string, { plan, note }: StartContext, stretch: () => Ticks = () => 0): Voice {
  const inTrueTime = <Timed extends { tick: Ticks }>(timed: Timed): Timed => ({
    ...timed,
    tick: timed.tick - stretch(),
  });
  return {
    ...warningsTo(note),
    violation(broken): void {
      if (stretch() > 0)
        broken = { ...inTrueTime(broken), clock: inTrueTime(broken.clock), data: inTrueTime(broken.data) };
      const violation = toViolation(block, broken, plan.femtosecondsPerTick);
      note({ tick: Math.max(broken.clock.tick, broken.data.tick), violation });
    },
    print(ownTick, text): void {
      const tick = Math.min(ownTick - stretch(), plan.until);
      note({ tick, printed: { block, timePs: toPicoseconds(tick, plan.femtosecondsPerTick), text } });
    },
    expectation(ownTick, message, at): void {
      const tick = Math.min(ownTick - stretch(), plan.until);
      note({ tick, violation: toExpectation(block, { tick, message, at }, plan.femtosecondsPerTick) });
    },
    endRun: (tick, isIdle) => note({ tick, end: isIdle ? 'idle' : 'asked' }),
    unexercised(kind, instance): void {
      note({ tick: plan.until, unexercised: { kind, instance: instance === '' ? block : `${block}.${instance}` } });
    },
    slack(least): void {
      // The stretch at the time of that edge is no longer known.
      if (stretch() === 0) note({ tick: plan.until, slack: toSlackEntry(block, least, plan.femtosecondsPerTick) });
    },
  };
}
