import { InputError } from '../../base/diagnostic';
import { formatTime, toPicoseconds } from '../../base/units';
import { Logic, LOGIC_LETTERS, SimulationError, type Ticks } from '../contract';
import type { Explanation, UnknownProbe } from '../plan/explanation';
import type { LevelChange } from '../plan/notes';
import type { TracedNode } from '../plan/timing';
import type { Plan } from '../plan/types';
import type { Violation } from '../plan/violation';
import { leavesOf } from '../planner/blocks';
import { shortestCycle } from '../planner/planner';
import { isWithin, stepsOf } from '../processes/launch/exceptions';
import { findOrigin, type Origin, type Unknown } from '../processes/launch/origin';
import { pinsOf } from '../processes/launch/path-recorder';
import { PathWriter } from '../processes/launch/paths';
import { sourceOf, type Transition } from '../processes/launch/trace';
import { type Loaded, mayRunAgain, planInquiry, runHere } from './inquiry';
import { withConsistentStart } from './starting-point';

/** In nodes times cycles: what may be spent unasked on finding where probes got their x. */
const [EFFORT, EFFORT_AFTER_VIOLATIONS] = [2e6, 2e7];
/** Planning a second run takes about as long as so many of its cycles. */
const PLANNING_CYCLES = 100;
const MOST_EXPLAINED = 32;
const MOST_RUNS = 3;
const SHOWN_CHANGES = 32;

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
  const { until } = loaded.config;
  const plan = planInquiry(loaded, { nets: [net] }, until);
  return runToExplain(loaded, plan)(plan.timing!.subjects![0], until);
}

/** Adds the origins of as many as a little work allows. Their times may move to earlier ones at which they were x too. */
export function explainUnknowns(
  loaded: Loaded,
  probes: readonly UnknownProbe[],
  hasViolations: boolean,
): UnknownProbe[] {
  if (probes.length === 0 || !mayRunAgain(loaded)) return [...probes];
  const nodeCount = loaded.blocks.flatMap(leavesOf).reduce((sum, { model }) => sum + model.timing!.nodeCount, 1);
  const cycle = shortestCycle(loaded.config);
  const lastTick = Math.floor(
    cycle * ((hasViolations ? EFFORT_AFTER_VIOLATIONS : EFFORT) / nodeCount - PLANNING_CYCLES),
  );
  const chosen = probes.filter(({ sinceTick }) => sinceTick < lastTick).slice(0, MOST_EXPLAINED);
  if (chosen.length === 0) return [...probes];
  const tickOf = ({ tick }: UnknownProbe): Ticks => Math.min(tick, lastTick);
  const explained = new Map<UnknownProbe, UnknownProbe>();
  try {
    const plan = planInquiry(loaded, { nets: chosen.map(({ name }) => name) }, 0);
    for (const tick of [...new Set(chosen.map(tickOf))].slice(0, MOST_RUNS)) {
      const explain = runToExplain(loaded, { ...plan, until: Math.min(loaded.config.until, tick + cycle) });
      chosen.forEach((probe, index) => {
        const explanation = tickOf(probe) === tick ? explain(plan.timing!.subjects![index], tick) : undefined;
        if (explanation?.value === 'x') explained.set(probe, { ...probe, tick, explanation });
      });
    }
  } catch (error) {
    // The results stand without the origins.
    if (!(error instanceof InputError || error instanceof SimulationError)) throw error;
  }
  return probes.map((probe) => explained.get(probe) ?? probe);
}

/** Returns a way to explain a node's value at a tick near the plan's end. */
function runToExplain(loaded: Loaded, plan: Plan): (subject: number, tick: Ticks) => Explanation {
  const { femtosecondsPerTick } = plan;
  const { nodes } = plan.timing!;
  const violations = new Map<string, { readonly tick: Ticks; readonly violation: Violation }[]>();
  const recorder = runHere(withConsistentStart(plan, loaded.adapterOf), loaded.adapterOf, (note) => {
    if (!('violation' in note)) return;
    const { instance } = note.violation;
    violations.set(instance, [...(violations.get(instance) ?? []).slice(-255), note]);
  });
  if (recorder.failure)
    throw new SimulationError(`${recorder.failure.process} failed: ${recorder.failure.message}`, recorder.failure.tick);
  const { transitions, paths } = recorder.launchChecks!;
  const time = (tick: Ticks): string => formatTime(tick, femtosecondsPerTick);
  const toPs = (tick: Ticks): number => toPicoseconds(tick, femtosecondsPerTick);
  const violationOf = (owner: string, tick: Ticks): Violation | undefined =>
    [...violations]
      .flatMap(([instance, notes]) => (isWithin(owner, instance) ? notes : []))
      .findLast((note) => note.tick <= tick)?.violation;
  const wavesOf = (steps: readonly Transition[], named = nodes): Explanation['waves'] =>
    pinsOf(named, steps).map(({ pin, node }) => {
      const changes = transitions.levelsOf(node).map(([tick, level]): LevelChange => [toPs(tick), level]);
      return { pin, changes: changes.slice(-SHOWN_CHANGES), toPs: toPs(plan.until) };
    });

  function explainLevel(last: Transition): Explanation {
    const [source, { launch }] = [sourceOf(last), last];
    const start = `${nameOf(nodes[source.node])} went to ${LOGIC_LETTERS[source.to]} at ${time(source.tick)}`;
    const register =
      launch && `${nodes[launch.node].owner} took its value when its clock came at ${time(launch.clock.tick)}, after `;
    return {
      value: LOGIC_LETTERS[last.to],
      origin: source.tick === 0 ? 'it has been so since the start settled' : `${register ?? ''}${start}`,
      path: paths.stepsTo(last),
      waves: wavesOf(stepsOf(last)),
    };
  }

  return (subject, atTick) => {
    const last = transitions.historyOf(subject).find(({ tick }) => tick <= atTick);
    if (last && last.to < Logic.X) return explainLevel(last);
    const hasViolation = (owner: string, tick: Ticks): boolean => violationOf(owner, tick) !== undefined;
    const { origin, start } = findOrigin(nodes, transitions, subject, atTick, hasViolation);
    const steps: Transition[] = [];
    for (let state: Unknown | undefined = start; state; state = state.next) {
      const { node, level: to, change } = state;
      steps.push({ node, tick: change?.tick ?? 0, delta: 0, from: to, to, depth: 0, isGuessed: false });
    }
    const [text, remedy] = ORIGIN_TEXTS[origin];
    const broken = origin === 'violation' ? violationOf(nodes[start.node].owner, start.change!.tick) : undefined;
    const name = nodes[start.node].nature === 'register' ? nodes[start.node].owner : nameOf(nodes[start.node]);
    // A path leaves out a net that no one pin drives, but here that may be the origin.
    const { pin, net } = nodes[start.node];
    const named = nodes.with(start.node, { ...nodes[start.node], pin: pin ?? net });
    return {
      value: LOGIC_LETTERS[last?.to ?? Logic.X],
      origin: text.replace('%', () => `"${name}"`) + (broken ? ` (${broken.kind}: ${broken.message})` : ''),
      remedy,
      path: new PathWriter(named, femtosecondsPerTick).describe(steps),
      waves: wavesOf(steps, named),
    };
  };
}

const nameOf = ({ net, pin, owner }: TracedNode): string => net ?? pin ?? owner;
