import { ArcRole, Logic, type Ticks } from '../../contract';
import type { TracedNode } from '../../plan/timing';
import type { Transition } from './trace';
import type { Transitions } from './transitions';

/** From the most telling to the least. */
export const ORIGINS = [
  'violation',
  'floating',
  'input',
  'fight',
  'never-reset',
  'drivers-off',
  'constant',
  'opaque',
  'other',
] as const;
export type Origin = (typeof ORIGINS)[number];

/** A node that is x or z at some time. */
export interface Unknown {
  readonly node: number;
  readonly level: Logic;
  /** When it became so. Absent if it has been x from the start. */
  readonly change?: Transition;
  /** The unknown value that it leads to. */
  readonly next?: Unknown;
  readonly tick: Ticks;
  readonly delta: number;
}

/** Follows an unknown value back through the inputs that were unknown when it arose. Returns where it started. */
export function findOrigin(
  nodes: readonly TracedNode[],
  transitions: Transitions,
  subject: number,
  atTick: Ticks,
  hasViolation: (owner: string, tick: Ticks) => boolean,
): { readonly origin: Origin; readonly start: Unknown } {
  const stateOf = (node: number, tick: Ticks, delta: number, next?: Unknown): Unknown => {
    const history = transitions.historyOf(node);
    const change = history.find((one) => one.tick < tick || (one.tick === tick && one.delta <= delta));
    return { node, level: change?.to ?? history.at(-1)?.from ?? Logic.X, change, next, tick, delta };
  };
  const first = stateOf(subject, atTick, Infinity);
  const reached = new Map<Transition | number, Unknown>([[first.change ?? subject, first]]);
  let best = { origin: 'other' as Origin, start: first };
  for (const state of reached.values()) {
    const { tick, delta } = state.change?.cause ?? state.change ?? state;
    const inputs = nodes[state.node].arcs
      .filter(({ source, role }) => role !== ArcRole.Stated && nodes[source].nature !== 'notifier')
      .map(({ source }) => stateOf(source, tick, delta, state));
    const unknown = inputs.filter(({ level }) => level >= Logic.X);
    const origin = originAt(nodes[state.node], state, inputs, hasViolation);
    if (ORIGINS.indexOf(origin) < ORIGINS.indexOf(best.origin)) best = { origin, start: state };
    if (origin === 'fight' || origin === 'violation') continue;
    for (const input of unknown)
      if (!reached.has(input.change ?? input.node)) reached.set(input.change ?? input.node, input);
  }
  return best;
}

function originAt(
  { nature, owner, arcs }: TracedNode,
  { level, change }: Unknown,
  inputs: readonly Unknown[],
  hasViolation: (owner: string, tick: Ticks) => boolean,
): Origin {
  const levels = inputs.map((input) => input.level);
  const areKnown = levels.every((one) => one < Logic.X);
  if (nature === 'floating' || nature === 'input' || nature === 'constant') return nature;
  if (nature === 'shared' && levels.includes(Logic.Zero) && levels.includes(Logic.One)) return 'fight';
  if (nature === 'register' && !change) return 'never-reset';
  if (nature === 'register' && areKnown && hasViolation(owner, change!.tick)) return 'violation';
  if (arcs.some(({ via }) => via !== undefined)) return areKnown ? 'opaque' : 'other';
  return level === Logic.Z && areKnown ? 'drivers-off' : 'other';
}
