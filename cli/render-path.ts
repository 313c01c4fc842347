import type { PathStep, Violation } from '../backplane/plan/violation';
import { formatPicoseconds, table } from './format';

/** Rows of a delay, a time, a level and a pin. */
export function rowsOfPath(path: readonly PathStep[]): string[][] {
  return path.map(({ pin, net, timePs, to, delayPs }) => [
    formatPicoseconds(delayPs),
    formatPicoseconds(timePs),
    to,
    net === undefined ? pin : `${pin} (${net})`,
  ]);
}

/** A violation's path as a static timer prints it: the data's arrival, and then the time by which it was required. */
export function renderPath({
  kind,
  instance,
  launch,
  capture,
  path = [],
  limitPs = 0,
  marginPs = 0,
  slackPs = 0,
}: Violation): string[] {
  const step = (delayPs: number | undefined, timePs: number, text: string): string[] => [
    delayPs === undefined ? '' : formatPicoseconds(round(delayPs)),
    formatPicoseconds(round(timePs)),
    '',
    text,
  ];
  const clockRows = ({ source, sourcePs, timePs }: NonNullable<Violation['capture']>, end: string): string[][] => [
    step(undefined, sourcePs, `edge of ${source}`),
    step(timePs - sourcePs, timePs, `clock arrives at ${end}`),
  ];
  const sign = kind === 'setup' || kind === 'recovery' ? -1 : 1;
  const required = capture &&
    kind !== 'width' && [
      ['', '', '', ''],
      ...clockRows(capture, instance),
      ...(marginPs === 0
        ? []
        : [step(sign * marginPs, capture.timePs + sign * marginPs, 'uncertainty, derating and input delay')]),
      step(
        sign * limitPs,
        capture.timePs + sign * (limitPs + marginPs),
        `${kind} limit: data is required ${sign < 0 ? 'by' : 'no sooner than'} now`,
      ),
    ];
  return [
    `Worst path: ${kind} at ${instance}${launch ? `, from ${launch.register}` : ''}`,
    ...table([
      ['Delay', 'Time', 'To', 'Pin (net)'],
      ...(launch ? clockRows(launch, launch.register) : []),
      ...rowsOfPath(path),
      ...(required || []),
      step(undefined, slackPs, 'slack'),
    ]),
  ];
}

const round = (picoseconds: number): number => Number(picoseconds.toFixed(3));
