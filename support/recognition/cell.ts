import { Logic } from '../../backplane/contract';
import { SwitchField } from './switches';

/** A small circuit on nodes of its own: the low and the high supply, each pin and its inverse, and then the rest. */
export interface Cell {
  readonly pinCount: number;
  readonly nodeCount: number;
  /** As in Switches. */
  readonly records: readonly number[];
  readonly outputs: readonly number[];
}

export function nodeOfPin(pin: number): number {
  return 2 + 2 * pin;
}

/** A cell at rest. */
export interface CellState {
  /** A bit for each pin. */
  readonly pins: number;
  readonly values: Uint8Array;
  /** An output changed on the way here, if only for a step. */
  readonly hasAnswered: boolean;
}

const MOST_STEPS = 24;

/** What a node is joined to, surely or perhaps. */
const enum Reach {
  MayBeLow = 1,
  MayBeHigh = 2,
  May = 3,
  Low = 5,
  High = 10,
}

/**
 * Lets a cell come to rest under new pin values, or returns nothing if it does not. Each stage takes one step. A node
 * that floats or is fought over is x, and a pin's inverse moves with the pin, so no result can rest on stored charge, on
 * the sizes of transistors, or on a pulse made from a delayed clock.
 */
export function settle(cell: Cell, pins: number, from?: CellState): CellState | undefined {
  const firstInner = nodeOfPin(cell.pinCount);
  const values = from?.values.slice() ?? new Uint8Array(cell.nodeCount).fill(Logic.X);
  values.set([Logic.Zero, Logic.One]);
  for (let pin = 0; pin < cell.pinCount; pin++) {
    values[nodeOfPin(pin)] = (pins >> pin) & 1;
    values[nodeOfPin(pin) + 1] = ~(pins >> pin) & 1;
  }
  const reaches = new Uint8Array(cell.nodeCount);
  let hasAnswered = false;
  for (let step = 0; step < MOST_STEPS; step++) {
    reaches.fill(0).set([Reach.Low, Reach.High]);
    while (spread(cell, values, reaches));
    let isMoving = false;
    for (let node = firstInner; node < cell.nodeCount; node++) {
      const reach: Reach = reaches[node];
      const value = reach === Reach.Low ? Logic.Zero : reach === Reach.High ? Logic.One : Logic.X;
      if (value === values[node]) continue;
      values[node] = value;
      isMoving = true;
      hasAnswered ||= cell.outputs.includes(node);
    }
    if (!isMoving) return { pins, values, hasAnswered };
  }
  return undefined;
}

/** Carries the supplies one switch further, or more. Returns whether they got anywhere. */
function spread({ records }: Cell, values: Uint8Array, reaches: Uint8Array): boolean {
  let news = 0;
  for (let at = 0; at < records.length; at += SwitchField.Count) {
    const gate: Logic = values[records[at + SwitchField.Gate]];
    if (gate === 1 - records[at + SwitchField.OnAt]) continue;
    const passed = gate === Logic.X ? Reach.May : Reach.Low | Reach.High;
    for (let end = 0; end < 2; end++) {
      const to = records[at + SwitchField.One + end];
      if (to < nodeOfPin(0)) continue;
      const gained = reaches[records[at + SwitchField.Other - end]] & passed & ~reaches[to];
      reaches[to] |= gained;
      news |= gained;
    }
  }
  return news !== 0;
}
