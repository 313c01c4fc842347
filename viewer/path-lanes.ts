import type { ListedViolation, PathStep, PathWave } from '../backplane/results/page/data';
import type { Edge } from './draw-marks';
import { formatDelay } from './format';
import { type Lane, logicPiece } from './lanes';
import { shortener, splitPath, type Stage, stagesOf } from './stages';

/** Lanes, with the edges on them that lead from one to the next. */
export interface Traced {
  readonly lanes: Lane[];
  readonly chains: Edge[][];
}

/** Without its waveform, a lane has only its marked edge. */
function laneOf(name: string, side: string | undefined, wave: PathWave | undefined): Lane {
  return { name, side, pieces: wave ? [logicPiece([wave.changes], wave.toPs)] : [] };
}

/** A path may pass a net more than once, as an x does round a register's loop. */
function edgesOf(stages: readonly Stage[], waves: readonly PathWave[]): Edge[] {
  const { shorten } = shortener(stages.flatMap(({ instance }) => instance ?? []));
  const lanes = new Map<string, Lane>();
  return stages.map(({ pin, net, timePs, to }) => {
    const wave = waves.find((each) => each.pin === pin);
    if (!lanes.has(pin)) lanes.set(pin, laneOf(net ?? pin, net && shorten(pin), wave));
    return { lane: lanes.get(pin)!, timePs, label: wave ? undefined : `to ${to}` };
  });
}

/** Each edge says how long it came after the one before. */
function timed(chain: readonly Edge[]): Edge[] {
  return chain.map((edge, index) => {
    const delayPs = index > 0 ? edge.timePs - chain[index - 1].timePs : 0;
    return { ...edge, label: [delayPs > 0 && formatDelay(delayPs), edge.label].filter(Boolean).join(' ') };
  });
}

function traced(...chains: readonly Edge[][]): Traced {
  return { lanes: [...new Set(chains.flat().map(({ lane }) => lane))], chains: chains.map(timed) };
}

export const unknownLanes = (path: readonly PathStep[], waves: readonly PathWave[]): Traced =>
  traced(edgesOf(stagesOf(path), waves));

/** The launching clock, the nets of the path, the checked pin and its clock. */
export function pathLanes({ kind, instance, launch, capture, clock, path, waves = [] }: ListedViolation): Traced {
  const { stages, end } = splitPath(path!);
  const clockEdge = (name: string, side: string, role: PathWave['role'], timePs: number): Edge => ({
    lane: laneOf(
      name,
      side,
      waves.find((wave) => wave.role === role),
    ),
    timePs,
  });
  const isAtEnd = stages.at(-1)!.pin === end.pin;
  const data = edgesOf(isAtEnd ? stages : [...stages, { ...end, net: undefined, wirePs: 0 }], waves);
  if (kind === 'width') return traced(data, [{ lane: data.at(-1)!.lane, timePs: clock!.timePs }]);

  const launching = !launch
    ? []
    : [
        clockEdge(launch.source, 'launching clock', 'launch-source', launch.sourcePs),
        ...(launch.timePs > launch.sourcePs
          ? [clockEdge(launch.register, 'its clock', 'launch-clock', launch.timePs)]
          : []),
      ];
  const hasOwnSource = capture && capture.source !== launch?.source && capture.timePs > capture.sourcePs;
  const capturing = [
    ...(hasOwnSource ? [clockEdge(capture.source, 'clock source', 'capture-source', capture.sourcePs)] : []),
    clockEdge(`${instance}.${clock!.pin}`, 'capturing clock', 'capture-clock', clock!.timePs),
  ];
  return traced([...launching, ...data], capturing);
}
