import type { PinEvent, PinWaves, Violation } from '../backplane/results/page/data';
import { formatTime } from './format';
import { type Change, type Lane, logicPiece, pieceAt, type TimeRange } from './lanes';
import type { Shade } from './wave-view';

const MOST_PROBES = 8;
/** The levels before and after each kind of edge. */
const EDGE_LEVELS = { rose: [0, 1], fell: [1, 0], changed: [2, 2] };

/** What to show for a violation. */
interface Waves {
  readonly lanes: readonly Lane[];
  readonly range: TimeRange;
  readonly shade: Shade;
  /** On what is missing. */
  readonly notes: readonly string[];
}

export function wavesOf(violation: Violation, pinWaves: readonly PinWaves[], probes: readonly Lane[]): Waves {
  const shade = forbiddenWindow(violation);
  const { clock, data, timePs } = violation;
  const pins = pinLanes(violation, pinWaves);
  const times = [timePs, shade.fromPs, shade.toPs, data?.timePs ?? timePs];
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const margin =
    (violation.kind === 'propagation' ? 0.5 : 2) * (last - first) || typicalGap([...pins, ...probes], timePs);
  const range: TimeRange = [first - margin, last + margin];
  // The copies of a register part only when it answers.
  for (const { pieces } of pins.filter(({ side }) => side)) {
    const answer = pieces[0].times.find((time) => time > timePs) ?? Infinity;
    if (answer < last + 20 * margin) range[1] = Math.max(range[1], answer + margin / 2);
  }

  const notes: string[] = [];
  const lonely = [clock, data]
    .filter((edge) => edge !== undefined)
    .filter((edge) => !pins.some(({ name }) => name === edge.pin));
  const edges = [...new Set(lonely.map(({ pin }) => pin))].map((pin) =>
    edgeLane(
      lonely.filter((edge) => edge.pin === pin),
      margin / 4,
    ),
  );
  if (edges.length > 0)
    notes.push('Pins marked "edge" show only the edge that was checked: probe their nets for the rest.');
  if (pins.length + edges.length === 0) notes.push('The pins concerned were not kept, unless they are probed.');
  const kept = probes.filter((lane) => pieceAt(lane, timePs));
  const isNamed = namedBy(violation);
  const rank = (lane: Lane): number => (isNamed(lane.name) ? 0 : 2) + Number(lane.kind !== 'voltage');
  const others = kept
    .filter((lane) => !pins.some((pin) => isSameWave(pin, lane)))
    .sort((one, other) => rank(one) - rank(other));
  if (kept.length < probes.length)
    notes.push('The probes were not kept for this time; they are in the file of waveforms.');
  if (others.length > MOST_PROBES) notes.push(`${others.length - MOST_PROBES} more probes are under Probes, below.`);
  const shown = others.slice(0, MOST_PROBES).map((lane) => ({ ...lane, side: 'probe' }));
  return { lanes: [...pins, ...edges, ...shown], range, shade, notes };
}

function forbiddenWindow({ kind, timePs, limitPs, data }: Violation): Shade {
  const between = (one: number, other: number, label: string): Shade => ({
    fromPs: Math.min(one, other),
    toPs: Math.max(one, other),
    label,
  });
  if (kind === 'propagation') return between(timePs + limitPs!, data!.timePs, 'past the next edge');
  if (limitPs === undefined && data) return between(timePs, data.timePs, 'data must hold for longer than this');
  if (limitPs === undefined) return between(timePs, timePs, kind);
  const isBefore = kind === 'setup' || kind === 'recovery';
  return between(timePs, isBefore ? timePs - limitPs : timePs + limitPs, `${kind} ${formatTime(limitPs)}`);
}

/** What the processes that watch this instance remembered. Of several copies of a pin, the one that goes on longest. */
function pinLanes({ kind, instance, timePs, data }: Violation, pinWaves: readonly PinWaves[]): Lane[] {
  // A late answer is noticed between the edge and the answer.
  const lastPs = kind === 'propagation' ? data!.timePs : timePs;
  const excerpts = pinWaves.filter(
    (each) => each.instance === instance && each.timePs >= timePs && each.timePs <= lastPs,
  );
  const lanes = new Map<string, Lane>();
  for (const { pins, toPs } of excerpts.sort((one, other) => one.toPs - other.toPs)) {
    for (const { name, side, bits } of pins) {
      const lane: Lane = { name, side, kind: bits.length > 1 ? 'bus' : 'bit', pieces: [logicPiece(bits, toPs)] };
      if (pieceAt(lane, timePs)) lanes.set(`${name} ${side}`, lane);
    }
  }
  return [...lanes.values()].sort((one, other) => Number(Boolean(one.side)) - Number(Boolean(other.side)));
}

function edgeLane(edges: readonly PinEvent[], reachPs: number): Lane {
  const fromPs = edges[0].timePs - reachPs;
  const changes: Change[] = [
    [fromPs, EDGE_LEVELS[edges[0].edge][0]],
    ...edges.map(({ timePs, edge }): Change => [timePs, EDGE_LEVELS[edge][1]]),
  ];
  return {
    name: edges[0].pin,
    side: 'edge',
    kind: 'bit',
    pieces: [logicPiece([changes], edges.at(-1)!.timePs + reachPs)],
  };
}

/** Wide enough for a few changes around a time. */
function typicalGap(lanes: readonly Lane[], timePs: number): number {
  const gaps = lanes.flatMap((lane) => {
    const before = pieceAt(lane, timePs)?.times.filter((time) => time < timePs) ?? [];
    return lane.kind === 'voltage' || before.length === 0 ? [] : timePs - before.at(-Math.min(3, before.length))!;
  });
  return gaps.length > 0 ? Math.min(...gaps) : timePs / 10 || 1000;
}

/** A pin and a probe may share a name and yet be different nets. */
function isSameWave(pin: Lane, probe: Lane): boolean {
  const [{ times }] = pin.pieces;
  const probed = new Set(pieceAt(probe, times.at(-1)!)?.times);
  return pin.name === probe.name && times.every((time, index) => index === 0 || probed.has(time));
}

/** Tells the probes that a violation's message names. The pins of other cells have the same names, and do not count. */
function namedBy({ instance, message }: Violation): (name: string) => boolean {
  const words = new Set(message.split(/[\s,;:()]+/).map((word) => word.replace(/\[[^.]*$/, '')));
  return (name) => {
    const path = name.replace(/^v\((.*)\)$/, '$1').replace(/\[[^.]*$/, '');
    const scope = path.slice(0, path.lastIndexOf('.') + 1);
    return words.has(path) || (words.has(path.slice(scope.length)) && `${instance}.`.startsWith(scope));
  };
}
