import { Logic } from '../../../backplane/contract';
import type { CellArc, ChecksPart, OutputPart, StatePart } from '../cell-design';
import { NO_NODE, Op } from '../design';
import { isEdge } from '../run/storage';
import { Bits, logicOf } from '../signal';
import type { PackedInputs } from '../udp';
import { evaluate, logicOfState, udpInputs } from './body';
import type { Forms, PartForm } from './forms';
import { type CellMemory, Entry, Field, Form, NextState, NextStates, Packed } from './memory';

/** A hash table that is any fuller is slow to search. */
const MOST_NEXT_STATES = NextStates.Mask >> 2;
const MOST_CHOICES = 255;

/** Works out the entries of the tables from the cells' bodies, each when it is first needed. */
export class Tables {
  private nextStateCount = 0;
  private readonly firstStates = new Map<PartForm, Map<number, Logic>>();

  constructor(
    private readonly memory: CellMemory,
    private readonly forms: Forms,
  ) {}

  fillValue(record: number): void {
    const form = this.formOf<OutputPart>(record);
    const word = this.memory.records[record + Field.Word];
    this.memory.values[word] = evaluate(form, word)[form.part.logic];
  }

  /** If one variable has changed, and just one of its paths applies, no other path can have a later edge. */
  fillChoice(record: number, variable: number): void {
    const form = this.formOf<OutputPart>(record);
    const { arcs, variableCount } = form.part;
    const word = this.memory.records[record + Field.Word];
    const level = (word >> (2 * variable)) & Bits.Logic;
    const applying = applyingArcs(form, word);
    const [only, other] = applying.filter(
      (arc) => arcs[arc].source === variable && isEdge(arcs[arc].edge, level ^ 1, level),
    );
    const hearsAll = applying.every((arc) => arcs[arc].source < variableCount);
    const choice = only + Entry.FirstChoice;
    this.memory.choices[8 * word + variable] =
      hearsAll && other === undefined && choice <= MOST_CHOICES ? choice : Entry.Compare;
  }

  fillMasks(record: number, word: number): void {
    const form = this.formOf<OutputPart | ChecksPart>(record);
    const { part } = form;
    const { masks, forms } = this.memory;
    const stride = forms[form.offset + Form.Stride];
    const start = forms[form.offset + Form.Masks] + word * stride;
    masks.fill(Entry.KnownMask, start, start + stride);
    const members =
      part.op === Op.CellOutput ? applyingArcs({ ...form, part }, word) : holdingProbes({ ...form, part }, word);
    for (const member of members) masks[start + Math.floor(member / Entry.MaskBits)] |= 1 << (member % Entry.MaskBits);
  }

  fillNextState(record: number, words: number, at: number): void {
    const { records, nextStates } = this.memory;
    if (++this.nextStateCount > MOST_NEXT_STATES) {
      nextStates.fill(0);
      this.nextStateCount = 0;
      return;
    }
    const form = this.formOf<StatePart>(record);
    const logic = logicOfState(form);
    const next = (from: PackedInputs, to: PackedInputs, state: Logic): Logic =>
      from === to ? state : logic.next(from, to, state);
    const [before, after] = [words >>> 16, words & 0xffff].map((word) => udpInputs(form, word));
    const [low, high] = [0, 1].map((level) => udpInputs(form, (words & 0xfffc) | level));
    const state = next(before, after, records[record + Field.Projected]);
    const ignores = Number(next(high, low, state) === state) | (Number(next(low, high, state) === state) << 1);
    const key = (form.offset << 2) | records[record + Field.Projected];
    nextStates[at] = words;
    nextStates[at + 1] = (key << NextStates.Bits) | (ignores * NextState.IgnoresFall) | state;
  }

  /** A flip-flop's state after the first instant. */
  firstState(record: number, word: number): Logic {
    const form = this.formOf<StatePart>(record);
    const key = word * 4 + this.memory.records[record + Field.Projected];
    const known = this.firstStates.get(form) ?? new Map<number, Logic>();
    if (!known.has(key))
      this.firstStates.set(form, known.set(key, logicOfState(form).first(udpInputs(form, word), key & 3)));
    return known.get(key)!;
  }

  private formOf<Part extends PartForm['part']>(record: number): PartForm<Part> {
    return this.forms.byOffset.get(this.memory.records[record + Field.Flags] >> Packed.FormShift) as PartForm<Part>;
  }
}

function applyingArcs(form: PartForm<OutputPart>, word: number): number[] {
  const { arcs } = form.part;
  const values = evaluate(form, word);
  const holds = ({ condition }: CellArc): boolean => condition !== NO_NODE && logicOf(values[condition]) !== Logic.Zero;
  const applies = (arc: CellArc): boolean =>
    arc.ifNone
      ? !arcs.some((other) => other.source === arc.source && holds(other))
      : arc.condition === NO_NODE || holds(arc);
  return [...arcs.keys()].filter((arc) => applies(arcs[arc]));
}

function holdingProbes(form: PartForm<ChecksPart>, word: number): number[] {
  const values = evaluate(form, word);
  return form.part.probes.flatMap(({ condition }, probe) =>
    condition === NO_NODE || logicOf(values[condition]) !== Logic.Zero ? probe : [],
  );
}
