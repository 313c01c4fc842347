import { Logic, type Ticks } from '../../../backplane/contract';
import type { GateDesign } from '../design';
import { buildFanout, type Fanout } from '../run/fanout';
import { type Network, WakeList } from '../run/network';
import { logicOf } from '../signal';
import { History } from './history';
import type { Program } from './program';
import type { Region } from './region';
import { Replay } from './replay';
import type { BankWords, Translation } from './translation';
import { levelOf, Word, WORDS } from './words';

/** Sources that never pause would make the history grow without end. */
const MAX_HISTORY_PER_SOURCE = 16;
const LEAST_HISTORY = 1024;
/** Past this a loop is likely to be oscillating, and the message must name all its flip-flops. */
export const MAX_COMPILED_DELTA = 100;
const MOST_COPIED_BY_LOOP = 64;

/** A bank, with when the values that its hidden flip-flops last took will land. */
interface BankState extends BankWords {
  isPending: boolean;
  /** Where those values are: among the results, unless the program has had to run again since. */
  firstTaken: number;
  landingTick: Ticks;
  landingDelta: number;
}

/**
 * Stands in for the events of a region. The region's gates do not run as their inputs change: when flip-flops are
 * triggered, one pass of compiled code gives the values at which the gates have come to rest. If the longest path says
 * that they may not have, `leave` works out their exact state, and events take over.
 */
export class CompiledLogic {
  /** How often a program has run. */
  passCount = 0;
  /** An x has come to a two-valued program, and is likely to come again. */
  hasMetUnknown = false;

  private program!: Program;
  private words!: Int32Array;
  private history!: History;
  private readonly banks: BankState[];
  /** The first `pendingCount` are the banks whose values have yet to land, the last to land first. */
  private readonly pending: BankState[] = [];
  private pendingCount = 0;
  /** By then the values that banks have taken will have landed, and the gates will have answered them. */
  private answerTick: Ticks = 0;
  private areResultsStale = true;
  private readonly replay: Replay;
  private readonly plainFanout: Fanout;
  private readonly compiledFanout: Fanout;
  /** Among the gates, the one that was last found with an event pending. */
  private busyGate = 0;

  constructor(
    design: GateDesign,
    private readonly network: Network,
    private readonly region: Region,
    readonly translation: Translation,
  ) {
    const { sources, stateCount, banks } = translation;
    this.banks = banks.map((bank) => ({ ...bank, isPending: false, firstTaken: 0, landingTick: 0, landingDelta: 0 }));
    this.replay = new Replay(design, network, region, sources);
    const listeners = [...network.listeners, ...Array.from(sources.subarray(stateCount), (node) => [node])];
    this.plainFanout = network.presentFanout;
    this.compiledFanout = buildFanout(network.layout, listeners, (node) => !region.isHidden[node]);
    network.changedSources = new WakeList(sources.length - stateCount);
  }

  /** After this tick the region is certain to be at rest, unless more happens to it. */
  get lastBusyTick(): Ticks {
    return Math.max(this.answerTick, this.history.restTick);
  }

  /** Whether nothing is under way in the region. Asked at the end of an instant. */
  isAtRest(): boolean {
    const { values, projected, layout } = this.network;
    const { gates } = this.region;
    if (this.network.hasAssignmentsPending) return false;
    for (let count = 0; count < gates.length; count++) {
      const gate = gates[this.busyGate];
      if (gate >= layout.immediateCount && values[gate] !== projected[gate]) return false;
      if (++this.busyGate === gates.length) this.busyGate = 0;
    }
    return true;
  }

  areSourcesKnown(): boolean {
    return this.translation.sources.every((node) => logicOf(this.network.values[node]) < Logic.X);
  }

  /** Takes over a region that is at rest, with a program that suits its sources. Returns false if a z prevents it. */
  enter(program: Program): boolean {
    const { network } = this;
    const { words } = program;
    const { sources } = this.translation;
    for (let source = 0; source < sources.length; source++) {
      if ((words[source] = this.wordOf(sources[source])) === Word.Z) return false;
    }
    this.program = program;
    this.words = words;
    this.history = new History(words);
    this.answerTick = 0;
    this.areResultsStale = true;
    network.useFanout(this.compiledFanout);
    return true;
  }

  /** Completes an instant, and loads the banks that it triggered. If it cannot, it loads none and returns false. */
  complete(triggered: WakeList): boolean {
    const { network, history, banks } = this;
    if (this.pendingCount > 0) this.landBanks();
    if (network.changedSources.count > 0 && !this.takeSources()) return false;
    if (network.delta > MAX_COMPILED_DELTA) return false;
    if (triggered.count === 0) return true;
    if (network.tick < history.restTick) return false;
    for (let index = 0; index < triggered.count; index++) if (banks[triggered.listeners[index]].isPending) return false;
    if (this.areResultsStale) this.runProgram();
    for (let index = 0; index < triggered.count; index++) this.load(banks[triggered.listeners[index]]);
    return true;
  }

  /** Gives the region back to the network. Follows `complete`. */
  leave(): void {
    const { network, words } = this;
    const { sources } = this.translation;
    this.replay.restore(words, this.history.rewind(network.tick));
    network.useFanout(this.plainFanout);
    for (; this.pendingCount > 0; this.pendingCount--) {
      const bank = this.pending[this.pendingCount - 1];
      bank.isPending = false;
      for (let member = 0; member < bank.hiddenCount; member++) {
        const [node, level] = [sources[bank.firstState + member], levelOf(words[bank.firstTaken + member])];
        if (level !== network.values[node]) network.scheduleTransport(node, level, bank.landingTick - network.tick);
      }
    }
  }

  private wordOf(node: number): Word {
    const level = logicOf(this.network.values[node]);
    return level === Logic.Z && !this.translation.refusesZ[node] ? Word.X : WORDS[level];
  }

  /** Nothing outside can see a hidden flip-flop change, so it needs no instant of its own: it lands by the next. */
  private landBanks(): void {
    const { words, pending } = this;
    const { tick, delta } = this.network;
    for (; this.pendingCount > 0; this.pendingCount--) {
      const bank = pending[this.pendingCount - 1];
      if (landsAfter(bank, tick, delta)) return;
      bank.isPending = false;
      const { firstState, firstTaken, hiddenCount } = bank;
      let member = 0;
      while (member < hiddenCount && words[firstState + member] === words[firstTaken + member]) member++;
      if (member === hiddenCount) continue;
      this.history.note(bank.landingTick, bank.landingDelta, firstState, hiddenCount, bank.settlingTicks);
      copyWords(words, firstState, firstTaken, hiddenCount);
      this.areResultsStale = true;
    }
  }

  /** Returns whether the program can go on. */
  private takeSources(): boolean {
    const { words, history } = this;
    const { changedSources, tick, delta } = this.network;
    const { sources, stateCount } = this.translation;
    let canGoOn = true;
    for (let index = 0; index < changedSources.count; index++) {
      const source = stateCount + changedSources.listeners[index];
      const word = this.wordOf(sources[source]);
      if (word === words[source]) continue;
      history.note(tick, delta, source, 1, this.region.settlingTicks[sources[source]]);
      words[source] = word;
      this.areResultsStale = true;
      if (word === Word.Zero || word === Word.One) continue;
      if (this.program.isTwoValued) this.hasMetUnknown = true;
      if (this.program.isTwoValued || word === Word.Z) canGoOn = false;
    }
    changedSources.clear();
    return canGoOn && history.size <= LEAST_HISTORY + MAX_HISTORY_PER_SOURCE * sources.length;
  }

  private runProgram(): void {
    for (let index = 0; index < this.pendingCount; index++) {
      const bank = this.pending[index];
      const firstSpare = this.translation.sources.length + bank.firstState;
      if (bank.firstTaken !== firstSpare) copyWords(this.words, firstSpare, bank.firstTaken, bank.hiddenCount);
      bank.firstTaken = firstSpare;
    }
    this.program.run();
    this.passCount++;
    this.areResultsStale = false;
  }

  private load(bank: BankState): void {
    const { network, words, pending } = this;
    const { firstResult, hiddenCount, shown } = bank;
    const { delay } = bank;
    for (let index = 0; index < shown.length; index++) {
      const level = levelOf(words[firstResult + hiddenCount + index]);
      if (level !== network.projected[shown[index]]) network.scheduleTransport(shown[index], level, delay);
    }
    bank.firstTaken = firstResult;
    bank.isPending = true;
    bank.landingTick = network.tick + delay;
    bank.landingDelta = delay > 0 ? 1 : network.delta + 1;
    if (hiddenCount > 0) this.answerTick = Math.max(this.answerTick, bank.landingTick + bank.settlingTicks);
    let place = this.pendingCount++;
    for (; place > 0 && landsAfter(bank, pending[place - 1].landingTick, pending[place - 1].landingDelta); place--) {
      pending[place] = pending[place - 1];
    }
    pending[place] = bank;
  }
}

function copyWords(words: Int32Array, to: number, from: number, count: number): void {
  if (count > MOST_COPIED_BY_LOOP) words.copyWithin(to, from, from + count);
  else for (let offset = 0; offset < count; offset++) words[to + offset] = words[from + offset];
}

function landsAfter({ landingTick, landingDelta }: BankState, tick: Ticks, delta: number): boolean {
  return landingTick > tick || (landingTick === tick && landingDelta > delta);
}
