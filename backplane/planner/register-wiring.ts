import { formatBitName } from '../../netlist/names';
import type { ConverterSettings } from '../config/types';
import { Logic, type Ticks } from '../contract';
import { isLatch, restingLevel } from '../plan/trigger';
import { type BarrierPlan, excuseSignal, type RegisterWatch } from '../plan/types';
import type { Block } from './blocks';
import type { Register } from './registers';
import type { UnitProcess, WiringContext } from './unit-wiring';
import type { Source } from './wiring';

/** A voltage clock has left its rail at this share of the supply, well before a transistor turns on. */
const EARLY_SHARE = 0.1;
const EARLY_HYSTERESIS = 0.02;

/** Wires the processes that watch a register, and for a barrier its split inputs and its shadow. */
export class RegisterWiring {
  constructor(
    private readonly block: Block,
    private readonly register: Register,
    private readonly unit: UnitProcess,
    private readonly context: WiringContext,
  ) {}

  addLimits(): void {
    const { setup, hold } = this.register.config;
    if (!setup && !hold) return;
    const work = { kind: 'limits' as const, ...this.watch(), setup, hold };
    this.connectWatcher(
      this.context.wiring.add(`limits of ${this.block.name}`, work, { beside: this.unit.nodeProcess }),
    );
  }

  /** `clockPeriod` is known when the clock comes straight from a stimulus. */
  addBarrier(clockPeriod: Ticks | undefined): void {
    const { block, register, unit } = this;
    const { wiring } = this.context;
    const { clock, asynchronous, config } = register;
    const { ports } = block.model;
    const isIdeal = register.isIdeal ?? this.isIdeal(clockPeriod);
    const hasShadow = (!isIdeal && config.shadow) || unit.hasWatchedNodes;
    const asynchronousDelays = isIdeal ? undefined : block.model.lookahead?.leastDelays?.(asynchronous);
    const barrier: BarrierPlan = {
      trigger: config.trigger,
      clock,
      clockPin: formatBitName(ports[clock]),
      hasSteadyClock: clockPeriod !== undefined,
      asynchronous,
      leastAsynchronousDelays: ports.map((_, port) => asynchronousDelays?.[port] ?? 0),
      voltageInputs: unit.feeds.filter(({ isVoltage }) => isVoltage).map(({ port }) => port),
      voltageOutputs: this.outputs().filter((port) => ports[port].kind === 'voltage'),
      portNames: ports.map(formatBitName),
      settings: block.config.converters,
      isIdeal,
      hasShadow,
    };
    const planned = wiring.processes[unit.process];
    wiring.processes[unit.process] = { ...planned, work: { ...unit.work, watchedNodes: [], barrier } };
    this.connectInputs(unit.process);
    const views = [this.logicAt(clock), this.earlyClock(), ...asynchronous.map((port) => this.logicAt(port))];
    views.forEach((view, extra) => wiring.connect(view, unit.process, unit.work.portCount + extra));

    if (!hasShadow) return;
    unit.nodeProcess = wiring.add(`shadow of ${block.name}`, { ...unit.work, isShadow: true }, { cost: planned.cost });
    this.connectInputs(unit.nodeProcess);
    if (config.shadow) this.addComparison(unit.nodeProcess);
  }

  private isIdeal(clockPeriod: Ticks | undefined): boolean {
    const { clock, asynchronous, config } = this.register;
    const { trigger } = config;
    if (isLatch(trigger) || this.unit.hasWatchedNodes || this.unit.work.sharedPorts.length > 0) return false;
    const delay = this.block.model.registerAnalysis?.idealRegisterDelay?.(
      clock,
      trigger as 'rising' | 'falling',
      asynchronous,
    );
    return delay !== undefined && delay < (clockPeriod ?? 1);
  }

  private connectInputs(process: number): void {
    const data = new Set(this.register.data);
    for (const { port, source } of this.unit.feeds) this.context.wiring.connect(source, process, port, data.has(port));
  }

  private addComparison(shadow: number): void {
    const { block, unit } = this;
    const { wiring, sources } = this.context;
    const { tolerance, hold } = this.register.config;
    const outputs = this.outputs();
    const work = {
      kind: 'comparison' as const,
      ...this.watch(),
      outputPins: outputs.map((port) => formatBitName(block.model.ports[port])),
      tolerance: tolerance ?? (unit.work.isAnalog ? block.config.converters.ramp : 0),
      declaredHold: hold?.ticks ?? 0,
    };
    const comparison = wiring.add(`comparison of ${block.name}`, work, { beside: shadow });
    let port = this.connectWatcher(comparison);
    for (const output of outputs) {
      for (const copy of [unit.process, shadow])
        wiring.connect(sources.asLogic(unit.outputOf(copy, output)), comparison, port++);
    }
    for (const output of outputs) {
      wiring.connect({ process: unit.process, signal: excuseSignal(unit.work, output), net: '' }, comparison, port++);
    }
  }

  private watch(): RegisterWatch {
    const { ports } = this.block.model;
    const { clock, config } = this.register;
    const dataPins = this.dataInputs().map((port) => formatBitName(ports[port]));
    return { block: this.block.name, trigger: config.trigger, clockPin: formatBitName(ports[clock]), dataPins };
  }

  /** Returns the number of inputs that are taken. */
  private connectWatcher(watcher: number): number {
    const pins = [this.register.clock, ...this.dataInputs()];
    pins.forEach((pin, port) => this.context.wiring.connect(this.logicAt(pin), watcher, port));
    return pins.length;
  }

  private dataInputs(): number[] {
    return this.register.data.filter((port) => this.block.model.ports[port].direction !== 'output');
  }

  private outputs(): number[] {
    return [...this.block.model.ports.keys()].filter((port) => this.unit.drivers[port]);
  }

  private logicAt(port: number): Source {
    const { sources, nets } = this.context;
    return sources.asLogic(sources.valueOf(nets.of(this.block)[port]), this.block.config.converters);
  }

  private earlyClock(): Source {
    const { sources, nets } = this.context;
    const { clock, config } = this.register;
    const value = sources.valueOf(nets.of(this.block)[clock]);
    if (value.kind === 'logic' || this.block.model.ports[clock].kind === 'logic') return this.logicAt(clock);
    const { converters } = this.block.config;
    const { supplyVolts } = converters;
    const lowShare = restingLevel(config.trigger) === Logic.Zero ? EARLY_SHARE - EARLY_HYSTERESIS : 1 - EARLY_SHARE;
    const early: ConverterSettings = {
      ...converters,
      lowVolts: lowShare * supplyVolts,
      highVolts: (lowShare + EARLY_HYSTERESIS) * supplyVolts,
      unknownAfter: Infinity,
    };
    return sources.through(value, early);
  }
}
