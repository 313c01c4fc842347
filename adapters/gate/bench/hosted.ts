import type { Crossing, ForeseenClock, Hosted, HostedCode, Hosting } from '../../../backplane/contract';
import { clockOf } from '../../../support/bench/clocks';
import { harmlessOf } from '../../../support/bench/rehearsal';
import type { Layout } from './layout';

const widthOf = ({ net }: Crossing): number => Math.abs(net.left - net.right) + 1;

/** What the checks by launching edge need to know of Icarus's side. Clocks are measured only if `hosting` is given. */
export function hostedOf(
  crossings: readonly Crossing[],
  layout: Layout,
  isBench: boolean,
  code: HostedCode,
  hosting?: Hosting,
): Hosted {
  const bits = crossings.flatMap((crossing) => Array<Crossing>(widthOf(crossing)).fill(crossing));
  const inputsOfMacro = new Map(layout.macros.map((macro) => [macro, [] as number[]]));
  bits.forEach(({ net, role }, port) => role === 'driven' && inputsOfMacro.get(net.scope)?.push(port));

  const clocks = new Map<number, ForeseenClock>();
  const ports = [...bits.keys()].filter(
    (port) => bits[port].role === 'sent' && widthOf(bits[port]) === 1 && !inputsOfMacro.has(bits[port].net.scope),
  );
  if (hosting && ports.length > 0) {
    hosting
      .measure(
        harmlessOf(code),
        ports.map((port) => bits[port].net),
      )
      .forEach((ticks, place) => {
        const clock = clockOf(ticks);
        if (clock) clocks.set(ports[place], clock);
      });
  }
  return { isBench, clocks, causesOf: (port) => inputsOfMacro.get(bits[port].net.scope) ?? [] };
}
