import type { UdpRow, UdpTable } from './elements';

type Role =
  | { readonly kind: 'clock'; readonly isLevelSensitive: boolean }
  | { readonly kind: 'reset'; readonly activeLevel: 0 | 1 };

/** Every combination of levels is tried. */
const MOST_INPUTS = 10;
const CLOCK_EDGE = /^([rfpn]|\((01|10)\))$/;

/** Which inputs of a sequential primitive are its clock, and its set or reset. */
export function rolesOfUdp({ inputCount, rows, sequential }: UdpTable): (Role | undefined)[] {
  if (!sequential || inputCount > MOST_INPUTS) return [];
  const forced = Array.from({ length: 1 << inputCount }, (_, levels) => forcedOutput(rows, levels));
  return Array.from({ length: inputCount }, (_, input): Role | undefined => {
    // The combinations that force the output, and would not with this one input changed.
    const pivots = [...forced.keys()].filter(
      (levels) => /[01]/.test(forced[levels] ?? '') && !forced[levels ^ (1 << input)],
    );
    const activeLevels = new Set(pivots.map((levels) => ((levels >> input) & 1) as 0 | 1));
    if (activeLevels.size === 1) {
      const isLatchEnable = new Set(pivots.map((levels) => forced[levels])).size > 1;
      return isLatchEnable
        ? { kind: 'clock', isLevelSensitive: true }
        : { kind: 'reset', activeLevel: [...activeLevels][0] };
    }
    const loads = ({ inputs, state, output }: UdpRow): boolean =>
      CLOCK_EDGE.test(inputs[input]) && /[01]/.test(output) && output !== state;
    return rows.some(loads) ? { kind: 'clock', isLevelSensitive: false } : undefined;
  });
}

/** The output that these levels give whatever the state, with no edge. */
function forcedOutput(rows: readonly UdpRow[], levels: number): string | undefined {
  const matches = (symbol: string, level: number): boolean => symbol === '?' || symbol === 'b' || symbol === `${level}`;
  const held = rows.filter(({ inputs }) => inputs.every((symbol, input) => matches(symbol, (levels >> input) & 1)));
  const [fromZero, fromOne] = [0, 1].map((level) => held.find(({ state }) => matches(state!, level))?.output);
  return fromZero === fromOne && fromZero !== '-' ? fromZero : undefined;
}
