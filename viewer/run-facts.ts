import type { PageData } from '../backplane/results/page/data';
import { barMaker } from './bars';
import { type Child, html, name, note, section } from './dom';
import { count, formatSeconds, leftOut } from './format';
import { explainTerms } from './terms';

export function timeSection({ times, busySeconds }: PageData): HTMLElement {
  if (times.count === 0)
    return section('time', 'Where the time went', note('Known only for a run that reaches its end.'));
  const bar = barMaker(times.items.map((process) => process.busySeconds));
  const rows = times.items.map(({ name: process, busySeconds: busy, blockedOn, events }) => {
    const waits = Object.entries(blockedOn).map(([other, seconds]) => `waited ${formatSeconds(seconds)} for ${other}`);
    return html(
      'div',
      { title: [`sent ${count(events, 'change')}`, ...waits].join('\n') },
      name(process),
      bar(busy),
      html('span', { class: 'value' }, `${formatSeconds(busy)}, ${Math.round((100 * busy) / (busySeconds || 1))}%`),
    );
  });
  return section(
    'time',
    'Where the time went',
    html('div', { class: 'times' }, rows),
    note(leftOut(times, 'processes that took less, which are in report.json')),
    explainTerms(times.items.map((process) => process.name)),
  );
}

export function warningsSection({ warnings }: PageData): Child {
  if (warnings.count === 0) return undefined;
  const items = warnings.items.map(({ at, message, hint }) =>
    html(
      'li',
      {},
      at && html('code', { title: at.file }, `${at.file.split(/[\\/]/).at(-1)}:${at.line} `),
      message,
      hint && note(hint),
    ),
  );
  return section(
    'warnings',
    'Warnings',
    html('ul', {}, items),
    note(leftOut(warnings, 'more, which are in report.json')),
    explainTerms(warnings.items.flatMap(({ message, hint }) => [message, hint])),
  );
}
