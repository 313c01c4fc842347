import type { PathStep, Violation } from '../backplane/results/page/data';
import { type Child, html, name, note, svg } from './dom';
import { formatDelay, formatTime } from './format';
import { shortener, splitPath, type Stage, stagesOf } from './stages';

/** A gate is a plain box, since its function is not known here. */
const SYMBOLS = {
  register: 'M0 14H8M8 2H40V42H8zM40 14H48M8 28l8 5-8 5M0 33H8',
  gate: 'M0 14H8M12 3H36q4 0 4 4V21q0 4-4 4H12q-4 0-4-4V7q0-4 4-4zM40 14H48',
  source: 'M8 7H32l8 7-8 7H8zM40 14H48',
};
const ARROWS = { 0: '↓', 1: '↑', x: 'x', z: 'z' };

function part(symbol: keyof typeof SYMBOLS, style: string, label: string | undefined, ...facts: Child[]): HTMLElement {
  return html(
    'div',
    { class: `part ${symbol} ${style}` },
    html('div', { class: 'above' }, label && name(label)),
    html('div', { class: 'symbol' }, svg('svg', { viewBox: '0 0 48 44' }, svg('path', { d: SYMBOLS[symbol] }))),
    html(
      'div',
      { class: 'below' },
      facts.map((fact) => fact && html('div', {}, fact)),
    ),
  );
}

function wire(net: string, to: PathStep['to'], delayPs = 0): HTMLElement {
  return html(
    'div',
    { class: `wire to-${to}` },
    html('div', { class: 'above' }),
    html('div', { class: 'symbol' }),
    html(
      'div',
      { class: 'below' },
      html('div', {}, name(net), ' ', html('b', {}, ARROWS[to])),
      delayPs > 0 && `wire ${formatDelay(delayPs)}`,
    ),
  );
}

function figure(parts: readonly Child[], scope: string): HTMLElement {
  const links = parts.map((each) => html('div', { class: 'link' }, each));
  return html('figure', { class: 'schematic' }, html('div', {}, links), scope && note(`Names are within ${scope}.`));
}

const namesOf = (stages: readonly Stage[]): string[] =>
  stages.flatMap(({ instance, net, pin }) => [instance ?? '', net ?? pin]);

/** From the launching register to the capturing one. It wraps like text, so that every name is whole. */
export function violationSchematic({
  instance: capturer,
  launch,
  capture,
  clock,
  slackPs = -Infinity,
  path,
}: Violation): HTMLElement {
  const { stages, end } = splitPath(path!);
  const { scope, shorten } = shortener([...namesOf(stages), capturer]);
  const clockAt = (timePs: number): string => `clock ${formatTime(timePs)}`;
  const slowest = Math.max(...stages.slice(1).map(({ delayPs }) => delayPs));
  const parts = stages.map(({ instance, net, pin, to, timePs, delayPs }, index) => {
    const label = instance && shorten(instance);
    const wirePs = stages.at(index + 1)?.wirePs ?? end.timePs - timePs;
    const style = delayPs === slowest && delayPs > 0 && stages.length > 2 ? 'slowest' : '';
    const driver =
      index > 0
        ? part('gate', style, label, formatDelay(delayPs))
        : launch
          ? part('register', '', label ?? shorten(launch.register), clockAt(launch.timePs), formatDelay(delayPs))
          : part('source', '', label, `at ${formatTime(timePs)}`);
    return [driver, wire(shorten(net ?? pin), to, wirePs)];
  });
  const edgePs = capture?.timePs ?? clock?.timePs;
  const facts = [edgePs !== undefined && clockAt(edgePs), `data ${formatTime(end.timePs)}`];
  return figure([...parts, part('register', slackPs < 0 ? 'broken' : '', shorten(capturer), ...facts)], scope);
}

/** From the origin of an x to the net that shows it. */
export function unknownSchematic(path: readonly PathStep[]): HTMLElement {
  const stages = stagesOf(path);
  const { scope, shorten } = shortener(namesOf(stages));
  const parts = stages.map(({ instance, net, pin, to, timePs }, index) => {
    const since = timePs === 0 ? 'from the start' : `from ${formatTime(timePs)}`;
    const label = instance && shorten(instance);
    return [
      index === 0 ? part('source', 'broken', label, 'origin', since) : part('gate', '', label, timePs > 0 && since),
      wire(shorten(net ?? pin), to),
    ];
  });
  return figure(parts, scope);
}
