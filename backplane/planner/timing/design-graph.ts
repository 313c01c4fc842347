import { Edge } from '../../../netlist/gates';
import { formatBitName, supplyOf } from '../../../netlist/names';
import type { Constraints, SdcPortDelay } from '../../../netlist/sdc/constraints';
import {
  type ArcDelays,
  ArcRole,
  type CheckDetails,
  CheckField,
  Direction,
  Logic,
  type Timing,
  TimingGraph,
  UNBOUNDED,
} from '../../contract';
import { isLatch, restingLevel } from '../../plan/trigger';
import { append } from '../bit-finder';
import { type Block, drives, leavesOf, reads } from '../blocks';
import type { Nets } from '../nets';
import type { PlannedObserver } from '../observers';
import type { Register } from '../registers';

const NO_DELAY: ArcDelays = [0, 0, 0, 0];
const ANY_DELAY: ArcDelays = [0, UNBOUNDED, 0, UNBOUNDED];

/** A running block that shows its inside, with its place in the graph. */
export interface OpenBlock {
  readonly block: Block;
  readonly timing: Timing;
  readonly firstNode: number;
  readonly firstCheck: number;
  readonly checkEnd: number;
}

export interface OuterCheck extends CheckDetails {
  readonly block: string;
}

/** The timing graph of a whole design: the inner nodes of the blocks that show them, and then the nets. */
export class DesignGraph {
  readonly graph: TimingGraph;
  readonly open: OpenBlock[] = [];
  readonly firstNet: number;
  /** The checks at the blocks' ports, which come after those of the open blocks. */
  readonly outerChecks: OuterCheck[] = [];
  /** By arc: the port by which it enters an opaque block. */
  readonly entries = new Map<number, string>();
  /** By node: the names that SDC files use for it, each starting with its block's. */
  readonly aliases = new Map<number, string[]>();
  readonly definedClocks = new Map<number, Constraints['clocks'][number][]>();
  readonly constraints: Record<string, Constraints> = {};

  private readonly inputDelays = new Map<number, (SdcPortDelay & { readonly clockNode: number })[]>();

  /** `analogStimuli` are the nets that a stimulus gives a voltage. */
  constructor(
    blocks: readonly Block[],
    private readonly nets: Nets,
    private readonly registers: ReadonlyMap<Block, Register>,
    private readonly analogStimuli: ReadonlySet<number>,
    observers: readonly PlannedObserver[],
    isWhole: boolean,
  ) {
    const graph = (this.graph = new TimingGraph(isWhole));
    const leaves = blocks.flatMap(leavesOf);
    this.firstNet = leaves.reduce((sum, { model }) => sum + (model.timing?.nodeCount ?? 0), 0);
    for (const block of leaves) {
      const { timing } = block.model;
      const [firstNode, firstCheck] = [graph.nodeCount, graph.checkCount];
      timing?.describe(graph, this.portNodesOf(block));
      if (timing) this.open.push({ block, timing, firstNode, firstCheck, checkEnd: graph.checkCount });
    }
    for (const block of blocks)
      if (block.model.timing?.constraints) this.addConstraints(block, block.model.timing.constraints);
    nets.all.forEach((_, net) => this.addNet(net));
    for (const [block, register] of registers) this.addLimits(block, register);
    for (const observer of observers) this.addObserved(observer);
  }

  /** The nodes of some paths within a block. Ports come first, since a port's net also shows what drives it. */
  findNodes(block: Block, paths: ReadonlySet<string>): Map<string, number> {
    const found = new Map<string, number>();
    for (const { block: leaf, timing, firstNode } of this.open) {
      if (leaf.config.name.text !== block.name) continue;
      for (const [path, node] of timing.findNodes(paths)) if (!found.has(path)) found.set(path, firstNode + node);
    }
    const portNodes = this.portNodesOf(block);
    block.model.ports.forEach(
      (port, index) => paths.has(formatBitName(port)) && found.set(formatBitName(port), portNodes[index]),
    );
    return found;
  }

  private portNodesOf(block: Block): number[] {
    return this.nets.of(block).map((net) => this.firstNet + net);
  }

  private addConstraints(block: Block, constraints: Constraints): void {
    const { clocks, exceptions, inputDelays, outputDelays } = (this.constraints[block.name] = constraints);
    const named = exceptions.flatMap(({ from, through }) => [
      ...(from?.ports ?? []),
      ...through.flatMap(({ ports, pins, nets }) => [...ports, ...pins, ...nets]),
    ]);
    const others = [
      ...clocks.flatMap(({ sources }) => sources),
      ...[...inputDelays, ...outputDelays].map(({ port }) => port),
    ];
    const nodes = this.findNodes(block, new Set([...named, ...others]));
    for (const path of new Set(named))
      if (nodes.has(path)) append(this.aliases, nodes.get(path)!, `${block.name}.${path}`);
    const clockNodes = new Map<string, number>();
    for (const clock of clocks) {
      for (const source of clock.sources.filter((path) => nodes.has(path))) {
        append(this.definedClocks, nodes.get(source)!, clock);
        clockNodes.set(clock.name, nodes.get(source)!);
      }
    }
    const isPlaced = ({ port, clock }: SdcPortDelay): boolean => nodes.has(port) && clockNodes.has(clock);
    for (const delay of inputDelays.filter(isPlaced)) {
      append(this.inputDelays, nodes.get(delay.port)!, { ...delay, clockNode: clockNodes.get(delay.clock)! });
    }
    for (const { port, clock, isClockFalling, min, max, at } of outputDelays.filter(isPlaced)) {
      const pins = {
        clock: { name: clock, edge: isClockFalling ? Edge.Falling : Edge.Rising },
        data: { name: port, edge: Edge.Any },
      };
      const add = (kind: 'setup' | 'hold', limit: number): void =>
        this.addCheck(
          { block: block.name, instance: port, kind, ...pins, limit, at },
          clockNodes.get(clock)!,
          nodes.get(port)!,
        );
      if (max !== undefined) add('setup', max);
      if (min !== undefined) add('hold', 0 - min);
    }
  }

  private addNet(net: number): void {
    const { graph } = this;
    const drivers = this.nets.all[net].pins.filter(({ port }) => drives(port));
    const firstArc = graph.sources.length;
    const follow = (node: number): void => graph.addArc(node, ArcRole.Logic, NO_DELAY, Direction.Fall, Direction.Rise);
    for (const { block, index } of drivers) {
      const open = this.open.find((one) => one.block === block);
      const { hosted } = block.model;
      const wire = hosted?.wires.get(index);
      if (open) follow(open.firstNode + open.timing.outputNode(index));
      else if (wire !== undefined) follow(this.firstNet + this.nets.of(block)[wire]);
      else this.addOpaque(block, hosted?.causesOf(index));
    }
    // What a stimulus or a test bench drives has no cause but the one that an SDC file states.
    const isInput = graph.sources.length === firstArc && drivers.every(({ block }) => block.model.hosted?.isBench);
    for (const { clockNode, isClockFalling, min, max } of isInput
      ? (this.inputDelays.get(this.firstNet + net) ?? [])
      : []) {
      const [active, least, most] = [
        isClockFalling ? Direction.Fall : Direction.Rise,
        min ?? UNBOUNDED,
        max ?? -UNBOUNDED,
      ];
      graph.addArc(clockNode, ArcRole.Stated, [least, most, least, most], active, active);
    }
    graph.endNode();
  }

  /** `inputs` are the only ports that may be the cause, if that is known. */
  private addOpaque(block: Block, inputs?: readonly number[]): void {
    for (const { net, role, active, via } of this.causesIn(block, new Set(), inputs) ?? []) {
      this.entries.set(this.graph.sources.length, via);
      this.graph.addArc(this.firstNet + net, role, ANY_DELAY, active, active);
    }
  }

  /**
   * What can change the outputs of an opaque block, or nothing if that cannot be seen. A voltage may cross its threshold
   * after the answer to it does, so the causes of the block that drives it stand in for it.
   */
  private causesIn(
    block: Block,
    seen: Set<Block>,
    inputs?: readonly number[],
  ): { net: number; role: ArcRole; active: Direction; via: string }[] | undefined {
    if (seen.has(block)) return [];
    seen.add(block);
    const register = this.registers.get(block);
    const causes = [];
    const nets = this.nets.of(block);
    for (const index of inputs ?? nets.keys()) {
      const [port, net] = [block.model.ports[index], nets[index]];
      const cause = { net, ...roleAt(index, register), via: `${block.name}.${formatBitName(port)}` };
      const analog = this.nets.all[net].pins.find((pin) => drives(pin.port) && pin.port.kind === 'voltage');
      if (!reads(port) || supplyOf(port.name) || analog?.block === block) continue;
      const isVoltage = port.kind === 'voltage' && cause.role === ArcRole.Opaque;
      if (isVoltage && this.analogStimuli.has(net)) return undefined;
      const behind = isVoltage && analog ? this.causesIn(analog.block, seen) : [cause];
      if (!behind) return undefined;
      causes.push(...behind);
    }
    return causes;
  }

  private addLimits(block: Block, { config, clock, data }: Register): void {
    const { ports } = block.model;
    const nodes = this.portNodesOf(block);
    const edge = (restingLevel(config.trigger) === Logic.Zero) === isLatch(config.trigger) ? Edge.Falling : Edge.Rising;
    // A negative setup declares that an edge is meant to take data that follows it, so such data is no race.
    const takesLaterData = (config.setup?.ticks ?? 0) < 0;
    for (const kind of takesLaterData ? (['setup'] as const) : (['setup', 'hold'] as const)) {
      // A shadow finds a race without a limit, and its path is traced as if there were one.
      const limit = config[kind] ?? (this.graph.isWhole && kind === 'hold' ? { ticks: 0, at: undefined } : undefined);
      for (const port of limit ? data.filter((one) => ports[one].direction !== 'output') : []) {
        const pins = {
          clock: { name: formatBitName(ports[clock]), edge },
          data: { name: formatBitName(ports[port]), edge: Edge.Any },
        };
        this.addCheck(
          { block: block.name, instance: '', kind, ...pins, limit: limit!.ticks, at: limit!.at },
          nodes[clock],
          nodes[port],
        );
      }
    }
  }

  /** The checks of cells that run on another adapter, where both pins are on nets. As in a static timer, no condition counts. */
  private addObserved({ block, observer, probes }: PlannedObserver): void {
    const { timing } = observer.model;
    if (!timing) return;
    const own = new TimingGraph(this.graph.isWhole);
    timing.describe(
      own,
      probes.map((_, port) => ~port),
    );
    const netAt = (field: number): number | undefined => {
      let node = own.checks.get(field);
      while (node >= 0 && own.starts.get(node + 1) === own.starts.get(node) + 1)
        node = own.sources.get(own.starts.get(node));
      const probe = node < 0 ? probes[~node] : undefined;
      return probe && 'net' in probe ? this.firstNet + probe.net : undefined;
    };
    timing.checkDetails([...Array(own.checkCount).keys()]).forEach((details, check) => {
      const [clock, data] = [CheckField.Clock, CheckField.Data].map((field) => netAt(check * CheckField.Size + field));
      if (clock === undefined || data === undefined) return;
      const pins = {
        clock: { ...details.clock, condition: undefined },
        data: { ...details.data, condition: undefined },
      };
      this.addCheck({ ...details, ...pins, block: block.name }, clock, data);
    });
  }

  private addCheck(check: OuterCheck, clock: number, data: number): void {
    this.graph.addCheck(check.kind, clock, check.clock.edge, data, check.data.edge, check.limit);
    this.outerChecks.push(check);
  }
}

function roleAt(port: number, register: Register | undefined): { role: ArcRole; active: Direction } {
  const active = Direction.Either;
  if (!register) return { role: ArcRole.Opaque, active };
  const { trigger } = register.config;
  if (port === register.clock)
    return { role: ArcRole.Clock, active: restingLevel(trigger) === Logic.Zero ? Direction.Rise : Direction.Fall };
  if (register.asynchronous.includes(port)) return { role: ArcRole.Reset, active };
  return { role: isLatch(trigger) ? ArcRole.Through : ArcRole.Data, active };
}
