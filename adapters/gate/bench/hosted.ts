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

  const wires = wiresAmong(crossings);
  const clocks = new Map<number, ForeseenClock>();
  const ports = [...bits.keys()].filter(
    (port) =>
      bits[port].role === 'sent' &&
      !wires.has(port) &&
      widthOf(bits[port]) === 1 &&
      !inputsOfMacro.has(bits[port].net.scope),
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
  return { isBench, clocks, wires, causesOf: (port) => inputsOfMacro.get(bits[port].net.scope) ?? [] };
}

/** A wire of the bench may join two netlists, or give both one clock. Its first port is a netlist's output, if any is. */
function wiresAmong(crossings: readonly Crossing[]): Map<number, number> {
  const bits = crossings.flatMap((crossing) => {
    const { net, role } = crossing;
    return Array.from({ length: widthOf(crossing) }, (_, bit) => ({
      role,
      wire: net.signal && `${net.signal} ${bit}`,
    }));
  });
  const firsts = new Map<string, number>();
  for (const wanted of ['driven', 'sent'])
    bits.forEach(({ role, wire }, port) => role === wanted && wire && !firsts.has(wire) && firsts.set(wire, port));
  return new Map(
    bits.flatMap(({ role, wire }, port): [number, number][] =>
      role === 'sent' && wire && firsts.get(wire) !== port ? [[port, firsts.get(wire)!]] : [],
    ),
  );
}
