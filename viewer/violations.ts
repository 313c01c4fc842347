import type { PageData, Violation } from '../backplane/results/page/data';
import { type Child, html, note, section } from './dom';
import { count, formatTime } from './format';
import type { Lane } from './lanes';
import { wavesOf } from './violation-waves';
import { WaveView } from './wave-view';

const COLUMNS = [
  { key: 'timePs', title: 'Time' },
  { key: 'kind', title: 'Kind' },
  { key: 'instance', title: 'Instance' },
  { key: 'slackPs', title: 'Slack' },
  { key: 'message', title: 'What happened' },
] as const;

type Column = (typeof COLUMNS)[number]['key'];
/** Every number in the table is a time. */
type Cell = Violation[Column];

/** A table that sorts and filters, above the waveforms of the chosen row. */
export function violationsSection(
  { violations, violationCount, pinWaves, probes, reachedPs }: PageData,
  lanes: readonly Lane[],
): Child {
  if (violations.length === 0) return undefined;
  const view = new WaveView(reachedPs, probes.psPerTick);
  const [heading, notes, body] = [html('h3'), note(''), html('tbody')];
  const rows = new Map(violations.map((violation) => [violation, rowOf(violation, () => choose(violation))]));

  function choose(chosen: Violation): void {
    for (const [violation, row] of rows) row.setAttribute('aria-selected', String(violation === chosen));
    const waves = wavesOf(chosen, pinWaves, lanes);
    heading.textContent = `${chosen.kind} at ${chosen.instance}, ${formatTime(chosen.timePs)}`;
    notes.textContent = waves.notes.join(' ');
    view.show(waves.lanes, waves.range, waves.shade);
  }

  let order: { key: Column; sign: number } = { key: 'timePs', sign: 1 };
  const search = html('input', {
    type: 'search',
    placeholder: 'Filter',
    'aria-label': 'Filter violations',
    input: list,
  });
  const kinds = [...new Set(violations.map(({ kind }) => kind))].map((kind) => html('option', {}, kind));
  const kind = html(
    'select',
    { 'aria-label': 'Kind', change: list },
    html('option', { value: '' }, 'All kinds'),
    kinds,
  );
  const tally = html('span', { class: 'note' });
  const headers = COLUMNS.map(({ key, title }) => {
    const click = (): void => {
      order = { key, sign: order.key === key ? -order.sign : 1 };
      list();
    };
    return html('th', { class: key }, html('button', { click }, title));
  });

  function list(): Violation[] {
    const { key, sign } = order;
    const words = search.value.toLowerCase().split(/\s+/);
    const matches = (each: Violation): boolean =>
      words.every((word) => `${each.kind} ${each.instance} ${each.message}`.toLowerCase().includes(word));
    const shown = violations.filter((each) => ['', each.kind].includes(kind.value) && matches(each));
    shown.sort((one, other) => compare(one[key], other[key], sign));
    body.replaceChildren(...shown.map((violation) => rows.get(violation)!));
    headers.forEach((header, column) => {
      header.ariaSort = COLUMNS[column].key !== key ? 'none' : sign > 0 ? 'ascending' : 'descending';
    });
    tally.textContent = `${shown.length.toLocaleString('en')} of ${count(violationCount, 'violation')}`;
    return shown;
  }

  choose(list()[0]);
  return section(
    'violations',
    'Violations',
    html('div', { class: 'toolbar' }, search, kind, tally),
    html('div', { class: 'scroll' }, html('table', {}, html('thead', {}, html('tr', {}, headers)), body)),
    violationCount > violations.length &&
      note(
        `Left out: ${count(violationCount - violations.length, 'violation')}. The first at each instance come before all others; report.json lists more.`,
      ),
    heading,
    view.element,
    notes,
  );
}

function rowOf(violation: Violation, choose: () => void): HTMLElement {
  const keydown = (event: KeyboardEvent): void => {
    const { nextElementSibling, previousElementSibling } = event.currentTarget as HTMLElement;
    const next = { ArrowDown: nextElementSibling, ArrowUp: previousElementSibling }[event.key];
    if (!(next instanceof HTMLElement)) return;
    event.preventDefault();
    next.focus();
  };
  const cells = COLUMNS.map(({ key }) => html('td', { class: key }, html('span', {}, textOf(violation[key]))));
  return html('tr', { tabindex: 0, focus: choose, keydown }, cells);
}

function textOf(cell: Cell): string {
  return typeof cell === 'number' ? formatTime(cell) : (cell ?? '–');
}

/** What has no value comes last in either order. */
function compare(one: Cell, other: Cell, sign: number): number {
  if (one === undefined || other === undefined) return Number(one === undefined) - Number(other === undefined);
  return (
    sign * (typeof one === 'number' ? one - Number(other) : one.localeCompare(String(other), 'en', { numeric: true }))
  );
}
