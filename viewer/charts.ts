import type { PageData, SlackEntry } from '../backplane/results/page/data';
import { html, note, section } from './dom';
import { count, formatSeconds, formatTime } from './format';

interface Bar {
  readonly label: string;
  readonly value: number;
  readonly text: string;
  readonly title: string;
}

/** Bars below zero go left, in red. */
function barChart(rows: readonly Bar[]): HTMLElement {
  const least = Math.min(0, ...rows.map(({ value }) => value));
  const span = Math.max(0, ...rows.map(({ value }) => value)) - least || 1;
  const percent = (value: number): string => `${(100 * value) / span}%`;
  return html(
    'div',
    { class: 'bars' },
    rows.map(({ label, value, text, title }) => [
      html('span', { class: 'name', title: label }, label),
      html(
        'div',
        { title },
        html('b', { style: `left: ${percent(-least)}` }),
        html('i', {
          class: value < 0 ? 'bad' : undefined,
          style: `left: ${percent(Math.min(0, value) - least)}; width: ${percent(Math.abs(value))}`,
        }),
      ),
      html('span', { class: 'value' }, text),
    ]),
  );
}

export function slackSection({ slacks, slackCount }: PageData): HTMLElement {
  if (slacks.length === 0)
    return section(
      'slack',
      'Least slack',
      note('No slack was measured. It comes from limits: declared, or in specify blocks, Liberty or SDF.'),
    );
  const kinds = [...new Set(slacks.map(({ kind }) => kind))];
  const rowOf = ({ instance, slackPs, timePs }: SlackEntry): Bar => ({
    label: instance,
    value: slackPs,
    text: formatTime(slackPs),
    title: `at ${formatTime(timePs)}`,
  });
  return section(
    'slack',
    'Least slack',
    kinds.map((kind) => [html('h3', {}, kind), barChart(slacks.filter((slack) => slack.kind === kind).map(rowOf))]),
    slackCount > slacks.length &&
      note(`Left out: ${count(slackCount - slacks.length, 'check')} with more slack, in report.json.`),
  );
}

export function timeSection({ times, processCount, busySeconds }: PageData): HTMLElement {
  if (times.length === 0)
    return section('time', 'Where the time went', note('Known only for a run that reaches its end.'));
  const rows = times.map(({ name, busySeconds: busy, blockedOn, events }) => ({
    label: name,
    value: busy,
    text: `${formatSeconds(busy)}, ${Math.round((100 * busy) / (busySeconds || 1))}%`,
    title: [
      `sent ${count(events, 'change')}`,
      ...Object.entries(blockedOn).map(([other, seconds]) => `waited ${formatSeconds(seconds)} for ${other}`),
    ].join('\n'),
  }));
  return section(
    'time',
    'Where the time went',
    barChart(rows),
    processCount > times.length &&
      note(`Left out: ${count(processCount - times.length, 'process', 'processes')} that took less, in report.json.`),
  );
}
