import type { Diagnostics } from '../../base/diagnostic';
import type { Constraints, SdcException, SdcObjects, SdcPortDelay } from './constraints';
import { isEmpty } from './exceptions';
import type { Clock } from './session';

function areUnrelated({ clockGroups }: Constraints, one: string, other: string): boolean {
  return clockGroups.some((groups) => {
    const [first, second] = [one, other].map((name) => groups.findIndex((group) => group.includes(name)));
    return first !== second && (groups.length === 1 || Math.min(first, second) >= 0);
  });
}

function uncertaintyOf({ uncertainties }: Constraints, from: string, to: string, check: 'setup' | 'hold'): number {
  const fitting = uncertainties.filter((one) => one[check] !== undefined && one.to === to);
  return (fitting.findLast((one) => one.from === from) ?? fitting.findLast((one) => !one.from))?.[check] ?? 0;
}

/** Puts a virtual clock's ports in its place. An edge of the clock is no edge of a port, so they are listed apart. */
function withPorts(objects: SdcObjects, virtual: string, delays: readonly SdcPortDelay[]): SdcObjects[] {
  if (!objects.clocks.includes(virtual)) return [objects];
  const ports = delays
    .filter(({ clock, isClockFalling }) => clock === virtual && objects.edge !== (isClockFalling ? 'rise' : 'fall'))
    .map(({ port }) => port);
  const rest = { ...objects, clocks: objects.clocks.filter((clock) => clock !== virtual) };
  return [rest, { clocks: [], ports, cells: [], pins: [], nets: [] }].filter((each) => !isEmpty(each));
}

function moveDelays(constraints: Constraints, virtual: string, real: string | undefined): Constraints {
  const { inputDelays, outputDelays } = constraints;
  const move = (delays: readonly SdcPortDelay[], isInput: boolean): SdcPortDelay[] =>
    delays.flatMap((delay) => {
      if (delay.clock !== virtual) return delay;
      if (real === undefined) return [];
      const [from, to] = isInput ? [virtual, real] : [real, virtual];
      // The checks will use the real clock's uncertainty, so the delay takes the difference.
      const [setup, hold] = (['setup', 'hold'] as const).map(
        (check) => uncertaintyOf(constraints, from, to, check) - uncertaintyOf(constraints, real, real, check),
      );
      const { min, max } = delay;
      return {
        ...delay,
        clock: real,
        ...(min !== undefined && { min: min - hold }),
        ...(max !== undefined && { max: max + setup }),
      };
    });
  const exceptions = constraints.exceptions
    .flatMap((one): SdcException[] =>
      one.from ? withPorts(one.from, virtual, inputDelays).map((from) => ({ ...one, from })) : [one],
    )
    .flatMap((one): SdcException[] =>
      one.to ? withPorts(one.to, virtual, outputDelays).map((to) => ({ ...one, to })) : [one],
    );
  return { ...constraints, exceptions, inputDelays: move(inputDelays, true), outputDelays: move(outputDelays, false) };
}

/** A simulation has no edges of a virtual clock, so its port delays go to a real clock with the same edges. */
export function replaceVirtualClocks(
  constraints: Constraints,
  clocks: readonly Clock[],
  diagnostics: Diagnostics,
): Constraints {
  const shapeOf = ({ period, waveform }: Clock): string => `${period} ${waveform?.join(' ')}`;
  for (const virtual of clocks.filter(({ sources }) => sources.length === 0)) {
    const { name, period, at } = virtual;
    const real = clocks.find(
      (clock) =>
        clock.sources.length > 0 &&
        period !== undefined &&
        shapeOf(clock) === shapeOf(virtual) &&
        !areUnrelated(constraints, name, clock.name),
    );
    if (!real && [...constraints.inputDelays, ...constraints.outputDelays].some(({ clock }) => clock === name)) {
      const message = `the port delays of the virtual clock "${name}" have no effect`;
      diagnostics.warn(
        'sdc-ignored',
        message,
        at,
        'they need a related clock on a port or pin, with the same period and waveform',
      );
    }
    constraints = moveDelays(constraints, name, real?.name);
  }
  return constraints;
}
