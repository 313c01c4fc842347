import { formatTime } from '../../base/units';
import { Logic, LOGIC_LETTERS, SimulationError, type Ticks } from '../contract';
import type { TracedNode } from '../plan/timing';
import type { PathStep, Violation } from '../plan/violation';
import { isWithin } from '../processes/launch/exceptions';
import { findOrigin, type Origin, type Unknown } from '../processes/launch/origin';
import { sourceOf, type Transition } from '../processes/launch/transitions';
import { type Loaded, planInquiry, runHere } from './inquiry';
import { withConsistentStart } from './starting-point';

/** Why a net has its value at some time. */
export interface Explanation {
  readonly value: string;
  /** Where the value comes from, as a clause. */
  readonly origin: string;
  readonly remedy?: string;
  /** From there to the net. A step of an unknown value that has been so from the start has the time 0. */
  readonly path: readonly PathStep[];
}

const ORIGIN_TEXTS: Record<Origin, readonly [origin: string, remedy?: string]> = {
  violation: [
    '% broke a timing check, which sent it to x',
    'shorten that path, or list a synchroniser under "unchecked"',
  ],
  floating: ['nothing drives %', 'look for a misspelt name or an unconnected pin'],
  input: ['the input % is not 0 or 1', 'give it a stimulus, or connect it to a block that drives it'],
  fight: ['the drivers of % disagree', 'enable one at a time'],
  'never-reset': [
    'the register % has no initial value, and nothing has given it one',
    'reset it, or give its block "initial: 0"',
  ],
  'drivers-off': ['the driver of % is off', 'enable a driver, or add a pull-up'],
  constant: ['% is assigned x or z, or is a reg that is never assigned', 'assign it 0 or 1'],
  opaque: ['% became so while all the inputs of its block were known', "probe that block's nodes to look further"],
  other: ['% became so by itself', 'if it lies on a loop of gates, force the loop to a known state first'],
};

/** Runs up to the configuration's end, tracing all that the net depends on. Throws an InputError or a SimulationError. */
export function explainValue(loaded: Loaded, net: string): Explanation {
  const { until, femtosecondsPerTick } = loaded.config;
  const plan = planInquiry(loaded, { net }, until);
  const { nodes, subject } = plan.timing!;
  const violations = new Map<string, { readonly tick: Ticks; readonly violation: Violation }[]>();
  const recorder = runHere(withConsistentStart(plan, loaded.adapterOf), loaded.adapterOf, (note) => {
    if (!('violation' in note)) return;
    const { instance } = note.violation;
    violations.set(instance, [...(violations.get(instance) ?? []).slice(-255), note]);
  });
  if (recorder.failure)
    throw new SimulationError(`${recorder.failure.process} failed: ${recorder.failure.message}`, recorder.failure.tick);
  const { transitions, paths } = recorder.launchChecks!;
  const last = transitions.historyOf(subject!).at(0);
  const level = last?.to ?? Logic.X;
  const value = LOGIC_LETTERS[level];
  const time = (tick: Ticks): string => formatTime(tick, femtosecondsPerTick);

  if (last && level < Logic.X) {
    const [source, { launch }] = [sourceOf(last), last];
    const start = `${nameOf(nodes[source.node])} went to ${LOGIC_LETTERS[source.to]} at ${time(source.tick)}`;
    const register =
      launch && `${nodes[launch.node].owner} took its value when its clock came at ${time(launch.clock.tick)}, after `;
    return {
      value,
      origin: source.tick === 0 ? 'it has been so since the start settled' : `${register ?? ''}${start}`,
      path: paths.stepsTo(last),
    };
  }
  const violationOf = (owner: string, tick: Ticks): Violation | undefined =>
    [...violations]
      .flatMap(([instance, notes]) => (isWithin(owner, instance) ? notes : []))
      .findLast((note) => note.tick <= tick)?.violation;
  const { origin, start } = findOrigin(
    nodes,
    transitions,
    subject!,
    (owner, tick) => violationOf(owner, tick) !== undefined,
  );
  const steps: Transition[] = [];
  for (let state: Unknown | undefined = start; state; state = state.next) {
    const { node, level: to, change } = state;
    steps.push({ node, tick: change?.tick ?? 0, delta: 0, from: to, to, depth: 0, isGuessed: false });
  }
  const [text, remedy] = ORIGIN_TEXTS[origin];
  const broken = origin === 'violation' ? violationOf(nodes[start.node].owner, start.change!.tick) : undefined;
  const name = nodes[start.node].nature === 'register' ? nodes[start.node].owner : nameOf(nodes[start.node]);
  return {
    value,
    origin: text.replace('%', () => `"${name}"`) + (broken ? ` (${broken.kind}: ${broken.message})` : ''),
    remedy,
    path: paths.describe(steps),
  };
}

const nameOf = ({ net, pin, owner }: TracedNode): string => net ?? pin ?? owner;
