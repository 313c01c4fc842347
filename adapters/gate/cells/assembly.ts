import { Logic } from '../../../backplane/contract';
import { CheckValue, IntList, PathValue } from '../../../netlist/gates';
import { type BlockDesign, type ChecksPart, extremeDelay, isCellOp, type OutputPart } from '../cell-design';
import { type Node, NONE, Op } from '../design';
import type { Layout } from '../run/layout';
import type { Forms, PartForm } from './forms';
import {
  Bank,
  BankTimes,
  type CellMemory,
  CheckForm,
  Checks,
  CheckTimes,
  Cold,
  Delays,
  Entry,
  Field,
  Flag,
  Kind,
  Member,
  NextStates,
  Packed,
  Prompted,
  Register,
} from './memory';

const NO_RECORD = 0;
const ALL_UNKNOWN = 0xaaaa;
const [FEWEST_SLOTS, MOST_SLOTS] = [64, 1 << 16];
/** A reader's entry has five bits for a shift, so a record's offset, which is a multiple of 4, has 28. */
const MOST_WORDS = 2 ** 28;

/** Lays out the records of a layout's closed cells, all x. */
export class Assembly {
  readonly memory: CellMemory;
  /** By node of the layout. 0 for one that no cell has to do with. */
  readonly recordOf: Int32Array;
  /** The nodes outside the cells that they read. */
  readonly imports = new IntList();
  readonly banks = new IntList();

  private readonly formsOf: (PartForm | undefined)[];
  private readonly bankOf: Int32Array;
  private readonly readerCounts: Int32Array;
  private readonly memberCounts: Int32Array;
  private recordCount = 0;
  private wordCount = 4;
  private coldCount = 0;
  /** The first is the epoch. */
  private timeCount = 1;
  private longestDelay = 0;

  constructor(
    private readonly design: BlockDesign,
    private readonly layout: Layout,
    private readonly forms: Forms,
  ) {
    const count = layout.ops.length;
    this.formsOf = new Array<PartForm | undefined>(count);
    [this.recordOf, this.bankOf] = [new Int32Array(count), new Int32Array(count)];
    [this.readerCounts, this.memberCounts] = [new Int32Array(count), new Int32Array(count)];
    for (let node = 0; node < count; node++) if (isCellOp(layout.ops[node])) this.countReads(node);
    for (let node = 0; node < count; node++)
      if (isCellOp(layout.ops[node]) || this.recordOf[node] === NONE) this.place(node);
    if (this.wordCount > MOST_WORDS) throw new RangeError('the block has too many cells for one process');
    this.memory = this.allocate();
    this.coldCount = 0;
    this.timeCount = 1;
    for (let node = 0; node < count; node++) if (this.recordOf[node] !== NO_RECORD) this.fill(node);
    for (let node = 0; node < count; node++) if (isCellOp(layout.ops[node])) this.connect(node);
  }

  private countReads(node: Node): void {
    const { ops, details, origins, inputStarts, inputs } = this.layout;
    const { shapeIndexes, firstNodes } = this.design.closed;
    const cell = details[node];
    const form =
      ops[node] === Op.Lag ? undefined : this.forms.ofShapes[shapeIndexes[cell]][origins[node] - firstNodes[cell]];
    this.formsOf[node] = form;
    const start = inputStarts[node];
    const end = start + (form ? form.part.variableCount : 1);
    for (let slot = start; slot < inputStarts[node + 1]; slot++) this.recordOf[inputs[slot]] = NONE;
    for (let slot = isMember(ops[node]) ? start + 1 : start; slot < end; slot++) this.readerCounts[inputs[slot]]++;
    if (isMember(ops[node]) && this.memberCounts[inputs[start]]++ === 0) this.readerCounts[inputs[start]]++;
  }

  private place(node: Node): void {
    const op: Op = this.layout.ops[node];
    const part = this.formsOf[node]?.part;
    const arcCount = part?.op === Op.CellOutput ? part.arcs.length : 0;
    const lead = isMember(op) ? Member.Size : Delays.Size * (op === Op.Lag ? 1 : arcCount);
    this.recordOf[node] = this.take(lead, Field.Readers + this.readerCounts[node]);
    this.coldCount += Cold.Sources + arcCount;
    if (op === Op.Lag || op === Op.CellOutput)
      this.longestDelay = Math.max(this.longestDelay, extremeDelay(this.design, this.layout.origins[node], Math.max));
    if (part?.op === Op.CellChecks) this.timeCount += timeCountOf(part);
    if (this.memberCounts[node] === 0) return;
    this.banks.push((this.bankOf[node] = this.take(0, Bank.Members + 2 * this.memberCounts[node])));
    this.timeCount += BankTimes.Size;
  }

  private take(lead: number, size: number): number {
    const record = (this.wordCount + lead + 3) & ~3;
    this.wordCount = record + size;
    this.recordCount++;
    return record;
  }

  private allocate(): CellMemory {
    const { forms, recordCount } = this;
    let slotCount = FEWEST_SLOTS;
    while (slotCount <= this.longestDelay && slotCount < MOST_SLOTS) slotCount *= 2;
    // Each record may have an event, and each of twice as many stale ones may add another.
    const entryCount = 3 * recordCount + 2;
    const memory: CellMemory = {
      registers: new Int32Array(Register.Count),
      records: new Int32Array(this.wordCount),
      cold: new Int32Array(this.coldCount),
      times: new Float64Array(this.timeCount),
      forms: forms.words.view().slice(),
      values: new Uint8Array(forms.valueCount).fill(Entry.UnknownValue),
      choices: new Uint8Array(8 * forms.valueCount),
      masks: new Int32Array(forms.maskCount),
      nextStates: new Int32Array(NextStates.Mask + 2),
      stale: new Int32Array(2 * recordCount + 1),
      prompts: new Int32Array(Prompted.Size * recordCount),
      touched: new Int32Array(recordCount),
      nextDelta: new Int32Array(2 * recordCount),
      slots: new Int32Array(slotCount),
      occupied: new Int32Array(slotCount >> 5),
      entries: new Int32Array(2 * entryCount),
      due: new Int32Array(entryCount),
    };
    for (let level = 0; level < 4; level++) {
      memory.values[forms.lagTable + level] = level;
      memory.choices[8 * (forms.lagTable + level)] = Entry.FirstChoice;
    }
    return memory;
  }

  private fill(node: Node): void {
    const { records, cold } = this.memory;
    const op: Op = this.layout.ops[node];
    const record = this.recordOf[node];
    const form = this.formsOf[node];
    const unknown = ALL_UNKNOWN & ((1 << (2 * (form?.part.variableCount ?? 1))) - 1);
    records[record + Field.Word] = isMember(op) ? unknown & ~3 : (form?.table ?? this.forms.lagTable) + unknown;
    records[record + Field.Projected] = records[record + Field.Value] = Logic.X;
    records[record + Field.Flags] = ((form?.offset ?? 0) << Packed.FormShift) | (kindOf(op) << Packed.KindShift);
    records[record + Field.End] = record + Field.Readers;
    records[record + Field.Cause] = NONE;
    records[record + Field.Cold] = this.coldCount;
    cold[this.coldCount + Cold.Node] = node;
    this.coldCount += Cold.Sources;
    if (!isCellOp(op)) this.imports.push(node);
    if (op === Op.Lag || op === Op.CellOutput) this.fillDelays(node, record, form?.part as OutputPart | undefined);
    if (this.memberCounts[node] > 0) this.fillBank(node);
  }

  private fillDelays(node: Node, record: number, part: OutputPart | undefined): void {
    const { records, cold } = this.memory;
    const { details, inputs, inputStarts } = this.layout;
    const { lags, values, valueStarts } = this.design.closed;
    if (!part) return this.setDelays(record, 0, lags[details[node]], lags[details[node] + 1]);
    if (part.arcs.length === 0) records[record + Field.Flags] |= Flag.Prompt;
    for (let arc = 0; arc < part.arcs.length; arc++) {
      const slot = valueStarts[details[node]] + part.arcs[arc].slot;
      this.setDelays(record, arc, values[slot + PathValue.Fall], values[slot + PathValue.Rise]);
      cold[this.coldCount++] = this.recordOf[inputs[inputStarts[node] + part.arcs[arc].source]];
    }
  }

  private setDelays(record: number, arc: number, fall: number, rise: number): void {
    const { records } = this.memory;
    records[record - Delays.Size * (arc + 1)] = Math.max(fall, 0);
    records[record - Delays.Size * (arc + 1) + 1] = Math.max(rise, 0);
    if (fall <= 0 || rise <= 0) records[record + Field.Flags] |= Flag.Prompt;
  }

  private fillBank(clock: Node): void {
    const { records, times } = this.memory;
    const bank = this.bankOf[clock];
    records[bank + Field.Word] = records[bank + Bank.Level] = Logic.X;
    records[bank + Field.Flags] = Kind.Bank << Packed.KindShift;
    records[bank + Bank.End] = bank + Bank.Members;
    records[bank + Bank.BusyEnd] = bank + Bank.Members + this.memberCounts[clock];
    records[bank + Bank.Times] = this.timeCount;
    times.fill(-Infinity, this.timeCount + BankTimes.Ring, this.timeCount + BankTimes.Latest);
    times[this.timeCount + BankTimes.Grace] = -1;
    this.timeCount += BankTimes.Size;
    this.addReader(clock, bank, 0);
  }

  private connect(node: Node): void {
    const { records } = this.memory;
    const { ops, inputStarts, inputs } = this.layout;
    const [record, form, start] = [this.recordOf[node], this.formsOf[node], inputStarts[node]];
    for (let slot = isMember(ops[node]) ? 1 : 0; slot < (form ? form.part.variableCount : 1); slot++) {
      this.addReader(inputs[start + slot], record, slot);
    }
    if (!isMember(ops[node])) return;
    const bank = (records[record + Member.Bank] = this.bankOf[inputs[start]]);
    records[records[bank + Bank.End]++] = record;
    if (ops[node] === Op.CellChecks) this.fillChecks(node, form as PartForm<ChecksPart>, bank);
  }

  private addReader(source: Node, reader: number, variable: number): void {
    const { records } = this.memory;
    const record = this.recordOf[source];
    records[records[record + Field.End]++] = 8 * reader + 2 * variable;
    if (records[reader + Field.Flags] & Flag.Prompt) records[record + Field.Flags] |= Flag.FeedsPrompt;
  }

  private fillChecks(node: Node, { shape, part, offset }: PartForm<ChecksPart>, bank: number): void {
    const { records, times, forms } = this.memory;
    const { values, valueStarts } = this.design.closed;
    const [record, start] = [this.recordOf[node], this.timeCount];
    const calms = start + CheckTimes.Probes + 2 * part.probes.length;
    this.timeCount += timeCountOf(part);
    times.fill(-Infinity, start, calms).fill(Infinity, calms, this.timeCount);
    let grace = -1;
    for (const { owner, index } of part.limits) {
      const { checks } = shape.body.cells[owner];
      const { partner } = checks[index];
      const limit =
        partner === NONE
          ? 0
          : values[valueStarts[this.layout.details[node]] + checks[partner].limit + CheckValue.Limit];
      if (limit < 0) grace = Math.max(grace, -limit);
    }
    times[start + CheckTimes.Grace] = grace;
    const ofBank = records[bank + Bank.Times] + BankTimes.Grace;
    times[ofBank] = Math.max(times[ofBank], grace);
    records[record + Checks.Times] = start;
    records[record + Checks.Looked] = NONE;
    records[record + Checks.Blocked] = 0;
    const sees = (from: Logic, to: Logic): boolean => forms[offset + CheckForm.Probes + 4 * from + to] !== 0;
    const ignores = Number(!sees(Logic.One, Logic.Zero)) | (Number(!sees(Logic.Zero, Logic.One)) << 1);
    records[record + Field.Flags] |= ignores * Flag.IgnoresFall;
    for (let variable = 0; variable < part.variableCount; variable++) {
      records[record + Checks.Blocked] |= forms[offset + CheckForm.Clocks + variable];
    }
  }
}

const isMember = (op: Op): boolean => op === Op.CellState || op === Op.CellChecks;

const timeCountOf = ({ probes, limits }: ChecksPart): number => CheckTimes.Probes + 2 * probes.length + limits.length;

function kindOf(op: Op): Kind {
  if (op === Op.CellOutput) return Kind.Output;
  if (op === Op.Lag) return Kind.Lag;
  return op === Op.CellState ? Kind.State : op === Op.CellChecks ? Kind.Checks : Kind.Source;
}
