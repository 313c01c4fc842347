import { type Instant, lowerTo, stateless } from '../../../backplane/contract';
import type { GateDesign, Node } from '../design';
import { type Network, WakeList } from '../run/network';
import type { Bank } from '../run/storage';
import { compile } from './code';
import { CompiledLogic, MAX_COMPILED_DELTA } from './compiled-logic';
import type { Strategy } from './governor';
import { interpret } from './interpreter';
import type { Program } from './program';
import { findRegion } from './region';
import { formulasOfTables } from './table-formulas';
import { translate } from './translation';

export { Governor, type Strategy } from './governor';

/** Loads the flip-flops that each instant triggers: from the network's values, or from compiled code where that pays. */
export class Clocking {
  static readonly caches = ['logic', 'program', 'hasTriedWebAssembly'];

  private readonly banks: readonly Bank[];
  private readonly triggered: WakeList;
  private logic?: CompiledLogic;
  private canCompile: boolean;
  private isCompiled = false;
  private program?: Program;
  private hasTriedWebAssembly = false;
  private passCost = 0;
  private earlierPassCount = 0;
  private edges = 0;

  /** `observed` are the nodes that something other than a node reads, and `upset` those that timing checks can set. */
  constructor(
    private readonly design: GateDesign,
    private readonly network: Network,
    banks: readonly Bank[],
    private readonly observed: readonly Node[],
    upset: ReadonlySet<Node>,
    private readonly strategy: Strategy,
  ) {
    this.banks = banks.filter((bank) => bank.isRegular && !bank.members.some((node) => upset.has(node)));
    this.triggered = new WakeList(this.banks.length);
    this.banks.forEach((bank, index) => (bank.onTrigger = stateless(() => this.triggered.add(index))));
    this.canCompile = this.banks.length > 0;
  }

  /** Comes after the samplers of an instant have run. */
  complete(): void {
    const { triggered, network, strategy, logic } = this;
    if (triggered.count > 0) this.edges++;
    if (logic && this.isCompiled) {
      if (logic.complete(triggered)) {
        triggered.clear();
        if (strategy.wantsEvents(this.compiledWork(logic), this.edges)) this.returnToEvents();
        return;
      }
      this.returnToEvents();
    }
    for (let index = 0; index < triggered.count; index++) this.banks[triggered.listeners[index]].load();
    triggered.clear();
    if (this.canCompile && network.delta < MAX_COMPILED_DELTA && strategy.wantsCompiled(network.eventCount, this.edges))
      this.tryCompiled();
  }

  /** One instant stands for the events that are skipped, since a barrier must know whether a register is still busy. */
  lowerToNextEvent(into: Instant): void {
    const tick = this.logic && this.isCompiled ? this.logic.lastBusyTick : 0;
    if (tick > this.network.tick) lowerTo(into, tick, 0);
  }

  /** Afterwards the network has the value of every node. */
  returnToEvents(): void {
    if (!this.logic || !this.isCompiled) return;
    this.logic.leave();
    this.isCompiled = false;
    this.strategy.review(this.compiledWork(this.logic), this.edges);
    this.network.eventCount = this.edges = 0;
  }

  private compiledWork({ passCount }: CompiledLogic): number {
    return this.network.eventCount + (passCount - this.earlierPassCount) * this.passCost;
  }

  private tryCompiled(): void {
    const logic = (this.logic ??= this.analyse());
    this.canCompile = logic !== undefined;
    if (!logic?.isAtRest()) return;
    const program = this.programFor(logic);
    this.isCompiled = logic.enter(program);
    this.passCost = program.cost;
    this.earlierPassCount = logic.passCount;
    this.network.eventCount = this.edges = 0;
    if (!this.isCompiled) this.strategy.review(0, 0);
  }

  private programFor(logic: CompiledLogic): Program {
    const { translation, passCount } = logic;
    if (this.program?.isTwoValued && (logic.hasMetUnknown || !logic.areSourcesKnown())) {
      this.program = compile(translation, false);
    }
    if (!this.hasTriedWebAssembly && this.strategy.wantsWebAssembly(passCount)) {
      this.hasTriedWebAssembly = true;
      this.program = compile(translation, logic.areSourcesKnown()) ?? this.program;
    }
    return (this.program ??= interpret(translation));
  }

  private analyse(): CompiledLogic | undefined {
    const { design, network, banks } = this;
    const tables = formulasOfTables(design.tables);
    const region = findRegion(design, network.layout, tables, banks, this.observed);
    if (!region.isHidden.includes(1)) return undefined;
    return new CompiledLogic(design, network, region, translate(network.layout, region, tables, banks));
  }
}
