import type { CheckName, ListedViolation, PageData, SlackEntry } from '../backplane/results/page/data';
import { barMaker } from './bars';
import { Details, type Results, whyCommand } from './details';
import { type Child, html, name, note, searchBox, section, select } from './dom';
import { compareNames, formatTime, leftOut, matcherOf } from './format';
import { recall, remember } from './link';
import { List } from './list';

/** The scale suits so many of the least slacks, however great the others are. */
const SCALED_BARS = 10;

const keyOf = ({ kind, instance }: CheckName): string => `${kind} ${instance}`;

/** By kind and instance: the data that had the least slack, whether it broke its limit or met it. */
export function causesOf({ violations, closestPaths }: PageData): (entry: SlackEntry) => ListedViolation | undefined {
  const all = [...closestPaths, ...violations.filter(({ worstOf }) => worstOf).reverse()];
  const causes = new Map(all.map((cause) => [`${keyOf(cause)} ${cause.slackPs}`, cause]));
  return (entry) => causes.get(`${keyOf(entry)} ${entry.slackPs}`);
}

function whyNone({ status, reachedPs, untilPs, unexercised }: PageData): string {
  if (unexercised.count > 0) return 'No slack was measured, since no check was exercised.';
  return reachedPs < untilPs && status !== 'cancelled'
    ? 'A run that stops early has only the slacks of its violations.'
    : 'No slack was measured. It comes from limits: declared, or in specify blocks, Liberty or SDF.';
}

/** A bar for each check, which leads to its path. */
export function slackSection(results: Results): HTMLElement {
  const { data } = results;
  const { items } = data.slacks;
  if (items.length === 0) return section('slack', 'Least slack', note(whyNone(data)));
  const causeOf = causesOf(data);
  const details = new Details('slack', results);
  let bar = barMaker([]);

  function explain(entry: SlackEntry): void {
    const cause = causeOf(entry);
    if (cause) return details.showViolation(cause);
    const { kind, instance, slackPs, timePs } = entry;
    const text =
      slackPs < 0
        ? 'This violation was left out to keep the page small.'
        : 'This check was met, and its path was not kept.';
    details.showText(
      html('h3', {}, `${kind} at `, name(instance), `, ${formatTime(timePs)}`),
      html(
        'p',
        {},
        text,
        kind === 'setup' && [' To trace the data at its pin PIN: ', whyCommand(data, `${instance}.PIN`, timePs)],
      ),
    );
  }
  const list = new List<SlackEntry>({
    label: 'Least slack',
    style: 'bars',
    cells: (entry) => {
      const isWaived = causeOf(entry)?.waiver !== undefined;
      return {
        instance: name(entry.instance),
        kind: [entry.kind, isWaived && [' ', html('span', { class: 'tag waived' }, 'waived')]],
        chart: bar(entry.slackPs, isWaived ? 'waived' : entry.slackPs < 0 ? 'bad' : undefined),
        slack: formatTime(entry.slackPs),
      };
    },
    choose: (entry) => {
      explain(entry);
      remember('check', keyOf(entry));
      remember('at', 'slack');
    },
  });
  function update(wanted = list.selected && keyOf(list.selected)): void {
    const matches = matcherOf(search.value);
    const shown = items.filter((entry) => ['', entry.kind].includes(kind.value) && matches(keyOf(entry)));
    const at = shown.findIndex((entry) => keyOf(entry) === wanted);
    const slacks = shown.map(({ slackPs }) => slackPs);
    bar = barMaker(slacks, 3 * Math.max(0, ...slacks.slice(0, SCALED_BARS).map(Math.abs)) || Infinity);
    list.show(shown, at);
    if (at >= 0) explain(shown[at]);
    else details.showText(note('Choose a bar to see its path.'));
  }
  const search = searchBox('Filter checks', undefined, () => update());
  const kinds = [...new Set(items.map((entry) => entry.kind))].map((each) => [each, each] as const);
  const kind = select('Kind of check', [['', 'All kinds'], ...kinds], undefined, () => update());
  update(recall('check'));
  return section(
    'slack',
    'Least slack',
    html('div', { class: 'toolbar' }, search, kind),
    list.element,
    note(leftOut(data.slacks, 'checks with more slack, which are in report.json')),
    details.element,
  );
}

/** The checks of which the run says nothing, by instance. */
export function unexercisedSection({ unexercised }: PageData): Child {
  if (unexercised.count === 0) return undefined;
  const kindsOf = new Map<string, string[]>();
  for (const { kind, instance } of unexercised.items) kindsOf.set(instance, [...(kindsOf.get(instance) ?? []), kind]);
  // A set or reset pin is often tied off, and then says less about the stimulus than a data pin does.
  const rank = (kinds: readonly string[]): number => Number(!kinds.includes('setup') && !kinds.includes('hold'));
  const all = [...kindsOf].sort((one, other) => rank(one[1]) - rank(other[1]) || compareNames(one[0], other[0]));
  const list = new List<[string, string[]]>({
    label: 'Checks never exercised',
    style: 'two-columns',
    cells: ([instance, kinds]) => ({ instance: name(instance), kinds: kinds.join(', ') }),
  });
  const search = searchBox('Filter instances', undefined, () => {
    const matches = matcherOf(search.value);
    list.show(all.filter((row) => matches(row.flat().join(' '))));
  });
  list.show(all);
  return section(
    'unexercised',
    'Checks never exercised',
    note(
      'The stimulus never gave these checks both a clock edge and a change to time against it, so the run says nothing of them.',
    ),
    html('div', { class: 'toolbar' }, search),
    list.element,
    note(leftOut(unexercised, 'more, which are in report.json')),
  );
}
