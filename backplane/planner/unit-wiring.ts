import type { AnyAdapter, Model, Port } from '../contract';
import type { BlockWork, RampPlan } from '../plan/types';
import { Drive } from './analog-nets';
import { Attachments, type Surroundings } from './attachments';
import { type Block, drives, reads } from './blocks';
import type { Unit } from './merging';
import type { Driver } from './sources';
import type { Source, Wiring } from './wiring';

export interface WiringContext extends Surroundings {
  readonly wiring: Wiring;
}

/** What one input port of a unit gets. */
export interface Feed {
  readonly port: number;
  readonly source: Source;
  /** It gets a voltage as it is, with no converter. */
  readonly isVoltage: boolean;
}

/** The process of one unit. All units give their drivers before any asks for its inputs. */
export class UnitProcess {
  readonly process: number;
  readonly work: BlockWork;
  readonly feeds: Feed[] = [];
  /** By port; only for ports that drive their nets. */
  readonly drivers: (Driver | undefined)[] = [];
  /** The process that runs the unit in true time, and has its inner nodes. */
  nodeProcess: number;
  private readonly watchedNodes: number[] = [];
  private readonly sharedPorts: number[] = [];
  private readonly ramps: RampPlan[] = [];
  /** The unit's model, with whatever is attached to its ports. */
  private running: Model;
  private entryCounts?: number[];

  constructor(
    readonly unit: Unit,
    private readonly circuits: AnyAdapter['circuits'],
    /** It is a barrier, or the second copy of a compared block. */
    private readonly isCopy: boolean,
    private readonly context: WiringContext,
  ) {
    const { model, blocks, name } = unit;
    const { watchedNodes, sharedPorts, ramps } = this;
    this.running = model;
    this.work = {
      kind: 'block',
      blocks: blocks.map((block) => block.name),
      owner: blocks[0].config.name.text,
      adapter: blocks[0].config.adapter,
      design: model.design,
      portCount: model.ports.length,
      isAnalog: model.ports.some(({ kind }) => kind === 'voltage'),
      isShadow: false,
      isHosted: model.hosted !== undefined,
      blindStep: model.lookahead?.blindStep,
      watchedNodes,
      sharedPorts,
      ramps,
    };
    this.nodeProcess = this.process = context.wiring.add(name, this.work, { cost: model.cost, facts: model.facts });
    context.wiring.leastDelays[this.process] = (inputs) => {
      const delays = this.running.lookahead?.leastDelays?.(inputs);
      return (port) => delays?.[port] ?? 0;
    };
  }

  get hasWatchedNodes(): boolean {
    return this.watchedNodes.length > 0;
  }

  /** Returns the signal of a node, or else of a current, of one of the unit's blocks. */
  watch(block: Block, node: number, isCurrent = false): number {
    const { blocks } = this.unit;
    if (blocks.length === 1 && !isCurrent) return this.work.portCount + this.watchedNodes.push(node) - 1;
    // The nodes of all its blocks come first, and then their currents.
    const counts = (this.entryCounts ??= [
      ...blocks.map(({ model }) => model.nodes().length),
      ...blocks.map(({ model }) => model.analog?.currents().length ?? 0),
    ]);
    const earlier = counts.slice(0, blocks.indexOf(block) + (isCurrent ? blocks.length : 0));
    return this.work.portCount + this.watchedNodes.push(earlier.reduce((sum, count) => sum + count, node)) - 1;
  }

  addDrivers(): void {
    this.forEachPort((port, index, net) => {
      if (drives(port) && !isVoltageInout(port)) this.drive(index, net);
    });
  }

  /** A voltage inout drives its net only if nothing else does. */
  addInoutDrivers(): void {
    const { sources, diagnostics, nets, wiring, analog } = this.context;
    this.forEachPort((port, index, net) => {
      if (!isVoltageInout(port)) return;
      const drivers = sources.driversOf(net);
      const rival = drivers.find(
        ({ process }) => process !== this.process && wiring.processes[process].work.kind === 'block',
      );
      if (drivers.length === 0) this.drive(index, net);
      else if (rival && analog.driveOf(net) !== Drive.Switched) {
        const message = `block "${this.unit.owners[index].name}" only reads its inout on net "${nets.names[net]}", since ${rival.owner} drives it`;
        diagnostics.warn(
          'inout-only-reads',
          message,
          port.at,
          'list it under "inputs", or run both blocks on one analog engine',
        );
      }
    });
  }

  /** The first circuit on each net that logic drives through a switch shows that net's voltage. */
  addSwitchedVoltages(): void {
    const { sources, analog } = this.context;
    if (this.isCopy) return;
    this.forEachPort((port, index, net) => {
      const isSwitched = port.kind === 'voltage' && this.circuits?.attach && analog.driveOf(net) === Drive.Switched;
      if (isSwitched && !sources.switchedVoltages.has(net))
        sources.switchedVoltages.set(net, this.outputOf(this.process, index));
    });
  }

  findFeeds(): void {
    const { sources, analog } = this.context;
    const { unit, work, circuits } = this;
    const attachments = new Attachments(unit, this.isCopy, this.context);
    const switched = new Set<number>();
    this.forEachPort((port, index, net) => {
      const own = this.drivers[index];
      const drivers = sources.driversOf(net);
      const drive = analog.driveOf(net);
      const isCircuit = port.kind === 'voltage' && circuits?.attach !== undefined;
      if (isCircuit && (drive === Drive.Switched || (drive === Drive.TwoWay && own))) {
        // The ports of merged blocks that meet on a net are one node.
        if (!switched.has(net)) this.feedSwitched(attachments, index);
        switched.add(net);
        return;
      }
      if (isCircuit && own) attachments.addLoad(index);
      if (port.kind === 'logic' && port.direction !== 'output' && sources.isPulled(net)) {
        if (own) this.sharedPorts.push(index);
        const source = sources.pulledOn(net, unit.owners[index].config.converters, own);
        this.feeds.push({ port: index, source, isVoltage: false });
        return;
      }
      if (own && (drivers.length > 1 || drive === Drive.TwoWay)) {
        this.sharedPorts.push(index);
        if (reads(port)) this.feeds.push({ port: index, source: sources.othersOn(net, own), isVoltage: false });
      }
      const isInnerWire = unit.isMerged && drivers[0]?.process === this.process;
      if (!own && !isInnerWire && reads(port)) this.feed(port, index, net);
    });
    if (attachments.all.length === 0) return;
    this.running = circuits!.attach!(unit.model, attachments.all);
    Object.assign(work, { design: this.running.design, portCount: this.running.ports.length });
  }

  /** An output as the given process has it: this one, or its shadow. */
  outputOf(process: number, index: number): Driver {
    const { kind, at } = this.unit.model.ports[index];
    const { name, config } = this.unit.owners[index];
    const net = this.context.nets.names[this.unit.nets[index]];
    return {
      process,
      signal: index,
      net,
      kind,
      settings: config.converters,
      owner: `block "${name}"`,
      at: at ?? config.name.at,
      block: config,
    };
  }

  private drive(index: number, net: number): void {
    const { sources } = this.context;
    if (this.unit.isMerged && sources.driversOf(net)[0]?.process === this.process) return;
    sources.addDriver(net, (this.drivers[index] = this.outputOf(this.process, index)));
  }

  private feedSwitched(attachments: Attachments, index: number): void {
    for (const { source, ramp } of attachments.addSources(index)) {
      this.ramps.push(ramp);
      this.feeds.push({ port: ramp.port, source, isVoltage: false });
    }
  }

  private feed(port: Port, index: number, net: number): void {
    const { sources, analog } = this.context;
    const { config } = this.unit.owners[index];
    const value = sources.valueOf(net);
    const source = port.kind === 'logic' ? sources.asLogic(value, config.converters, { warnAt: value.at }) : value;
    if (port.kind === 'voltage' && value.kind === 'logic') {
      const warnAt = analog.mayBeHeld(net) ? (port.at ?? config.name.at) : undefined;
      this.ramps.push({ port: index, net: value.net, settings: analog.rampOf(net, config.converters), warnAt });
    }
    this.feeds.push({ port: index, source, isVoltage: port.kind === 'voltage' && value.kind === 'voltage' });
  }

  private forEachPort(visit: (port: Port, index: number, net: number) => void): void {
    this.unit.model.ports.forEach((port, index) => visit(port, index, this.unit.nets[index]));
  }
}

function isVoltageInout({ direction, kind }: Port): boolean {
  return direction === 'inout' && kind === 'voltage';
}

/** One warning a block, for the inputs that nothing drives. */
export function warnOfUndriven(block: Block, { nets, sources, diagnostics }: WiringContext): void {
  const undriven = [...new Set(nets.of(block))].filter(
    (net) => sources.driversOf(net).length === 0 && !nets.supplyOf(net),
  );
  if (undriven.length === 0) return;
  const listed = undriven
    .slice(0, 8)
    .map((net) => `"${nets.names[net]}"`)
    .join(', ');
  const more = undriven.length > 8 ? ` and ${undriven.length - 8} more` : '';
  const message = `nothing drives the input${undriven.length > 1 ? 's' : ''} ${listed}${more} of block "${block.name}"`;
  diagnostics.warn(
    'undriven-input',
    message,
    block.config.name.at,
    'add a stimulus, or join the port to another net with "connect"',
  );
}
