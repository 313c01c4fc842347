// Translated to WebAssembly: keep to the subset in docs/design/webassembly.md.
import { Logic } from '../../../backplane/contract';
import { Bits } from '../signal';
import {
  type CellMemory,
  Cold,
  Delays,
  Entry,
  Field,
  Flag,
  Form,
  Heard,
  type Helpers,
  Kind,
  Limits,
  Packed,
  Prompted,
  Register,
  Stamp,
} from './memory';
import type { Signals } from './signals';
import type { CellWheel } from './wheel';

/** Delays the outputs of cells by their paths, as `run/paths.ts` does, and lags as a gate is delayed. */
export class Outputs {
  constructor(
    private readonly memory: CellMemory,
    private readonly signals: Signals,
    private readonly wheel: CellWheel,
    private readonly helpers: Helpers,
  ) {}

  /** The inertial rule: a new value cancels the pending one, and is scheduled unless the record has it. */
  project(record: number, value: number): void {
    const { records, choices } = this.memory;
    const present = records[record + Field.Value];
    records[record + Field.Projected] = value;
    if (value === present) return;
    const heard = records[record + Field.Heard];
    let delay = 0;
    if (((heard & Heard.Unclear) | ((value | present) >> 1)) === 0) {
      const choice = choices[(records[record + Field.Word] << 3) + ((heard >> 1) & 7)];
      if (choice >= Entry.FirstChoice) {
        delay = records[record + value - Delays.Size * (choice - 1)];
        records[record + Field.Cause] = choice - Entry.FirstChoice;
      } else if (choice === Entry.UnknownChoice) this.helpers.fillChoice(record, (heard >> 1) & 7);
    }
    this.schedule(record, delay === 0 ? this.delayBetween(record, present, value) : delay);
  }

  landNextDelta(record: number): void {
    const { registers, nextDelta } = this.memory;
    nextDelta[registers[Register.NextDeltaCount]++] = record;
  }

  /** Lets the changes whose delay is 0 show, and those that follow from them. No loop is made of such changes. */
  settle(): void {
    const { registers, records, values, prompts } = this.memory;
    while (registers[Register.MustSettle] !== 0) {
      registers[Register.MustSettle] = 0;
      this.listPrompts();
      for (let at = 0; at < registers[Register.PromptEnd]; at += Prompted.Size) {
        const record = prompts[at + Prompted.Record];
        const held = prompts[at + Prompted.Held];
        if (values[records[record + Field.Word]] === Entry.UnknownValue) this.helpers.fillValue(record);
        const value = values[records[record + Field.Word]];
        const isNew = value !== records[record + Field.Projected] && value !== held;
        const delay = (prompts[at + Prompted.Delay] = isNew ? this.delayBetween(record, held, value) : 0);
        this.signals.assign(record, isNew && delay === 0 ? value : held);
      }
    }
  }

  /** Schedules by the delays that `settle` found last. */
  projectPrompts(): void {
    const { registers, records, values, prompts } = this.memory;
    for (let at = 0; at < registers[Register.PromptEnd]; at += Prompted.Size) {
      const record = prompts[at + Prompted.Record];
      records[record + Field.Flags] &= ~Flag.Listed;
      records[record + Field.Projected] = values[records[record + Field.Word]];
      if (prompts[at + Prompted.Delay] > 0) this.schedule(record, prompts[at + Prompted.Delay]);
    }
    registers[Register.PromptEnd] = 0;
    registers[Register.Searched] = 0;
  }

  private schedule(record: number, delay: number): void {
    const { registers, records } = this.memory;
    if (delay === 0) {
      this.landNextDelta(record);
    } else {
      const due = registers[Register.Now] + delay;
      records[record + Field.Due] = due;
      this.wheel.add(record, due);
    }
  }

  private listPrompts(): void {
    const { registers, records, stale, prompts } = this.memory;
    for (let index = registers[Register.Searched]; index < registers[Register.StaleCount]; index++) {
      const record = stale[index];
      if ((records[record + Field.Flags] & (Flag.Prompt | Flag.Listed)) !== Flag.Prompt) continue;
      records[record + Field.Flags] |= Flag.Listed;
      prompts[registers[Register.PromptEnd] + Prompted.Record] = record;
      prompts[registers[Register.PromptEnd] + Prompted.Held] = records[record + Field.Value];
      registers[Register.PromptEnd] += Prompted.Size;
    }
    registers[Register.Searched] = registers[Register.StaleCount];
  }

  /** Of the paths that apply, takes those whose source changed last, and of those the quickest. */
  private delayBetween(record: number, present: number, value: number): number {
    const { registers, records, cold, forms, masks } = this.memory;
    const flags = records[record + Field.Flags];
    const to = value & Bits.Logic;
    if (((flags >> Packed.KindShift) & Packed.KindMask) === Kind.Lag) {
      records[record + Field.Cause] = 0;
      return to < Logic.X ? records[record + to - Delays.Size] : this.blurredDelay(record - Delays.Size, Logic.X);
    }
    // A change of strength alone counts as one from z.
    const stamp = this.signals.stampOf((present & Bits.Logic) === to ? Logic.Z : present & Bits.Logic, to);
    const form = flags >> Packed.FormShift;
    const count = forms[form + Form.Count];
    const word = records[record + Field.Word];
    const sources = records[record + Field.Cold] + Cold.Sources;
    let maskAt = forms[form + Form.Masks] + word * forms[form + Form.Stride];
    let latest: number = Limits.LongAgo - 1;
    let least = 0;
    let cause = -1;
    for (let first = 0; first < count; first += Entry.MaskBits) {
      if (masks[maskAt] === 0) this.helpers.fillMasks(record, word);
      for (let rest = masks[maskAt++] & ~Entry.KnownMask; rest !== 0; rest &= rest - 1) {
        const arc = first + 31 - Math.clz32(rest & -rest);
        const tick = this.signals.edgeTick(cold[sources + arc], forms[form + arc + Form.Edges]);
        if (tick < latest) continue;
        const delays = record - Delays.Size * (arc + 1);
        const delay = stamp === Stamp.Blurred ? this.blurredDelay(delays, to) : records[delays + (stamp >> 1)];
        if (tick === latest && delay >= least) continue;
        latest = tick;
        least = delay;
        cause = arc;
      }
    }
    records[record + Field.Cause] = cause;
    const left = least - (registers[Register.Now] - latest);
    return left > 0 ? left : 0;
  }

  /** To x takes the lesser of a pair of delays, and from x to z the greater. */
  private blurredDelay(delays: number, to: Logic): number {
    const { records } = this.memory;
    return records[delays] < records[delays + 1] === (to === Logic.X) ? records[delays] : records[delays + 1];
  }
}
