// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Logic } from '../../../backplane/contract';
import type { CheckWatch } from './checks';
import {
  Bank,
  BankTimes,
  type CellMemory,
  Field,
  Flag,
  type Helpers,
  Kind,
  Limits,
  Member,
  NextState,
  NextStates,
  Packed,
  Register,
  Span,
} from './memory';
import type { Outputs } from './outputs';

/**
 * Flip-flops and checks, by clock. Most edges change nothing in most of them, so a member sleeps through its clock's
 * edges until one of its other inputs changes, and then works out what it has missed.
 */
export class Banks {
  constructor(
    private readonly memory: CellMemory,
    private readonly outputs: Outputs,
    private readonly checks: CheckWatch,
    private readonly helpers: Helpers,
  ) {}

  /** Answers a change of a bank's clock, or of another input of a member. */
  hear(record: number, kind: Kind): void {
    const { records } = this.memory;
    const bank = kind === Kind.Bank ? record : records[record + Member.Bank];
    if (records[bank + Field.Word] !== records[bank + Bank.Level]) this.passEdge(bank);
    if (kind !== Kind.Bank) this.visit(record, bank);
  }

  /** Makes a member hear of each edge of its clock, up to a tick. */
  keepBusy(member: number, until: number): void {
    const { records } = this.memory;
    records[member + Member.BusyUntil] = until;
    if ((records[member + Field.Flags] & Flag.Listed) !== 0 || until === Limits.LongAgo) return;
    records[member + Field.Flags] |= Flag.Listed;
    records[records[records[member + Member.Bank] + Bank.BusyEnd]++] = member;
  }

  private passEdge(bank: number): void {
    const { registers, records } = this.memory;
    const now = registers[Register.Now];
    const start = records[bank + Bank.End];
    let ignores = Flag.IgnoresFall << records[bank + Field.Word];
    if (this.noteEdge(bank)) {
      ignores = 0;
      for (let at = bank + Bank.Members; at < start; at++) this.keepBusy(records[at], Limits.Forever);
    }
    let kept = start;
    for (let at = start; at < records[bank + Bank.BusyEnd]; at++) {
      const member = records[at];
      const isHeard = (records[member + Field.Flags] & ignores) === 0;
      if (isHeard && now < records[member + Member.BusyUntil]) this.visit(member, bank);
      if (now < records[member + Member.BusyUntil]) records[kept++] = member;
      else records[member + Field.Flags] &= ~Flag.Listed;
    }
    records[bank + Bank.BusyEnd] = kept;
  }

  /** Returns whether no member may sleep through it: it involves x or z, or ends a pulse that is unusually short. */
  private noteEdge(bank: number): boolean {
    const { registers, records, times } = this.memory;
    const level = records[bank + Field.Word];
    const isClean = (level | records[bank + Bank.Level]) < Logic.X;
    const own = records[bank + Bank.Times];
    const count = (records[bank + Bank.EdgeCount] + 1) | 0;
    const tick = times[0] + registers[Register.Now];
    const pulse = tick - times[own + ((count - 1) & BankTimes.RingMask) + BankTimes.Ring];
    const period = tick - times[own + ((count - 2) & BankTimes.RingMask) + BankTimes.Ring];
    const intervals = own + 2 * (level & 1);
    records[bank + Bank.Level] = level;
    records[bank + Bank.EdgeCount] = count;
    records[bank + Bank.Instant] = registers[Register.Instant];
    times[own + (count & BankTimes.RingMask) + BankTimes.Ring] = tick;
    times[intervals + BankTimes.Latest + Span.Pulse] = pulse;
    times[intervals + BankTimes.Latest + Span.Period] = period;
    const isLong =
      pulse >= times[intervals + BankTimes.Calm + Span.Pulse] &&
      period >= times[intervals + BankTimes.Calm + Span.Period];
    if (isClean && isLong && pulse > times[own + BankTimes.Grace]) return false;
    for (let at = BankTimes.Calm; at < BankTimes.Grace; at++) times[own + at] = 0;
    return true;
  }

  private visit(member: number, bank: number): void {
    const { registers, records } = this.memory;
    const edgeCount = records[bank + Bank.EdgeCount];
    const unseen = (edgeCount - records[member + Member.EdgeCount]) | 0;
    const present = unseen > 0 && records[bank + Bank.Instant] === registers[Register.Instant] ? 1 : 0;
    const missed = unseen - present;
    const before = records[member + Member.Seen] ^ (missed & 1);
    const after = records[member + Field.Word] | records[bank + Bank.Level];
    if (unseen === 0 && before === after) return;
    records[member + Member.EdgeCount] = edgeCount;
    records[member + Member.Seen] = after;
    if (((records[member + Field.Flags] >> Packed.KindShift) & Packed.KindMask) === Kind.Checks) {
      if (missed > 0) this.checks.catchUp(member, before, missed, edgeCount - present);
      this.checks.look(member, before, after);
      this.keepBusy(member, this.checks.busyUntil(member, after));
    } else {
      const next = this.nextState(member, (before << 16) | after);
      const ignores = ((next & NextState.Idle) >> 2) * Flag.IgnoresFall;
      records[member + Field.Flags] = (records[member + Field.Flags] & ~Flag.Ignores) | ignores;
      this.keepBusy(member, (next & NextState.Idle) === NextState.Idle ? Limits.LongAgo : Limits.Forever);
      if ((next & 3) === records[member + Field.Projected]) return;
      records[member + Field.Projected] = next & 3;
      this.outputs.landNextDelta(member);
    }
  }

  private nextState(member: number, words: number): number {
    const { records, nextStates } = this.memory;
    const key = ((records[member + Field.Flags] >> Packed.FormShift) << 2) | records[member + Field.Projected];
    const home = (Math.imul(words + Math.imul(key, 0x9e377), 0x2c1b3c6d) >> 17) & NextStates.Mask;
    let at = home;
    while (nextStates[at] !== words || nextStates[at + 1] >> NextStates.Bits !== key) {
      if (nextStates[at + 1] !== 0) at = (at + 2) & NextStates.Mask;
      else {
        this.helpers.fillNextState(member, words, at);
        at = home;
      }
    }
    return nextStates[at + 1];
  }
}
