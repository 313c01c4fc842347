import type { ListedViolation, PinWaves, Violation } from '../backplane/results/page/data';
import type { Marks, Span } from './draw-marks';
import { formatTime } from './format';
import { type Lane, logicPiece, pieceAt, type TimeRange } from './lanes';
import { pathLanes, type Traced } from './path-lanes';
import { signOf } from './path-table';
import type { Probe, ProbeTree } from './probe-tree';

const MOST_PROBES = 8;
/** Of a larger design, only the outermost probes and those of the instance itself are looked through. */
const MOST_CANDIDATES = 2000;

const OUTPUT_PIN = /^q/i;

/** What to show for a violation. */
interface Waves {
  readonly lanes: readonly Lane[];
  readonly range: TimeRange;
  readonly marks: Marks;
  /** On what is missing. */
  readonly notes: readonly string[];
}

export function wavesOf(violation: ListedViolation, pinWaves: readonly PinWaves[], tree: ProbeTree): Waves {
  const { path, waves, timePs } = violation;
  const watched = pinLanes(violation, pinWaves);
  const pins = waves ? watched.filter(({ side }) => side) : watched;
  const { lanes: traced, chains } =
    path && (waves || pins.length === 0) ? pathLanes(violation) : edgeLanes(violation, pins);
  const own = [...traced, ...pins];
  const areProbesKept = tree.ranges.some(([fromPs, toPs]) => fromPs <= timePs && timePs <= toPs);
  const probes = (areProbesKept ? relatedProbes(violation, tree) : [])
    .map((probe) => tree.laneOf(probe))
    .filter((probe) => !own.some((lane) => isSameWave(lane, probe)))
    .slice(0, MOST_PROBES)
    .map((lane) => ({ ...lane, side: 'probe' }));
  const notes = [
    own.some(({ pieces }) => pieces.length === 0) &&
      'Lanes that were not kept show only the edges concerned. Probe their nets for the rest.',
    own.length === 0 && 'The pins concerned were not kept, unless they are probed.',
    !areProbesKept &&
      tree.all.length > 0 &&
      'The probes were not kept for this time; they are in the file of waveforms.',
  ].filter((text) => text !== false);
  const lanes = [...own, ...probes];
  const marks = { window: forbiddenWindow(violation), slack: slackSpan(violation), chains };
  return { lanes, range: rangeOf(violation, marks, lanes), marks, notes };
}

const between = (one: number, other: number, label: string): Span => ({
  fromPs: Math.min(one, other),
  toPs: Math.max(one, other),
  label,
});

function forbiddenWindow(violation: Violation): Span {
  const { kind, timePs, limitPs, marginPs = 0, data } = violation;
  if (kind === 'propagation') return between(timePs + limitPs!, data!.timePs, 'past the next edge');
  if (limitPs === undefined && data) return between(timePs, data.timePs, 'data must hold for longer than this');
  if (limitPs === undefined) return between(timePs, timePs, kind);
  const label = `${kind} ${formatTime(limitPs)}${marginPs === 0 ? '' : ` + ${formatTime(marginPs)}`}`;
  return between(timePs, timePs + signOf(violation) * (limitPs + marginPs), label);
}

function slackSpan(violation: Violation): Span | undefined {
  const { kind, data, slackPs } = violation;
  if (!data || slackPs === undefined || kind === 'propagation') return undefined;
  return between(data.timePs, data.timePs - signOf(violation) * slackPs, `slack ${formatTime(slackPs)}`);
}

function rangeOf({ kind, timePs, data }: Violation, { window, chains = [] }: Marks, lanes: readonly Lane[]): TimeRange {
  const checked = [timePs, window!.fromPs, window!.toPs, data?.timePs ?? timePs];
  const times = [...checked, ...chains.flat().map((edge) => edge.timePs)];
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const isWide = kind === 'propagation' || chains.some((chain) => chain.at(-1)!.timePs > chain[0].timePs);
  const margin = (isWide ? 0.2 : 2) * (last - first) || typicalGap(lanes, timePs);
  const range: TimeRange = [first - margin, last + margin];
  // The copies of a register part only when it answers.
  for (const { pieces } of lanes.filter(({ side }) => side === 'barrier' || side === 'shadow')) {
    const answer = pieces[0].times.find((time) => time > timePs) ?? Infinity;
    if (answer < last + 20 * margin) range[1] = Math.max(range[1], answer + margin / 2);
  }
  return range;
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
      const bitNames = bits.length > 1 ? bits.map((_, bit) => `${name}, bit ${bit + 1} from the left`) : undefined;
      const lane: Lane = { name, side, bitNames, pieces: [logicPiece(bits, toPs)] };
      if (pieceAt(lane, timePs)) lanes.set(`${name} ${side}`, lane);
    }
  }
  return [...lanes.values()].sort((one, other) => Number(Boolean(one.side)) - Number(Boolean(other.side)));
}

/** Marks the checked edges. A rise may be from x or to x, so where a pin was not kept no levels are drawn. */
function edgeLanes({ clock, data }: Violation, pins: readonly Lane[]): Traced {
  const lanes: Lane[] = [];
  const chains = [clock, data].flatMap((event) => {
    if (!event) return [];
    const { pin, timePs, edge } = event;
    let lane = [...pins, ...lanes].find(({ name }) => name === pin);
    if (!lane) lanes.push((lane = { name: pin, pieces: [] }));
    return [[{ lane, timePs, label: lane.pieces.length === 0 ? edge : undefined }]];
  });
  return { lanes, chains };
}

/** Wide enough for a few changes around a time. */
function typicalGap(lanes: readonly Lane[], timePs: number): number {
  const gaps = lanes.flatMap((lane) => {
    const before = pieceAt(lane, timePs)?.times.filter((time) => time < timePs) ?? [];
    return lane.unit || before.length === 0 ? [] : timePs - before.at(-Math.min(3, before.length))!;
  });
  return gaps.length > 0 ? Math.min(...gaps) : timePs / 10 || 1000;
}

/** A pin and a probe may share a name and yet be different nets. */
function isSameWave(pin: Lane, probe: Lane): boolean {
  const times = pin.pieces.at(0)?.times;
  if (!times || pin.name !== probe.name) return false;
  const probed = pieceAt(probe, times.at(-1)!)?.times ?? [0];
  return times.every((time, index) => index === 0 || time <= probed[0] || probed.includes(time));
}

/** Those that the violation names come first, and voltages before logic. A whole path needs few others. */
function relatedProbes({ instance, message, path = [], waves }: ListedViolation, tree: ProbeTree): Probe[] {
  const stem = (word: string): string => word.replace(/\[[^.]*$/, '');
  const words = new Set([...message.split(/[\s,;:()]+/), ...path.map(({ net, pin }) => net ?? pin)].map(stem));
  const own = new Set(tree.within(instance));
  // The pins of other cells have the same names, and do not count.
  const isNamed = ({ path: whole, scope, variable: [name] }: Probe): boolean =>
    words.has(stem(whole)) || (words.has(stem(name)) && `${instance}.`.startsWith(scope.prefix));
  const rank = (probe: Probe): number => (isNamed(probe) ? 0 : own.has(probe) ? 2 : 4) + Number(!probe.variable[1]);
  const addsToPath = (probe: Probe): boolean =>
    probe.variable[1]
      ? rank(probe) < 4
      : (own.has(probe) && OUTPUT_PIN.test(probe.label)) || tree.all.length <= MOST_PROBES;
  return [...new Set([...own, ...tree.all.slice(0, MOST_CANDIDATES)])]
    .filter((probe) => !waves || addsToPath(probe))
    .sort((one, other) => rank(one) - rank(other))
    .slice(0, 2 * MOST_PROBES);
}
