import type { ListedViolation } from '../backplane/results/page/data';
import { Details, type Results } from './details';
import { type Child, goTo, html, name, note, oneStop, searchBox, section, select } from './dom';
import { count, formatNumber, formatTime, matcherOf } from './format';
import { recall, remember } from './link';
import { List } from './list';
import { type Column, type Grouping, GROUPINGS, type Order, type Row, ViolationRows } from './violation-rows';

const COLUMNS: Readonly<Record<Column, string>> = {
  instance: 'Instance',
  kind: 'Kind',
  count: 'Count',
  slack: 'Slack',
  time: 'Time',
};

/** Still the same after another run of the design. */
const linkOf = ({ kind, instance, timePs, data, message }: ListedViolation): string =>
  `${kind} ${instance} ${timePs} ${data ? `${data.pin} ${data.timePs}` : message}`;

const tag = (kind: string, isWaived: boolean): Child => [
  html('span', { class: isWaived ? 'tag' : 'tag bad' }, kind),
  isWaived && [' ', html('span', { class: 'tag waived' }, 'waived')],
];

/** A list that groups, sorts and filters, above the explanation of the chosen row. */
export class ViolationsSection {
  readonly element: Child;
  private readonly all: readonly ListedViolation[];
  private readonly grouper: ViolationRows;
  private readonly details: Details;
  private readonly list: List<Row>;
  private readonly search = searchBox('Filter violations', recall('filter'), () => this.change());
  private readonly grouping = select('Grouping', Object.entries(GROUPINGS), recall('group'), () => this.change());
  private readonly kind: HTMLSelectElement;
  private readonly tally = html('span', { class: 'note' });
  private readonly headers = new Map<Column, HTMLElement>();
  private readonly open = new Set<string>();
  private order: Order = { column: 'slack', sign: 1 };
  private chosen?: ListedViolation;

  constructor(private readonly results: Results) {
    const { violations, violationCount, waivedCount, endPointCount } = results.data;
    this.all = violations;
    this.grouper = new ViolationRows(results.data);
    this.details = new Details('violations', results);
    const kinds = [...new Set(violations.map(({ kind }) => kind))].map((kind) => [kind, kind] as const);
    this.kind = select('Kind', [['', 'All kinds'], ...kinds], recall('kind'), () => this.change());
    const [column, sign] = recall('sort')?.split('_') ?? [];
    if (column && Object.hasOwn(COLUMNS, column))
      this.order = { column: column as Column, sign: sign === '-1' ? -1 : 1 };
    this.list = new List<Row>({
      label: 'Violations',
      style: 'violation-list',
      head: this.head(),
      cells: ({ violation: { kind, waiver, slackPs, timePs, message }, name: text, group }) => ({
        instance: name(text),
        kind: tag(kind, waiver !== undefined),
        count: group && formatNumber(group.count),
        slack: slackPs === undefined ? '–' : formatTime(slackPs),
        time: formatTime(timePs),
        message,
      }),
      place: ({ depth, group }) => ({
        depth,
        isOpen: group && group.members.length > 1 ? this.open.has(group.key) : undefined,
      }),
      toggle: ({ group, violation }) => {
        if (!this.open.delete(group!.key)) this.open.add(group!.key);
        this.update(violation, true);
      },
      choose: ({ violation }) => {
        this.choose(violation);
        this.saveChoice();
      },
    });
    if (violations.length === 0) return;
    this.update(violations.find((violation) => linkOf(violation) === recall('violation')));
    const missing = violationCount + waivedCount - violations.length;
    const missingEnds = endPointCount - violations.filter(({ worstOf, waiver }) => worstOf && !waiver).length;
    const kept = missingEnds > 0 ? `all but the ${formatNumber(missingEnds)} mildest end points` : 'every end point';
    this.element = section(
      'violations',
      'Violations',
      html('div', { class: 'toolbar' }, this.search, this.kind, this.grouping, this.tally),
      this.list.element,
      missing > 0 &&
        note(`Left out: ${count(missing, 'violation')}. The first ones are here, and so is the worst of ${kept}.`),
      this.details.element,
    );
  }

  /** Shows a violation that another part of the page leads to. */
  reveal(violation: ListedViolation): void {
    this.search.value = this.kind.value = '';
    this.change(violation);
    goTo('violations');
  }

  private head(): HTMLElement {
    for (const [column, title] of Object.entries(COLUMNS) as [Column, string][]) {
      const click = (): void => {
        const { order } = this;
        this.order = { column, sign: order.column === column ? -order.sign : column === 'count' ? -1 : 1 };
        this.change();
      };
      this.headers.set(column, html('div', { role: 'columnheader', class: column }, html('button', { click }, title)));
    }
    const last = html('div', { role: 'columnheader', class: 'message' }, 'What happened');
    return oneStop(html('div', { role: 'row', class: 'head' }, [...this.headers.values()], last));
  }

  private change(wanted = this.chosen): void {
    this.update(wanted);
    remember('filter', this.search.value);
    remember('kind', this.kind.value);
    remember('group', this.grouping.value);
    remember('sort', `${this.order.column}_${this.order.sign}`);
    this.saveChoice();
  }

  /** The selection stays with `wanted` if that is still listed, and otherwise goes to the first row. */
  private update(wanted: ListedViolation | undefined, staysPut = false): void {
    const { grouper, order, open } = this;
    const { violationCount, waivedCount } = this.results.data;
    const grouping = this.grouping.value as Grouping;
    const matches = matcherOf(this.search.value);
    const shown = this.all.filter(
      ({ kind, instance, launch, message, waiver }) =>
        ['', kind].includes(this.kind.value) &&
        matches(`${kind} ${instance} ${launch?.register ?? ''} ${message} ${waiver ? 'waived' : ''}`),
    );
    let rows = grouper.rowsOf(shown, grouping, order, open);
    const placeOfWanted = (): number => rows.findIndex(({ violation }) => violation === wanted);
    if (wanted && shown.includes(wanted) && placeOfWanted() < 0)
      rows = grouper.rowsOf(shown, grouping, order, open.add(grouper.keyOf(wanted, grouping)));
    const at = rows.length > 0 ? Math.max(0, placeOfWanted()) : -1;
    this.list.show(rows, at, staysPut);
    this.choose(rows[at]?.violation);
    for (const [column, header] of this.headers)
      header.ariaSort = column !== order.column ? 'none' : order.sign > 0 ? 'ascending' : 'descending';
    this.tally.textContent = `${formatNumber(shown.length)} of ${count(violationCount + waivedCount, 'violation')}`;
  }

  private choose(violation: ListedViolation | undefined): void {
    if (!violation) this.details.showText(note('No violation matches.'));
    else if (violation !== this.chosen) this.details.showViolation(violation);
    this.chosen = violation;
  }

  private saveChoice(): void {
    remember('violation', this.chosen && linkOf(this.chosen));
    remember('at', 'violations');
  }
}
