import type { CheckKind, Host, Ticks, TimingViolation } from '../../../backplane/contract';
import { CheckValue, placeOfCheck } from '../../../netlist/gates';
import { type BlockDesign, type ChecksPart, nameWithin, nodeOfPart, shapeOf } from '../cell-design';
import { type Check, NO_NODE, type Node, NONE } from '../design';
import { isClockFirst, mutedAmong, violationOf } from '../run/checks';
import type { Forms } from './forms';
import { type CellMemory, Checks, CheckTimes, Cold, Field, Packed, Register } from './memory';

const KINDS: readonly CheckKind[] = ['setup', 'hold', 'recovery', 'removal', 'width'];

/** What is kept for each kind of check of an instance. Of equal slacks, that of the first check counts. */
const enum Least {
  Slack,
  Tick,
  Index,
  Size,
}

/** One check of one instance. */
interface Subject {
  readonly cell: number;
  readonly owner: number;
  readonly index: number;
  readonly check: Check;
}

/** Measures the intervals that `checks.ts` passes on, by the rules of `run/checks.ts`. */
export class Judge {
  private readonly leastStarts: Int32Array;
  private readonly least: Float64Array;
  private readonly failures: (Subject & { readonly violation: TimingViolation })[] = [];
  /** By a probe's place in `times`: its events before the two that are kept there, where they are close together. */
  private readonly histories = new Map<number, Ticks[]>();
  /** By cell: the checks of its shape that are turned off for it. */
  private readonly muted = new Map<number, Check[]>();

  /** `origins` has the design's node for each of the layout. */
  constructor(
    private readonly design: BlockDesign,
    private readonly origins: Int32Array,
    private readonly memory: CellMemory,
    private readonly forms: Forms,
    private readonly host: Host,
  ) {
    const { shapes, shapeIndexes } = design.closed;
    let size = 0;
    this.leastStarts = shapeIndexes.map((shape) => {
      const start = size;
      if (shape !== NONE) size += shapes[shape].body.cells.length * KINDS.length * Least.Size;
      return start;
    });
    this.least = new Float64Array(size).fill(Infinity);
    if (design.muting) shapeIndexes.forEach((shape, cell) => shape !== NONE && this.findMuted(cell));
  }

  measure(record: number, limit: number, fired: number): void {
    const { records, times } = this.memory;
    const { probes, limits } = this.partOf(record);
    const subject = this.subjectOf(record, limit);
    const { cell, check } = subject;
    const partner = check.partner === NONE ? undefined : this.subjectIn(cell, subject.owner, check.partner);
    const partnerLimit = partner ? this.limitOf(partner) : 0;
    const grace = partnerLimit < 0 ? -partnerLimit : -1;
    const { tick } = this;
    const { first } = limits[limit];
    const start = records[record + Checks.Times] + CheckTimes.Probes;

    // A period ends and starts on the same edge; any other pair of events in one instant is no time apart.
    let back = check.kind === 'width' ? (fired >> first) & 1 : 0;
    let event = this.eventOf(start + 2 * first, back);
    for (; partner && tick - event <= grace; event = this.eventOf(start + 2 * first, ++back)) {
      this.noteSlack(partner, event - tick - partnerLimit, isClockFirst(check) ? event : tick);
    }
    const countsAsHold = event === tick && !isClockFirst(check) && partnerLimit > 0 && !this.isMuted(partner!);
    if (event > -Infinity && !countsAsHold) this.judge(subject, event);

    const least = this.leastOf(subject);
    const slack = this.least[least + Least.Slack] + (subject.index < this.least[least + Least.Index] ? 1 : 0);
    const calm = this.isMuted(subject) ? 0 : this.limitOf(subject) + Math.max(slack, 0);
    times[start + 2 * probes.length + limit] = Math.max(calm, grace + 1);
  }

  /** Data that changes on the very tick of the clock breaks a positive hold limit, in whichever delta it comes. */
  measureWithinTick(record: number, fired: number): void {
    const { records, times } = this.memory;
    const start = records[record + Checks.Times] + CheckTimes.Probes;
    this.partOf(record).limits.forEach(({ first, second }, limit) => {
      if (!((fired >> first) & 1) || (fired >> second) & 1 || times[start + 2 * second] !== this.tick) return;
      const subject = this.subjectOf(record, limit);
      const { kind, partner } = subject.check;
      const hasGrace = partner !== NONE && this.limitOf(this.subjectIn(subject.cell, subject.owner, partner)) < 0;
      if ((kind === 'hold' || kind === 'removal') && this.limitOf(subject) > 0 && !hasGrace)
        this.judge(subject, this.tick);
    });
  }

  keepHistory(record: number, at: number, tick: Ticks): void {
    const { records, times } = this.memory;
    const grace = times[records[record + Checks.Times] + CheckTimes.Grace];
    const history = [times[at + 1], ...(this.histories.get(at) ?? [])];
    this.histories.set(at, history.slice(0, history.findIndex((event) => tick - event > grace) + 1));
  }

  /** Reports the failures of an instant. Returns the nodes that they upset. */
  reportFailures(): Set<Node> {
    const { design } = this;
    const upset = new Set<Node>();
    this.memory.registers[Register.HasFailures] = 0;
    const failures = this.failures
      .splice(0)
      .sort((one, other) => one.cell - other.cell || one.owner - other.owner || one.index - other.index);
    for (const { cell, owner, check, violation } of failures) {
      this.host.violation(violation);
      if (!design.violatedGoesToX) continue;
      const nodes = check.notifier === NO_NODE ? shapeOf(design, cell).body.cells[owner].storage : [check.notifier];
      for (const node of nodes) upset.add(nodeOfPart(design, cell, node));
    }
    return upset;
  }

  reportSlacks(): void {
    const { design, least } = this;
    design.closed.shapeIndexes.forEach((shape, cell) => {
      if (shape === NONE) return;
      shapeOf(design, cell).body.cells.forEach(({ instance: inner, checks }, owner) => {
        const instance = nameWithin(design, cell, inner);
        KINDS.forEach((kind, place) => {
          const at = this.leastStarts[cell] + (owner * KINDS.length + place) * Least.Size;
          if (least[at] < Infinity) this.host.slack({ kind, instance, tick: least[at + Least.Tick], slack: least[at] });
          else if (checks.some((check) => check.kind === kind)) this.host.unexercised?.(kind, instance);
        });
      });
    });
  }

  private get tick(): Ticks {
    return this.memory.times[0] + this.memory.registers[Register.Now];
  }

  private findMuted(cell: number): void {
    const { design } = this;
    const checks = shapeOf(design, cell).body.cells.flatMap(({ instance, checks }) =>
      mutedAmong(design, nameWithin(design, cell, instance), checks),
    );
    if (checks.length > 0) this.muted.set(cell, checks);
  }

  private isMuted({ cell, check }: Subject): boolean {
    return this.muted.get(cell)?.includes(check) ?? false;
  }

  /** When a probe saw the event that lies so many before its last. */
  private eventOf(at: number, back: number): Ticks {
    return back < 2 ? this.memory.times[at + back] : this.histories.get(at)![back - 2];
  }

  private judge(subject: Subject, firstTick: Ticks): void {
    const { design, tick } = this;
    const { cell, owner, check } = subject;
    if (tick - firstTick <= check.threshold || this.isMuted(subject)) return;
    const limit = this.limitOf(subject);
    const slack = tick - firstTick - limit;
    this.noteSlack(subject, slack, isClockFirst(check) ? firstTick : tick);
    if (slack >= 0) return;
    const { files, values, valueStarts } = design.closed;
    const at = placeOfCheck(files, values, valueStarts[cell] + check.limit);
    const instance = nameWithin(design, cell, shapeOf(design, cell).body.cells[owner].instance);
    this.failures.push({ ...subject, violation: violationOf({ ...check, limit, at }, instance, firstTick, tick) });
    this.memory.registers[Register.HasFailures] = 1;
  }

  private noteSlack(subject: Subject, slack: Ticks, clockTick: Ticks): void {
    const { least } = this;
    const at = this.leastOf(subject);
    if (slack > least[at + Least.Slack] || this.isMuted(subject)) return;
    if (slack === least[at + Least.Slack] && subject.index >= least[at + Least.Index]) return;
    least[at + Least.Slack] = slack;
    least[at + Least.Tick] = clockTick;
    least[at + Least.Index] = subject.index;
  }

  private leastOf({ cell, owner, check }: Subject): number {
    return this.leastStarts[cell] + (owner * KINDS.length + KINDS.indexOf(check.kind)) * Least.Size;
  }

  private limitOf({ cell, check }: Subject): Ticks {
    const { values, valueStarts } = this.design.closed;
    return values[valueStarts[cell] + check.limit + CheckValue.Limit];
  }

  private partOf(record: number): ChecksPart {
    return this.forms.byOffset.get(this.memory.records[record + Field.Flags] >> Packed.FormShift)!.part as ChecksPart;
  }

  private subjectOf(record: number, limit: number): Subject {
    const { records, cold } = this.memory;
    const { owner, index } = this.partOf(record).limits[limit];
    return this.subjectIn(
      this.design.details[this.origins[cold[records[record + Field.Cold] + Cold.Node]]],
      owner,
      index,
    );
  }

  private subjectIn(cell: number, owner: number, index: number): Subject {
    return { cell, owner, index, check: shapeOf(this.design, cell).body.cells[owner].checks[index] };
  }
}
