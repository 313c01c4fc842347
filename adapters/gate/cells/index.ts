import { type Host, type Instant, Logic, lowerTo, stateless, type Ticks } from '../../../backplane/contract';
import type * as Wasm from '../../../support/wasm';
import { type BlockDesign, isCellOp, partOf, shapeOf } from '../cell-design';
import { NO_NODE, type Node, nodesOf, Op } from '../design';
import type { Layout } from '../run/layout';
import type { Network } from '../run/network';
import type { Signal } from '../signal';
import { Assembly } from './assembly';
import { Forms } from './forms';
import { Judge } from './judge';
import { CellLoop } from './loop';
import {
  Bank,
  BankTimes,
  type CellMemory,
  Cold,
  Field,
  Flag,
  Heard,
  type Helpers,
  Kind,
  Limits,
  Member,
  Packed,
  Register,
} from './memory';
import { Tables } from './tables';

/** The epoch moves on by whole turns of any wheel, before ticks or the count of instants can outgrow their bits. */
const [EPOCH_STEP, EPOCH_TICKS, EPOCH_INSTANTS] = [2 ** 16, 2 ** 29, 2 ** 25];

/** Translating costs about as much as running this many instants of a small design. */
const WORK_BEFORE_TRANSLATION = 20_000;
const RECORD_WORDS_PER_WORK = 100_000;

/** Runs the closed cells of a design beside the network of its other nodes. */
export class CellRun {
  static readonly caches = ['translated', 'instantsBeforeTranslation'];

  /** The nodes of the network that cells read. */
  readonly imports: Int32Array;

  private readonly memory: CellMemory;
  private readonly recordOf: Int32Array;
  private readonly bankRecords: Int32Array;
  private readonly loop: CellLoop;
  private readonly tables: Tables;
  private readonly judge: Judge;
  private readonly helpers: Helpers;
  private translated?: (limit: number) => number;
  private instantsBeforeTranslation: number;

  /** `observed` are the nodes of the layout that something other than a node reads. */
  constructor(
    private readonly design: BlockDesign,
    private readonly layout: Layout,
    observed: readonly Node[],
    private readonly host: Host,
  ) {
    const forms = new Forms(design.closed.shapes);
    const { memory, recordOf, imports, banks } = new Assembly(design, layout, forms);
    [this.memory, this.recordOf, this.imports, this.bankRecords] = [memory, recordOf, imports.view(), banks.view()];
    const tables = (this.tables = new Tables(memory, forms));
    const judge = (this.judge = new Judge(design, layout.origins, memory, forms, host));
    this.helpers = stateless<Helpers>({
      fillValue: (record) => tables.fillValue(record),
      fillChoice: (record, variable) => tables.fillChoice(record, variable),
      fillMasks: (record, word) => tables.fillMasks(record, word),
      fillNextState: (record, words, at) => tables.fillNextState(record, words, at),
      measure: (record, limit, fired) => judge.measure(record, limit, fired),
      measureWithinTick: (record, fired) => judge.measureWithinTick(record, fired),
      keepHistory: (record, at, tick) => judge.keepHistory(record, at, tick),
      reportFailures: () => judge.reportFailures().forEach((node) => this.upset(layout.places[node])),
      dropCancelledEvents: () => this.dropCancelledEvents(),
    });
    this.loop = new CellLoop(memory, this.helpers);
    this.instantsBeforeTranslation = WORK_BEFORE_TRANSLATION / (1 + memory.records.length / RECORD_WORDS_PER_WORK);
    this.markExports(observed);
    this.openFirstInstant();
  }

  get hasNextDelta(): boolean {
    return this.memory.registers[Register.NextDeltaCount] > 0;
  }

  /** The nodes that change at the next delta. */
  get changing(): Node[] {
    const { registers, nextDelta } = this.memory;
    return Array.from(nextDelta.subarray(0, registers[Register.NextDeltaCount]), (record) => this.nodeOf(record));
  }

  lowerToNextEvent(into: Instant): void {
    const { registers, times } = this.memory;
    const [tick, delta] = [times[0] + registers[Register.Now], registers[Register.Delta]];
    if (registers[Register.IsOpen]) lowerTo(into, tick, delta);
    else if (this.hasNextDelta) lowerTo(into, tick, delta + 1);
    else if (registers[Register.Earliest] !== Limits.Forever) lowerTo(into, times[0] + registers[Register.Earliest], 0);
  }

  /** Runs on towards a tick for as long as the network is not concerned. Returns the number of instants. */
  runAlone(tick: Ticks): number {
    const { registers, times } = this.memory;
    if (registers[Register.IsOpen] || registers[Register.Instant] >= EPOCH_INSTANTS) return 0;
    const limit = Math.min(tick - times[0], EPOCH_TICKS);
    if (this.translated) return this.translated(limit);
    const count = this.loop.run(limit);
    if ((this.instantsBeforeTranslation -= count) < 0) this.translate();
    return count;
  }

  open(tick: Ticks, delta: number): void {
    const { registers, times } = this.memory;
    if (registers[Register.IsOpen]) return;
    if (tick - times[0] >= EPOCH_TICKS || registers[Register.Instant] >= EPOCH_INSTANTS) this.moveEpoch(tick);
    this.loop.open(tick - times[0], delta);
  }

  setImport(index: number, value: Signal): void {
    this.loop.signals.assign(this.recordOf[this.imports[index]], value & 3);
  }

  /** Passes on the changes without delay. Returns whether the network has been given any. */
  settle(network: Network): boolean {
    const { registers, records, touched } = this.memory;
    this.loop.outputs.settle();
    if (!registers[Register.HasExports]) return false;
    registers[Register.HasExports] = 0;
    for (let index = 0; index < registers[Register.TouchedCount]; index++) {
      const record = touched[index];
      if (records[record + Field.Flags] & Flag.Exported)
        network.commit(this.nodeOf(record), records[record + Field.Value]);
    }
    return true;
  }

  /** Comes before the first instant completes. Its values are no edges. */
  start(): void {
    const { records } = this.memory;
    for (const bank of this.bankRecords) {
      records[bank + Bank.Level] = records[bank + Field.Word];
      for (let at = bank + Bank.Members; at < records[bank + Bank.End]; at++) {
        const member = records[at];
        const word = (records[member + Member.Seen] = records[member + Field.Word] | records[bank + Bank.Level]);
        this.loop.banks.keepBusy(member, Limits.Forever);
        if (this.kindOf(member) === Kind.State) this.become(member, this.tables.firstState(member, word));
      }
    }
  }

  complete(): void {
    this.loop.complete();
  }

  reportSlacks(): void {
    this.judge.reportSlacks();
  }

  /** Writes the value of each node of the cells. */
  showValues(values: Uint8Array): void {
    const { records } = this.memory;
    this.layout.ops.forEach((op, node) => isCellOp(op) && (values[node] = records[this.recordOf[node] + Field.Value]));
  }

  private markExports(observed: readonly Node[]): void {
    const { records } = this.memory;
    const { ops, inputStarts, inputs } = this.layout;
    const mark = (node: Node): void => {
      if (isCellOp(ops[node])) records[this.recordOf[node] + Field.Flags] |= Flag.Exported;
    };
    observed.forEach(mark);
    for (let node = 0; node < ops.length; node++) {
      if (!isCellOp(ops[node]))
        for (let slot = inputStarts[node]; slot < inputStarts[node + 1]; slot++) mark(inputs[slot]);
    }
  }

  private openFirstInstant(): void {
    const { design, loop, recordOf } = this;
    const { registers, records, stale } = this.memory;
    const { ops, details, origins } = this.layout;
    loop.wheel.clear();
    loop.wheel.findEarliest();
    loop.open(0, 0);
    registers[Register.MustSettle] = 1;
    for (let node = 0; node < ops.length; node++) {
      if (ops[node] !== Op.Lag && ops[node] !== Op.CellOutput) continue;
      records[recordOf[node] + Field.Heard] = registers[Register.Mark] | Heard.Several;
      stale[registers[Register.StaleCount]++] = recordOf[node];
    }
    for (const node of nodesOf(this.layout, Op.CellState)) {
      const { body } = shapeOf(design, details[node]);
      const stated = body.udps[body.details[partOf(design, origins[node]).node]].initial;
      const initial = stated ?? design.drawnStates?.get(origins[node]) ?? design.initial;
      loop.signals.assign(recordOf[node], (records[recordOf[node] + Field.Projected] = initial));
    }
  }

  /** Toggles a notifier, or sends a flip-flop to x. */
  private upset(node: Node): void {
    if (node === NO_NODE) return;
    const record = this.recordOf[node];
    if (this.kindOf(record) !== Kind.State) {
      return this.become(record, this.memory.records[record + Field.Projected] === Logic.Zero ? Logic.One : Logic.Zero);
    }
    this.become(record, Logic.X);
    this.memory.records[record + Field.Flags] &= ~Flag.Ignores;
    this.loop.banks.keepBusy(record, Limits.Forever);
  }

  private become(record: number, state: Logic): void {
    const { records } = this.memory;
    if (records[record + Field.Projected] === state) return;
    records[record + Field.Projected] = state;
    this.loop.outputs.landNextDelta(record);
  }

  private dropCancelledEvents(): void {
    const { registers, records } = this.memory;
    this.loop.wheel.clear();
    for (const record of this.recordOf) {
      if (record === 0 || this.kindOf(record) > Kind.Lag) continue;
      const due = records[record + Field.Due];
      const isPending = records[record + Field.Projected] !== records[record + Field.Value];
      if (isPending && due > registers[Register.Now]) this.loop.wheel.add(record, due);
    }
  }

  /** An edge that lies further back than any delay may as well lie at Limits.LongAgo. */
  private moveEpoch(tick: Ticks): void {
    const { registers, records, cold, times } = this.memory;
    const shift = Math.floor((tick - times[0]) / EPOCH_STEP) * EPOCH_STEP;
    const move = (array: Int32Array, at: number): number => (array[at] = Math.max(array[at] - shift, Limits.LongAgo));
    times[0] += shift;
    registers[Register.Instant] = 0;
    if (registers[Register.Earliest] !== Limits.Forever) move(registers, Register.Earliest);
    for (const record of this.recordOf) {
      if (record === 0) continue;
      records[record + Field.Heard] = 0;
      if (this.kindOf(record) <= Kind.Lag) move(records, record + Field.Due);
      move(records, record + Field.Fell);
      move(records, record + Field.Rose);
      move(cold, records[record + Field.Cold] + Cold.Blurred);
    }
    for (const bank of this.bankRecords) {
      records[bank + Field.Heard] = records[bank + Bank.Instant] = 0;
      // Each member then sees the next edge, so that no count of missed ones overflows.
      times.fill(Infinity, records[bank + Bank.Times] + BankTimes.Calm, records[bank + Bank.Times] + BankTimes.Grace);
    }
  }

  private translate(): void {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Short runs never need it.
    const { translate } = require('../../../support/wasm') as typeof Wasm;
    this.instantsBeforeTranslation = Infinity;
    this.translated = translate(
      this.loop,
      'run',
      (object) => object === this.helpers,
      (reason) =>
        this.host.warn({
          code: 'no-webassembly',
          message: `library cells run more slowly, since their inner loop cannot become WebAssembly: ${reason}`,
          hint: 'the results are the same; TUTTI_WASM=off turns this warning off',
        }),
    );
  }

  private kindOf(record: number): Kind {
    return (this.memory.records[record + Field.Flags] >> Packed.KindShift) & Packed.KindMask;
  }

  private nodeOf(record: number): Node {
    return this.memory.cold[this.memory.records[record + Field.Cold] + Cold.Node];
  }
}
