import { Logic } from '../../backplane/contract';
import { type Cell, type CellState, settle } from './cell';
import { SwitchField } from './switches';

/** A flip-flop has four states for each setting of its pins at most. */
const MOST_STATES_PER_SETTING = 4;

/** What the pins of a flip-flop are for. The others are data. */
export interface PinRoles {
  readonly clock: number;
  readonly isRising: boolean;
  readonly asynchronous: readonly number[];
}

/** One pin changes, and the cell comes to rest. */
interface Move {
  readonly pin: number;
  /** After the change. */
  readonly pins: number;
  /** The outputs. */
  readonly before: string;
  readonly after: string;
  readonly hasAnswered: boolean;
}

/**
 * Tries every change of one pin in every state that a cell can reach. It is an edge-triggered flip-flop if its outputs
 * never answer its data or the idle edge of its clock, if the pins at the active edge alone decide them, and if data
 * has a say in that.
 */
export function proveFlipFlop(cell: Cell): PinRoles | undefined {
  const moves = explore(cell);
  if (!moves) return undefined;
  const controls = [...new Set(moves.filter(({ hasAnswered }) => hasAnswered).map(({ pin }) => pin))];
  const controlMask = controls.reduce((mask, pin) => mask | (1 << pin), 0);
  for (const clock of controls) {
    for (const level of [1, 0]) {
      const isEdge = ({ pin, pins }: Move): boolean => pin === clock && ((pins >> pin) & 1) === level;
      const [edges, others] = [moves.filter(isEdge), moves.filter((move) => !isEdge(move))];
      const isFlipFlop =
        !others.some(({ pin, hasAnswered }) => pin === clock && hasAnswered) &&
        decides(edges, ({ pins }) => pins) &&
        !decides(edges, ({ pins }) => pins & controlMask) &&
        decides(others, ({ pin, pins, before }) => `${pin} ${pins & controlMask} ${before}`);
      if (isFlipFlop) return { clock, isRising: level === 1, asynchronous: controls.filter((pin) => pin !== clock) };
    }
  }
  return undefined;
}

/** Whether moves with the same cause end in the same outputs. */
function decides(moves: readonly Move[], causeOf: (move: Move) => number | string): boolean {
  const effects = new Map(moves.map((move) => [causeOf(move), move.after]));
  return moves.every((move) => effects.get(causeOf(move)) === move.after);
}

/** All moves from a known state on, or nothing if one of them leaves an unknown gate or output, or never ends. */
function explore(cell: Cell): Move[] | undefined {
  const gates = cell.records.filter((_, field) => field % SwitchField.Count === Number(SwitchField.Gate));
  const telling = [...new Set([...gates, ...cell.outputs])];
  const isKnown = ({ values }: CellState): boolean => telling.every((node) => values[node] < Number(Logic.X));
  const keyOf = ({ values }: CellState): string => telling.map((node) => values[node]).join('');
  const outputsOf = ({ values }: CellState): string => cell.outputs.map((node) => values[node]).join('');

  const start = findStart(cell, isKnown);
  if (!start) return undefined;
  const states = new Map([[keyOf(start), start]]);
  const moves: Move[] = [];
  for (const state of states.values()) {
    for (let pin = 0; pin < cell.pinCount; pin++) {
      const next = settle(cell, state.pins ^ (1 << pin), state);
      if (!next || !isKnown(next) || states.size > MOST_STATES_PER_SETTING << cell.pinCount) return undefined;
      states.set(keyOf(next), next);
      const { pins, hasAnswered } = next;
      moves.push({ pin, pins, before: outputsOf(state), after: outputsOf(next), hasAnswered });
    }
  }
  return moves;
}

/** From all x, with the pins low and then high, pulses each pin in turn until the state is known. */
function findStart(cell: Cell, isKnown: (state: CellState) => boolean): CellState | undefined {
  for (const resting of [0, (1 << cell.pinCount) - 1]) {
    let state = settle(cell, resting);
    for (let move = 0; state && move < 4 * cell.pinCount; move++) {
      state = settle(cell, state.pins ^ (1 << (move >> 2)), state);
      if (state && isKnown(state)) return state;
    }
  }
  return undefined;
}
