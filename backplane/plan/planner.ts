import type { Diagnostics } from '../../netlist/diagnostic';
import { formatBitName } from '../../netlist/names';
import type { Config } from '../config/types';
import type { Adapter, Ticks } from '../contract';
import { planStimulus, type StimulusSource } from '../stimulus';
import { type Block, leavesOf, loadBlocks } from './blocks';
import { planLoops } from './loops';
import { planUnits } from './merging';
import { Nets } from './nets';
import { findProbes, type Probe } from './probes';
import { RegisterWiring } from './register-wiring';
import { planRegisters, type Register } from './registers';
import { type Driver, Sources } from './sources';
import type { Plan } from './types';
import { UnitProcess, warnOfUndriven, type WiringContext } from './unit-wiring';
import { Wiring } from './wiring';

/** Where the stimulus does not tell, a cycle is taken to last this long. */
const ASSUMED_CYCLE_FEMTOSECONDS = 10e6;

/** Reads a configuration's blocks and plans its run. Also gives the rough number of cycles, for placement. */
export function planRun(
  config: Config,
  adapterOf: (name: string) => Adapter,
  diagnostics: Diagnostics,
): { plan: Plan; cycles: number } {
  const blocks = loadBlocks(config, adapterOf, diagnostics);
  const nets = new Nets(blocks, diagnostics);
  const registers = planRegisters(blocks, nets, diagnostics);
  const stimuli = planStimulus(config, nets, diagnostics);
  const probes = findProbes(config.probes, blocks, nets, diagnostics);
  diagnostics.throwIfErrors();

  const wiring = new Wiring();
  const context = { nets, wiring, diagnostics, sources: new Sources(nets, wiring, config.converters, diagnostics) };
  const units = planUnits(blocks.flatMap(leavesOf), nets, registers, adapterOf).map(
    (unit) => new UnitProcess(unit, context),
  );
  const unitOf = new Map(units.flatMap((unit) => unit.unit.blocks.map((block) => [block, unit])));
  for (const unit of units) unit.addDrivers();
  const clockPeriods = addStimuli(stimuli, config, context);
  for (const unit of units) unit.addInoutDrivers();
  diagnostics.throwIfErrors();
  for (const unit of units) unit.findFeeds();
  for (const block of blocks) warnOfUndriven(block, context);

  // A register whose inner nodes are probed needs its shadow, so nodes are asked for before barriers are wired.
  const nodeSignals = probes.map((probe) =>
    'node' in probe ? unitOf.get(probe.block)!.watch(probe.block, probe.node) : -1,
  );
  connectUnits(units, registers, clockPeriods, context);
  for (const block of blocks) {
    const register = block.parts && registers.get(block);
    if (register) new RegisterWiring(block, register, unitOf.get(leavesOf(block)[0])!, context).addLimits();
  }
  const recorder = wiring.add('recorder', { kind: 'recorder' });
  probes.forEach((probe, trace) =>
    connectProbe(probe, nodeSignals[trace], unitOf, { recorder, trace }, config, context),
  );
  wiring.processes.forEach((_, process) => process !== recorder && wiring.channel(process, recorder));

  const { groups, loops } = planLoops(wiring);
  const { femtosecondsPerTick, until, onViolation } = config;
  const traces = probes.map(({ trace }) => trace);
  const plan = {
    femtosecondsPerTick,
    until,
    onViolation,
    processes: wiring.processes,
    channels: wiring.channels,
    groups,
    loops,
    traces,
  };
  return { plan, cycles: until / shortestCycle(config) };
}

/** Returns the period of each stimulus process that is a clock. */
function addStimuli(
  stimuli: readonly StimulusSource[],
  config: Config,
  { wiring, sources, nets }: WiringContext,
): Map<number, Ticks | undefined> {
  const clockPeriods = new Map<number, Ticks | undefined>();
  for (const { name, kind, design, at, nets: driven, clockPeriod } of stimuli) {
    const process = wiring.add(name, { kind: 'stimulus', design });
    clockPeriods.set(process, clockPeriod);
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

function connectProbe(
  probe: Probe,
  nodeSignal: number,
  unitOf: ReadonlyMap<Block, UnitProcess>,
  { recorder, trace }: { recorder: number; trace: number },
  config: Config,
  { wiring, sources, nets }: WiringContext,
): void {
  const owner =
    'net' in probe ? nets.all[probe.net].pins.find(({ port }) => port.kind === 'voltage')?.block : probe.block;
  const settings = owner?.config.converters ?? config.converters;
  let value: Driver;
  if ('net' in probe) value = sources.valueOf(probe.net);
  else {
    const { block, nodeKind: kind } = probe;
    const net = [...probe.trace.scope, formatBitName(probe.trace)].join('.');
    const { nodeProcess: process } = unitOf.get(block)!;
    value = {
      process,
      signal: nodeSignal,
      net,
      kind,
      settings,
      owner: `block "${block.name}"`,
      at: block.config.name.at,
      isInner: true,
    };
  }
  wiring.connect(
    probe.trace.kind === 'logic' ? sources.asLogic(value) : sources.asVoltage(value, settings),
    recorder,
    trace,
  );
}

function shortestCycle({ stimulus, femtosecondsPerTick }: Config): Ticks {
  const stated = stimulus.flatMap((entry) =>
    entry.kind === 'clock' ? entry.period : entry.kind === 'random' ? entry.every : [],
  );
  return stated.length > 0 ? Math.min(...stated) : ASSUMED_CYCLE_FEMTOSECONDS / femtosecondsPerTick;
}
