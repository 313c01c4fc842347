import type { Diagnostics } from '../../base/diagnostic';
import type { Config } from '../config/types';
import type { AnyAdapter, Ticks } from '../contract';
import type { StimulusSource } from '../plan/stimulus';
import type { Inquiry } from '../plan/timing';
import type { Plan } from '../plan/types';
import { planActivity } from './activity';
import { AnalogNets, Drive } from './analog-nets';
import { type Block, leavesOf } from './blocks';
import { addComparison } from './comparisons';
import { addExpectation, planExpectations } from './expectations';
import { planLoops } from './loops';
import { planMeasurements } from './measurements';
import { planUnits } from './merging';
import { Nets } from './nets';
import { addObserver, planObservers } from './observers';
import { ProbeWiring } from './probe-wiring';
import { findProbes, ProbeSearch } from './probes';
import { RegisterWiring } from './register-wiring';
import { planRegisters, type Register } from './registers';
import { ScriptPlanner } from './script';
import { Sources } from './sources';
import { netUsesOf } from './stimulus/net-uses';
import { planStimulus } from './stimulus/plan-stimulus';
import { warnOfCrossings } from './supplies';
import { planTiming } from './timing';
import { UnitProcess, warnOfUndriven, type WiringContext } from './unit-wiring';
import { Wiring } from './wiring';

/** Where the stimulus does not tell, a cycle is taken to last this long. */
const ASSUMED_CYCLE_FEMTOSECONDS = 10e6;

/** Plans the run of a configuration's blocks. */
export function planBlocks(
  config: Config,
  configured: readonly Block[],
  adapterOf: (name: string) => AnyAdapter,
  diagnostics: Diagnostics,
  inquiry?: Inquiry,
): Plan {
  const blocks = [...configured, ...configured.flatMap(({ twin }) => twin?.block ?? [])];
  const nets = new Nets(configured, diagnostics);
  const registers = planRegisters(blocks, nets, diagnostics);
  const search = new ProbeSearch(blocks, nets);
  const scripts = config.stimulus.flatMap((entry) =>
    entry.kind === 'cmd' ? new ScriptPlanner(entry, nets, search, diagnostics) : [],
  );
  const stimuli = planStimulus(
    config,
    nets,
    diagnostics,
    netUsesOf(nets, registers),
    scripts.flatMap((script) => script.source()),
  );
  const probes = findProbes(
    config.probes,
    search,
    diagnostics,
    scripts.flatMap((script) => script.watched()),
  );
  const activity = config.saif && planActivity(config.saif, configured, search, diagnostics);
  const recorded = [...probes, ...(activity?.probes ?? [])];
  const expectations = [
    ...planExpectations(config, nets, search, diagnostics),
    ...scripts.flatMap((script) => script.checks()),
    ...planMeasurements(config, configured, search, diagnostics),
  ];
  diagnostics.throwIfErrors();

  const wiring = new Wiring();
  const analog = new AnalogNets({ blocks: configured, nets, stimuli, registers, ohms: config.drive.ohms });
  const sources = new Sources(nets, analog, wiring, config.converters, diagnostics);
  const context = { nets, analog, wiring, diagnostics, sources };
  const units = planUnits(blocks.flatMap(leavesOf), context, registers, adapterOf).map((unit) => {
    const [first] = unit.blocks;
    const isCopy = registers.get(first)?.isBarrier === true || analog.isTwin(first);
    return new UnitProcess(unit, adapterOf(first.config.adapter).circuits, isCopy, context);
  });
  const unitOf = new Map(units.flatMap((unit) => unit.unit.blocks.map((block) => [block, unit])));
  for (const unit of units) unit.addDrivers();
  const clockPeriods = addStimuli(stimuli, config, context);
  for (const unit of units) unit.addInoutDrivers();
  diagnostics.throwIfErrors();
  for (const unit of units) unit.addSwitchedVoltages();
  for (const unit of units) unit.findFeeds();
  warnOfCrossings(configured, nets, diagnostics);
  for (const block of configured) warnOfUndriven(block, context);

  const observers = planObservers(configured, search);
  const watched = [...recorded, ...[...expectations, ...observers].flatMap((each) => each.probes)];
  const taps = new ProbeWiring(watched, unitOf, config.converters, context);
  const timing = planTiming({ config, blocks, registers, stimuli, unitOf, observers, inquiry }, context);
  connectUnits(units, registers, clockPeriods, context);
  for (const block of blocks) {
    const register = block.parts && registers.get(block);
    if (register) new RegisterWiring(block, register, unitOf.get(leavesOf(block)[0])!, context).addLimits();
  }
  for (const block of configured) if (block.twin) addComparison(block, config, unitOf, context);
  for (const expectation of expectations) addExpectation(expectation, taps, wiring);
  for (const observer of observers) addObserver(observer, taps, wiring);
  diagnostics.throwIfErrors();
  const recorder = wiring.add('recorder', { kind: 'recorder' });
  recorded.forEach((probe, input) => wiring.connect(taps.sourceOf(probe), recorder, input));
  timing?.sources().forEach((source, node) => wiring.connect(source, recorder, recorded.length + node));
  wiring.processes.forEach((_, process) => process !== recorder && wiring.channel(process, recorder));

  const { groups, loops } = planLoops(wiring);
  const { femtosecondsPerTick, until, onViolation } = config;
  const traces = probes.map(({ trace }) => trace);
  return {
    femtosecondsPerTick,
    until,
    onViolation,
    waivers: config.waive,
    processes: wiring.processes,
    channels: wiring.channels,
    groups,
    loops,
    traces,
    waveFormats: config.waves,
    activity: activity?.plan,
    timing: timing?.plan,
  };
}

/** The rough number of clock cycles or input vectors in a run. */
export function cyclesIn(config: Config): number {
  return config.until / shortestCycle(config);
}

/** Returns the period of each stimulus process that is a clock. */
function addStimuli(
  stimuli: readonly StimulusSource[],
  config: Config,
  { wiring, sources, nets, analog, diagnostics }: WiringContext,
): Map<number, Ticks | undefined> {
  const clockPeriods = new Map<number, Ticks | undefined>();
  for (const { name, kind, design, at, nets: driven, clockPeriod } of stimuli) {
    const process = wiring.add(name, {
      kind: 'stimulus',
      design,
      driven: { kind, nets: driven.map((net) => nets.names[net]) },
    });
    clockPeriods.set(process, clockPeriod);
    const fought = driven.find((net) => nets.isDriven(net) && analog.driveOf(net) !== Drive.TwoWay);
    if (fought !== undefined && kind === 'logic') {
      const message = `net "${nets.names[fought]}" has a stimulus, but a block's output drives it too, so it is x wherever they differ`;
      diagnostics.warn('stimulus-on-output', message, at, 'remove the stimulus, or declare the port as an inout');
    }
    driven.forEach((net, signal) => {
      sources.addDriver(net, {
        process,
        signal,
        net: nets.names[net],
        kind,
        settings: config.converters,
        owner: 'a stimulus',
        at,
      });
    });
  }
  return clockPeriods;
}

function connectUnits(
  units: readonly UnitProcess[],
  registers: ReadonlyMap<Block, Register>,
  clockPeriods: ReadonlyMap<number, Ticks | undefined>,
  context: WiringContext,
): void {
  const { wiring, sources, nets } = context;
  for (const unit of units) {
    const isBarrier = registers.get(unit.unit.blocks[0])?.isBarrier;
    if (!isBarrier) for (const { source, port } of unit.feeds) wiring.connect(source, unit.process, port);
    for (const block of unit.unit.blocks) {
      const register = registers.get(block);
      if (!register) continue;
      const registerWiring = new RegisterWiring(block, register, unit, context);
      if (isBarrier)
        registerWiring.addBarrier(clockPeriods.get(sources.valueOf(nets.of(block)[register.clock]).process));
      registerWiring.addLimits();
    }
  }
}

export function shortestCycle({ stimulus, femtosecondsPerTick }: Config): Ticks {
  const stated = stimulus.flatMap((entry) =>
    entry.kind === 'clock' ? entry.period : entry.kind === 'random' ? entry.every : [],
  );
  return stated.length > 0 ? Math.min(...stated) : ASSUMED_CYCLE_FEMTOSECONDS / femtosecondsPerTick;
}
