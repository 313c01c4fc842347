// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Logic } from '../../../backplane/contract';
import { Bits } from '../signal';
import {
  Bank,
  BankTimes,
  type CellMemory,
  CheckForm,
  Checks,
  CheckTimes,
  Entry,
  Field,
  Form,
  type Helpers,
  LimitBits,
  Limits,
  Member,
  Packed,
  Register,
  Span,
} from './memory';

/** Notes the events that timing checks look for, and passes on the few intervals that can matter. */
export class CheckWatch {
  constructor(
    private readonly memory: CellMemory,
    private readonly helpers: Helpers,
  ) {}

  /** Notes the last of some edges that the clock made while `word` held. `word` has the level after them. */
  catchUp(record: number, word: number, missed: number, edgeCount: number): void {
    const { registers, records, forms, times } = this.memory;
    const form = records[record + Field.Flags] >> Packed.FormShift;
    const ring = records[records[record + Member.Bank] + Bank.Times] + BankTimes.Ring;
    const probes = records[record + Checks.Times] + CheckTimes.Probes;
    // A probe keeps two events, and may see every other edge.
    for (let back = missed > 3 ? 3 : missed - 1; back >= 0; back--) {
      const after = word ^ (back & 1);
      const edge = forms[form + this.edgeTo(after & 1)];
      if (edge === 0) continue;
      const tick = times[ring + ((edgeCount - back) & BankTimes.RingMask)];
      for (let rest = edge & this.holding(record, after); rest !== 0; rest &= rest - 1) {
        const at = probes + 2 * (31 - Math.clz32(rest & -rest));
        times[at + 1] = times[at];
        times[at] = tick;
      }
    }
    const now = registers[Register.Now];
    if (times[ring + (edgeCount & BankTimes.RingMask)] === times[0] + now) records[record + Checks.Looked] = now;
    records[record + Checks.Blocked] &= ~forms[form + CheckForm.Clocks];
  }

  look(record: number, before: number, after: number): void {
    const { registers, records, forms } = this.memory;
    const form = records[record + Field.Flags] >> Packed.FormShift;
    let blocked = records[record + Checks.Blocked];
    let fired = 0;
    for (let changed = before ^ after; changed !== 0;) {
      const shift = (31 - Math.clz32(changed)) & ~1;
      const from = (before >> shift) & Bits.Logic;
      if (from < Logic.X) blocked &= ~forms[form + (shift >> 1) + CheckForm.Clocks];
      fired |= forms[form + 8 * shift + 4 * from + ((after >> shift) & Bits.Logic) + CheckForm.Probes];
      changed &= ~(Bits.Logic << shift);
    }
    records[record + Checks.Blocked] = blocked;
    fired &= this.holding(record, after) & ~blocked;
    if (fired === 0) return;
    this.note(record, form, fired);
    if (records[record + Checks.Looked] === registers[Register.Now]) this.helpers.measureWithinTick(record, fired);
    records[record + Checks.Looked] = registers[Register.Now];
  }

  /** From which tick on clean edges of the clock can neither break a limit nor lessen its slack, while `word` holds. */
  busyUntil(record: number, word: number): number {
    const { registers, records, forms, times } = this.memory;
    const form = records[record + Field.Flags] >> Packed.FormShift;
    const probes = records[record + Checks.Times] + CheckTimes.Probes;
    const calms = probes + 2 * forms[form + Form.Count];
    let until = times[0] + registers[Register.Now] + 1;
    for (let level = 0; level < 2; level++) {
      const edge = forms[form + this.edgeTo(level)] & forms[form + CheckForm.Seconds];
      if (edge === 0) continue;
      const seconds = edge & this.holding(record, (word & ~Bits.Logic) | level);
      for (let rest = this.limitsEndedBy(form, seconds); rest !== 0; rest &= rest - 1) {
        const limit = 31 - Math.clz32(rest & -rest);
        const first = forms[form + limit + CheckForm.Firsts];
        const calm = times[calms + limit];
        const span = first >> LimitBits.SpanShift;
        if (span === Span.Data) {
          const end = times[probes + 2 * (first & LimitBits.Probe)] + calm;
          if (end > until) until = end;
        } else {
          const intervals = records[records[record + Member.Bank] + Bank.Times] + 2 * level + span;
          if (span === Span.Other || calm > times[intervals + BankTimes.Latest]) return Limits.Forever;
          if (calm > times[intervals + BankTimes.Calm]) times[intervals + BankTimes.Calm] = calm;
        }
      }
    }
    return Math.min(until - times[0], Limits.Forever) | 0;
  }

  private note(record: number, form: number, fired: number): void {
    const { registers, records, forms, times } = this.memory;
    const tick = times[0] + registers[Register.Now];
    const grace = times[records[record + Checks.Times] + CheckTimes.Grace];
    const probes = records[record + Checks.Times] + CheckTimes.Probes;
    for (let rest = fired; rest !== 0; rest &= rest - 1) {
      const at = probes + 2 * (31 - Math.clz32(rest & -rest));
      if (tick - times[at] <= grace) this.helpers.keepHistory(record, at, tick);
      times[at + 1] = times[at];
      times[at] = tick;
    }
    const calms = probes + 2 * forms[form + Form.Count];
    for (let rest = this.limitsEndedBy(form, fired); rest !== 0; rest &= rest - 1) {
      const limit = 31 - Math.clz32(rest & -rest);
      const first = forms[form + limit + CheckForm.Firsts];
      // A period ends and starts on the same edge.
      const back = (fired >> (first & LimitBits.Probe)) & (first >> LimitBits.PulseShift) & 1;
      const interval = tick - times[probes + 2 * (first & LimitBits.Probe) + back];
      if (interval < times[calms + limit]) this.helpers.measure(record, limit, fired);
    }
  }

  /** The place in a form of the probes that see the clock go cleanly to 0 or 1. */
  private edgeTo(level: number): number {
    return 4 - 3 * level + CheckForm.Probes;
  }

  private limitsEndedBy(form: number, probes: number): number {
    const { forms } = this.memory;
    let limits = 0;
    for (let rest = probes; rest !== 0; rest &= rest - 1) {
      limits |= forms[form + 31 - Math.clz32(rest & -rest) + CheckForm.Limits];
    }
    return limits;
  }

  /** The probes whose conditions hold. */
  private holding(record: number, word: number): number {
    const { records, forms, masks } = this.memory;
    const at = forms[(records[record + Field.Flags] >> Packed.FormShift) + Form.Masks] + word;
    if (masks[at] === 0) this.helpers.fillMasks(record, word);
    return masks[at] & ~Entry.KnownMask;
  }
}
