import { Logic, type Ticks } from '../../../backplane/contract';
import { IntList } from '../../../netlist/gates';
import { type BranchShape, type Node, NONE } from '../design';
import type { Layout } from '../run/layout';
import type { Bank } from '../run/storage';
import { MAX_TABLE_INPUTS } from '../truth-tables';
import { Fixed, Formulas, ifElse, type Literal } from './formulas';
import type { Task } from './program';
import type { Region } from './region';
import type { TableFormula } from './table-formulas';

/** Where a bank's flip-flops lie in a program's memory. */
export interface BankWords {
  readonly delay: Ticks;
  /** The values of its hidden flip-flops start here. */
  readonly firstState: number;
  readonly hiddenCount: number;
  /** The others, whose values the network keeps. */
  readonly shown: Int32Array;
  /** What the hidden ones, and then the shown ones, would take if triggered. */
  readonly firstResult: number;
  readonly settlingTicks: Ticks;
}

/**
 * The next value of each flip-flop, as a formula of the first words of memory, the sources. Between those and the
 * results is a spare word for each hidden flip-flop.
 */
export interface Translation extends Task {
  /** The node of each source: the hidden flip-flops, then what the region reads from outside. */
  readonly sources: Int32Array;
  readonly stateCount: number;
  /** By node: 1 where a z would not act as an x, so that the program cannot run on it. */
  readonly refusesZ: Uint8Array;
  readonly banks: readonly BankWords[];
}

const UNKNOWN_YET = -1;

export function translate(
  layout: Layout,
  { gates, isHidden, settlingTicks }: Region,
  tables: readonly (TableFormula | undefined)[],
  banks: readonly Bank[],
): Translation {
  const { ops, details, inputStarts, inputs } = layout;
  const formulas = new Formulas(ops.length);
  const literals = new Int32Array(ops.length).fill(UNKNOWN_YET);
  const refusesZ = new Uint8Array(ops.length);
  const sources = new IntList();
  const sourceWords = new Int32Array(ops.length).fill(UNKNOWN_YET);
  const addSource = (node: Node): number => (sourceWords[node] = sources.push(node));
  const literalOf = (node: Node, tellsZFromX: boolean): Literal => {
    if (tellsZFromX) refusesZ[node] = 1;
    if (literals[node] !== UNKNOWN_YET) return literals[node];
    return (literals[node] = formulas.word(isHidden[node] ? sourceWords[node] : addSource(node)));
  };
  const nextValueOf = (node: Node, branches: readonly BranchShape[]): Literal => {
    const input = (slot: number): Node => inputs[inputStarts[node] + slot];
    const held = branches.at(-1)?.conditionSlot === NONE ? Fixed.X : literalOf(node, true);
    return branches.reduceRight((otherwise: Literal, { conditionSlot, when, dataSlot }) => {
      const data = literalOf(dataSlot === NONE ? node : input(dataSlot), true);
      if (conditionSlot === NONE) return data;
      const level = literalOf(input(conditionSlot), false);
      return ifElse(formulas, when === Logic.One ? level : formulas.not(level), data, otherwise);
    }, held);
  };

  const parts = banks.map((bank) => {
    const hidden = bank.members.filter((node) => isHidden[node]);
    const firstState = sources.length;
    for (const node of hidden) {
      addSource(node);
      refusesZ[node] = 1;
    }
    return { bank, hidden, firstState, shown: bank.members.filter((node) => !isHidden[node]) };
  });
  const stateCount = sources.length;

  const operands = new Int32Array(MAX_TABLE_INPUTS);
  for (let index = 0; index < gates.length; index++) {
    const gate = gates[index];
    const { recipe, tellsZFromX } = tables[details[gate]] as TableFormula;
    for (let slot = inputStarts[gate]; slot < inputStarts[gate + 1]; slot++) {
      operands[slot - inputStarts[gate]] = literalOf(inputs[slot], tellsZFromX);
    }
    literals[gate] = recipe(formulas, operands);
  }

  const results = new IntList();
  const resultStarts = parts.map(({ bank, hidden, shown }) => {
    const start = results.length;
    for (const node of [...hidden, ...shown]) results.push(nextValueOf(node, bank.shape.branches));
    return start;
  });
  const firstResult = sources.length + stateCount;
  return {
    formulas,
    results: results.view(),
    firstResult,
    sources: sources.view(),
    stateCount,
    refusesZ,
    banks: parts.map(({ bank, hidden, firstState, shown }, index) => ({
      delay: bank.delay,
      firstState,
      hiddenCount: hidden.length,
      shown,
      firstResult: firstResult + resultStarts[index],
      settlingTicks: hidden.reduce((most, node) => Math.max(most, settlingTicks[node]), 0),
    })),
  };
}
