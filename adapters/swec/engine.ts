import {
  type ChangeSink,
  type Engine,
  type Host,
  type Instant,
  setInstant,
  SimulationError,
} from '../../backplane/contract';
import { InputError } from '../../base/diagnostic';
import type { Design, Supply } from './circuit/design';
import { pureInputNodes } from './circuit/wiring';
import type { Meter } from './meter/meter';
import { Reporter } from './reporter';
import type { InputLine } from './transient/sources';
import { Transient } from './transient/transient';

/**
 * Presents a circuit tick by tick. All that is due by a tick is done when the tick opens, before its inputs are known,
 * so an input shows at the outputs no sooner than the next tick, and nothing depends on where the run is stopped.
 */
export class SwecEngine implements Engine {
  private readonly inputs = new Map<number, InputLine>();
  private readonly warnedNodes = new Set<number>();
  private tick = 0;
  private running?: { readonly transient: Transient; readonly reporter: Reporter };
  private meter?: Meter;

  constructor(
    private readonly design: Design,
    private readonly host: Host,
    private readonly output: ChangeSink,
  ) {
    for (const node of pureInputNodes(design)) this.inputs.set(node, { tick: 0, volts: 0, slope: 0 });
  }

  nextEvent(into: Instant): void {
    setInstant(
      into,
      Math.max(this.tick + 1, Math.min(this.running?.transient.nextTick ?? 0, this.meter?.nextTick ?? Infinity)),
      0,
    );
  }

  runAlone(tick: number): number {
    const transient = this.running?.transient;
    // What is due within the present tick waits for the next, which may bring inputs.
    if (!transient || this.meter || Math.max(this.tick + 1, transient.nextTick) >= tick) return 0;
    transient.runAlone(tick);
    return 1;
  }

  open(tick: number): void {
    if (tick === this.tick || !this.running) return;
    this.tick = tick;
    this.running.transient.runThrough(tick);
  }

  setInput(port: number, volts: number, slope: number): void {
    const { node } = this.design.ports[port];
    if (!Number.isFinite(volts + slope)) {
      throw new SimulationError(`input "${this.design.nodeNames[node]}" was given no finite voltage`, this.tick);
    }
    if (!this.running) this.inputs.set(node, { tick: 0, volts, slope });
    else if (this.inputs.has(node)) this.running.transient.setInput(node, this.tick, volts, slope);
    else if (!this.warnedNodes.has(node)) {
      this.warnedNodes.add(node);
      this.host.warn({
        code: 'late-driver',
        message: `"${this.design.nodeNames[node]}" was not driven at the start, so it is an output and its driver is ignored`,
        hint: 'drive it from time 0, or list it under "inputs"',
      });
    }
  }

  settle(): void {
    (this.running ??= this.start()).reporter.send(this.tick);
    this.meter?.send(this.tick);
  }

  complete(): void {
    // Nothing is sampled: voltages take effect as time passes.
  }

  private start(): { transient: Transient; reporter: Reporter } {
    const { ports, probeNodes, probeCurrents, voltageSources } = this.design;
    const transient = this.startTransient();
    const signals = new Map<number, number>();
    ports.forEach(({ node, direction }, port) => {
      if (direction === 'output' || (direction === 'inout' && !this.inputs.has(node))) signals.set(port, node);
    });
    const sources = new Map<number, Supply>();
    this.host.watchedNodes.forEach((probe, index) => {
      const watched = probeNodes[probe] ?? probeCurrents[probe - probeNodes.length];
      if (watched >= 0) signals.set(ports.length + index, watched);
      else sources.set(ports.length + index, voltageSources[~watched]);
    });
    transient.runThrough(0);
    const isCut = (signal: number): boolean => ports[signal]?.isCut === true;
    const reporter = new Reporter(transient, signals, this.output, isCut);
    if (sources.size > 0) {
      // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most runs have no use for it.
      const { Meter } = require('./meter/meter') as typeof import('./meter/meter');
      this.meter = new Meter(this.design, transient, sources, this.output);
    }
    return { transient, reporter };
  }

  private startTransient(): Transient {
    try {
      return new Transient(this.design, this.inputs, this.host);
    } catch (error) {
      // Only now is it known which inouts are driven, and so whether one fights a source of the deck.
      throw error instanceof InputError ? new SimulationError(error.message, 0) : error;
    }
  }
}
