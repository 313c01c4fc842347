import type { PathStep, Violation } from '../backplane/results/page/data';
import { type Child, html, name } from './dom';
import { formatTime } from './format';

const HEADINGS = ['Delay', 'Time', 'To', 'Pin', 'Net'];

/** For setup and recovery, data must come before the edge. */
export const signOf = ({ kind }: Violation): number => (kind === 'setup' || kind === 'recovery' ? -1 : 1);

function row(style: string, delayPs: number | undefined, timePs: number, to: string, ...texts: Child[]): HTMLElement {
  const cells = [delayPs === undefined ? '' : formatTime(delayPs), formatTime(timePs), to].map((text) =>
    html('td', {}, text),
  );
  return html(
    'tr',
    { class: style },
    cells,
    texts.map((text) => html('td', { colspan: 3 - texts.length }, text)),
  );
}

const stepRow = ({ delayPs, timePs, to, pin, net }: PathStep): HTMLElement =>
  row('step', delayPs, timePs, to, name(pin), net && name(net));

function table(...groups: Child[]): HTMLElement {
  const head = html(
    'thead',
    {},
    html(
      'tr',
      {},
      HEADINGS.map((heading) => html('th', {}, heading)),
    ),
  );
  return html(
    'table',
    { class: 'path' },
    head,
    groups.map((rows) => rows && html('tbody', {}, rows)),
  );
}

export const stepsTable = (path: readonly PathStep[]): HTMLElement => table(path.map(stepRow));

/** As a static timer prints it: the data's arrival, the time by which it was required, and the difference. */
export function timingTable(violation: Violation): HTMLElement {
  const { kind, instance, launch, capture, path = [], limitPs = 0, marginPs = 0, slackPs } = violation;
  const sign = signOf(violation);
  const clockRows = ({ source, sourcePs, timePs }: NonNullable<Violation['capture']>, end: string): Child => [
    row('', undefined, sourcePs, '', ['edge of ', name(source)]),
    row('', timePs - sourcePs, timePs, '', ['clock arrives at ', name(end)]),
  ];
  const required = capture &&
    kind !== 'width' && [
      clockRows(capture, instance),
      marginPs !== 0 &&
        row('', sign * marginPs, capture.timePs + sign * marginPs, '', 'uncertainty, derating and input delay'),
      slackPs !== undefined &&
        row(
          '',
          sign * limitPs,
          capture.timePs + sign * (limitPs + marginPs),
          '',
          `${kind} limit: data is required ${sign < 0 ? 'by' : 'no sooner than'} now`,
        ),
    ];
  const verdict =
    slackPs !== undefined &&
    row(slackPs < 0 ? 'total bad' : 'total', undefined, slackPs, '', slackPs < 0 ? 'slack (violated)' : 'slack (met)');
  return table([launch && clockRows(launch, launch.register), path.map(stepRow)], required, verdict);
}
