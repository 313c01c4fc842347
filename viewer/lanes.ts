import type { ProbedSignal, Probes, Stretch } from '../backplane/results/page/data';

export type TimeRange = [fromPs: number, toPs: number];
/** The value is a logic level or volts. */
export type Change = readonly [timePs: number, value: number];

/** Part of a waveform, known from its first time to `toPs`. Between pieces, nothing is known. */
export interface Piece<Value = string | number> {
  readonly times: number[];
  readonly values: Value[];
  readonly toPs: number;
}

interface Labelled {
  readonly name: string;
  readonly side?: string;
}

export interface LogicLane extends Labelled {
  readonly kind: 'bit' | 'bus';
  readonly pieces: readonly Piece<string>[];
}

export interface VoltageLane extends Labelled {
  readonly kind: 'voltage';
  readonly pieces: readonly Piece<number>[];
  /** Its least and greatest volts, once it has been drawn. */
  range?: readonly [number, number];
}

/** One row of waveform. */
export type Lane = LogicLane | VoltageLane;

const LETTERS = '01xz';
const MOST_BINARY_DIGITS = 4;

/** The lanes of all probes, with neighbouring bits joined into buses. */
export function probeLanes({ signals, stretches, psPerTick }: Probes): Lane[] {
  const decoded = stretches.map((stretch) => decodeStretch(stretch, signals, psPerTick));
  return groupBuses(signals).map((members): Lane => {
    const [first, last] = [signals[members[0]], signals[members.at(-1)!]];
    const select = members.length > 1 ? `[${first.index}:${last.index}]` : `[${first.index}]`;
    const name = first.name + (first.index === undefined ? '' : select);
    if (first.kind !== 'logic') {
      const pieces = decoded.map(({ changes, toPs }) => {
        const own = changes[members[0]];
        return { times: own.map(([time]) => time), values: own.map(([, volts]) => volts), toPs };
      });
      return { name, kind: 'voltage', pieces };
    }
    const pieces = decoded.map(({ changes, toPs }) =>
      logicPiece(
        members.map((member) => changes[member]),
        toPs,
      ),
    );
    return { name, kind: members.length > 1 ? 'bus' : 'bit', pieces };
  });
}

function decodeStretch(
  stretch: Stretch,
  signals: readonly ProbedSignal[],
  psPerTick: number,
): { changes: Change[][]; toPs: number } {
  const read = (base64: string): ArrayBuffer => Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)).buffer;
  const [ticks, owners] = [new Float64Array(read(stretch.ticks)), new Uint16Array(read(stretch.signals))];
  const [before, values, after] = [stretch.before, stretch.values, stretch.after].map(
    (text) => new Float32Array(read(text)),
  );
  const [fromPs, toPs] = [stretch.fromTick * psPerTick, stretch.toTick * psPerTick];
  const changes = signals.map((_, signal): Change[] => [[fromPs, before[signal]]]);
  const add = (signal: number, timePs: number, value: number): void => {
    if (changes[signal].at(-1)![0] === timePs) changes[signal].pop();
    changes[signal].push([timePs, value]);
  };
  owners.forEach((signal, entry) => add(signal, ticks[entry] * psPerTick, values[entry]));
  signals.forEach(({ kind }, signal) => kind !== 'logic' && add(signal, toPs, after[signal]));
  return { changes, toPs };
}

/** Lists of signals, the highest index first. */
function groupBuses(signals: readonly ProbedSignal[]): number[][] {
  const byName = new Map<string | number, number[]>();
  signals.forEach(({ name, index }, signal) => {
    const key = index === undefined ? signal : name;
    byName.set(key, [...(byName.get(key) ?? []), signal]);
  });
  const indexOf = (signal: number): number => signals[signal].index!;
  return [...byName.values()].flatMap((members) => {
    const runs: number[][] = [];
    for (const member of members.sort((one, other) => indexOf(other) - indexOf(one))) {
      const run = runs.at(-1);
      if (run && indexOf(run.at(-1)!) === indexOf(member) + 1) run.push(member);
      else runs.push([member]);
    }
    return runs;
  });
}

/** `bits` has the [time, level] changes of each bit. The piece starts once all are known. */
export function logicPiece(bits: readonly (readonly Change[])[], toPs: number): Piece<string> {
  const fromPs = Math.max(...bits.map(([[time]]) => time));
  const changes = bits.flatMap((own, bit) => own.map(([time, level]) => ({ time, bit, level })));
  changes.sort((one, other) => one.time - other.time);
  const letters = bits.map(() => 'x');
  const piece: Piece<string> = { times: [], values: [], toPs };
  changes.forEach(({ time, bit, level }, index) => {
    letters[bit] = LETTERS[level];
    if (time < fromPs || changes[index + 1]?.time === time) return;
    const value = busText(letters.join(''));
    if (value === piece.values.at(-1)) return;
    piece.times.push(time);
    piece.values.push(value);
  });
  return piece;
}

function busText(digits: string): string {
  if (digits.length <= MOST_BINARY_DIGITS) return digits;
  if (/^[01]+$/.test(digits)) return `'h${BigInt(`0b${digits}`).toString(16)}`;
  return /^(x+|z+)$/.test(digits) ? digits[0] : digits;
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
  if (lane.kind !== 'voltage' || at === times.length - 1) return values[at];
  const [from, to] = [Number(values[at]), Number(values[at + 1])];
  return from + ((to - from) * (timePs - times[at])) / (times[at + 1] - times[at]);
}

/** The time of the lane's change that is nearest, if one is within reach. */
export function nearestChange(lane: Lane, timePs: number, reachPs: number): number | undefined {
  const piece = pieceAt(lane, timePs);
  if (!piece) return undefined;
  const at = indexAt(piece, timePs);
  return piece.times
    .slice(at, at + 2)
    .filter((time) => Math.abs(time - timePs) <= reachPs)
    .sort((one, other) => Math.abs(one - timePs) - Math.abs(other - timePs))[0];
}
