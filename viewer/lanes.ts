import type { LevelChange } from '../backplane/results/page/data';

export type TimeRange = [fromPs: number, toPs: number];

/** Part of a waveform, known from its first time to `toPs`. Between pieces, nothing is known. */
export interface Piece<Value = string | number> {
  readonly times: number[];
  readonly values: Value[];
  readonly toPs: number;
}

interface Labelled {
  readonly name: string;
  /** Which copy or which pin it is. */
  readonly side?: string;
}

/** Its values have a letter for each bit. */
export interface LogicLane extends Labelled {
  readonly unit?: undefined;
  readonly pieces: readonly Piece<string>[];
  /** For a bus, the leftmost first. */
  readonly bitNames?: readonly string[];
}

export interface AnalogLane extends Labelled {
  readonly unit: string;
  readonly pieces: readonly Piece<number>[];
  readonly least: number;
  readonly most: number;
}

export type Lane = LogicLane | AnalogLane;

const LETTERS = '01xz';

/** `bits` has the changes of each bit. The piece starts once all are known. */
export function logicPiece(bits: readonly (readonly LevelChange[])[], toPs: number): Piece<string> {
  const fromPs = bits.reduce((latest, [[time]]) => Math.max(latest, time), 0);
  const changes = bits.flatMap((own, bit) => own.map(([time, level]) => ({ time, bit, level })));
  changes.sort((one, other) => one.time - other.time);
  const letters = bits.map(() => 'x');
  const piece: Piece<string> = { times: [], values: [], toPs };
  changes.forEach(({ time, bit, level }, index) => {
    letters[bit] = LETTERS[level];
    if (time >= fromPs && changes[index + 1]?.time !== time) extend(piece, time, letters.join(''));
  });
  return piece;
}

function extend({ times, values }: Piece<string>, timePs: number, value: string): void {
  if (value === values.at(-1)) return;
  times.push(timePs);
  values.push(value);
}

/** The bits of a bus, each as a lane of its own. */
export function bitsOf({ pieces, bitNames = [] }: LogicLane): LogicLane[] {
  return bitNames.map((name, bit) => ({
    name,
    pieces: pieces.map(({ times, values, toPs }) => {
      const piece: Piece<string> = { times: [], values: [], toPs };
      times.forEach((time, at) => extend(piece, time, values[at][bit]));
      return piece;
    }),
  }));
}

/** The last entry at or before a time, or -1. */
export function indexAt({ times }: Piece, timePs: number): number {
  let [low, high] = [-1, times.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (times[middle] <= timePs) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function pieceAt(lane: Lane, timePs: number): Piece | undefined {
  const pieces: readonly Piece[] = lane.pieces;
  return pieces.find(({ times, toPs }) => times[0] <= timePs && timePs <= toPs);
}

export function valueAt(lane: Lane, timePs: number): string | number | undefined {
  const piece = pieceAt(lane, timePs);
  if (!piece) return undefined;
  const { times, values } = piece;
  const at = indexAt(piece, timePs);
  if (!lane.unit || at === times.length - 1) return values[at];
  const [from, to] = [Number(values[at]), Number(values[at + 1])];
  return from + ((to - from) * (timePs - times[at])) / (times[at + 1] - times[at]);
}

/** The time of the lane's first change after a time, or of its last before it. The start of a piece is none. */
export function changeBeside(lane: Lane, timePs: number, direction: 1 | -1): number | undefined {
  const candidates = lane.pieces.flatMap((piece) => {
    const at = indexAt(piece, timePs);
    const index = direction > 0 ? Math.max(1, at + 1) : at - Number(piece.times[at] === timePs);
    return index > 0 && index < piece.times.length ? piece.times[index] : [];
  });
  return candidates.at(direction > 0 ? 0 : -1);
}

/** The time of the lane's change that is nearest, if one is within reach. */
export function nearestChange(lane: Lane, timePs: number, reachPs: number): number | undefined {
  const piece = pieceAt(lane, timePs);
  if (!piece) return undefined;
  const at = indexAt(piece, timePs);
  return piece.times
    .slice(Math.max(1, at), at + 2)
    .filter((time) => Math.abs(time - timePs) <= reachPs)
    .sort((one, other) => Math.abs(one - timePs) - Math.abs(other - timePs))[0];
}
