import type { PageData } from '../backplane/results/page/data';
import { button, type Child, html, name, note, oneStop, searchBox, section } from './dom';
import { compareNames, count, formatNumber, formatTime } from './format';
import { entriesOf, type Entry } from './lane-list';
import { recall, remember } from './link';
import { List } from './list';
import { Probe, type ProbeTree, type Scope } from './probe-tree';
import { type Radix, RADIXES } from './radix';
import { type Timeline, WaveView } from './wave-view';

const FIRST_LANES = 24;
const MOST_ADDED = 256;
/** With more names than this, a search waits for a pause in the typing. */
const [MANY_PROBES, PAUSE_MILLISECONDS] = [20_000, 200];

type Row = Scope | Probe;

/** The waveforms of the probes that the user picks, from a tree or by a search. */
export class ProbesSection {
  readonly element: Child;
  readonly view: WaveView;
  private readonly list: List<Row>;
  private readonly search: HTMLInputElement;
  private readonly tally = html('span', { class: 'note' });
  private readonly open = new Set<Scope>();
  private rows: readonly Row[] = [];
  private shown = new Set<string>();

  constructor(
    { probes: { changeCount, leftOutCount } }: PageData,
    private readonly tree: ProbeTree,
    timeline: Timeline,
  ) {
    const { ranges } = tree;
    let timer: ReturnType<typeof setTimeout>;
    this.view = new WaveView('probes', timeline, () => this.saveLanes());
    this.search = searchBox('Search probes', recall('probes.search'), () => {
      remember('probes.search', this.search.value);
      clearTimeout(timer);
      if (tree.all.length > MANY_PROBES) timer = setTimeout(() => this.listRows(), PAUSE_MILLISECONDS);
      else this.listRows();
    });
    this.list = new List<Row>({
      label: 'Probes',
      style: 'tree',
      cells: (row) => this.cellsOf(row),
      place: (row) =>
        row instanceof Probe
          ? { depth: this.isSearching ? 0 : row.scope.depth }
          : { depth: row.depth - 1, isOpen: this.open.has(row) },
      toggle: (row) => this.activate(row),
      activate: (row) => this.activate(row),
    });
    if (tree.all.length === 0) return;
    if (ranges.length === 0) {
      this.element = section('probes', 'Waveforms', note('Left out, since a file could not be written.'));
      return;
    }
    this.view.show(this.firstEntries(), ranges[0]);
    this.shown = this.namesShown();
    this.listRows();
    const actions = [
      button('Add all', 'Show the listed probes', () => this.add(this.rows.filter((row) => row instanceof Probe))),
      button('Clear', 'Remove all lanes', () => this.view.setEntries([])),
    ];
    const jumps = ranges.map((range) =>
      button(range.map((timePs) => formatTime(timePs)).join(' to '), 'Show this time', () => this.view.moveTo(range)),
    );
    const picker = html(
      'div',
      { class: 'picker' },
      html('div', { class: 'toolbar' }, this.search),
      this.list.element,
      html('div', { class: 'toolbar' }, oneStop(html('span', { class: 'buttons' }, actions)), this.tally),
    );
    this.element = section(
      'probes',
      'Waveforms',
      html('div', { class: 'workbench' }, picker, this.view.element),
      (ranges.length > 1 || ranges[0][0] > 0 || ranges[0][1] < timeline.endPs) && [
        note(
          `The run made ${count(changeCount, 'change')}. Only these times are kept here; the file of waveforms has all.`,
        ),
        oneStop(html('div', { class: 'toolbar' }, jumps)),
      ],
      leftOutCount > 0 &&
        note(
          `Left out: ${count(leftOutCount, 'bit')} of supply pins and of the innermost probes, which are in the file of waveforms.`,
        ),
    );
  }

  private get isSearching(): boolean {
    return this.search.value.trim() !== '';
  }

  private cellsOf(row: Row): Record<string, Child> {
    if (!(row instanceof Probe)) return { scope: name(row.label) };
    const isShown = this.shown.has(row.name);
    const box = html('i', { class: 'box', role: 'checkbox', 'aria-checked': String(isShown), 'aria-label': 'Shown' });
    return { probe: [box, name(this.isSearching ? row.name : row.label)] };
  }

  private listRows(selected?: Row): void {
    const byLabel = (one: Row, other: Row): number => compareNames(one.label, other.label);
    const within = ({ probes, scopes }: Scope): Row[] => [
      ...probes.toSorted(byLabel),
      ...scopes.toSorted(byLabel).flatMap((scope) => [scope, ...(this.open.has(scope) ? within(scope) : [])]),
    ];
    const all = this.tree.all.length;
    const rows = (this.rows = this.isSearching ? this.tree.search(this.search.value) : within(this.tree.top));
    this.list.show(rows, selected ? rows.indexOf(selected) : -1, selected !== undefined);
    this.tally.textContent = (this.isSearching ? `${formatNumber(rows.length)} of ` : '') + count(all, 'probe');
  }

  private activate(row: Row): void {
    if (!(row instanceof Probe)) {
      if (!this.open.delete(row)) this.open.add(row);
      this.listRows(row);
    } else if (!this.shown.has(row.name)) this.add([row]);
    else this.view.setEntries(this.view.lanes.entries.filter(({ lane }) => lane.name !== row.name));
  }

  private add(probes: readonly Probe[]): void {
    const { view, tree } = this;
    const missing = probes.filter((probe) => !this.shown.has(probe.name));
    const added = entriesOf(missing.slice(0, MOST_ADDED).map((probe) => tree.laneOf(probe)));
    view.setEntries([...view.lanes.entries, ...added]);
    view.lanes.select(view.lanes.lines.at(-1));
    view.revealSelected();
    if (missing.length > MOST_ADDED) this.tally.textContent = `Added the first ${MOST_ADDED}`;
  }

  private namesShown(): Set<string> {
    return new Set(this.view.lanes.entries.map(({ lane }) => lane.name));
  }

  /** A line for each lane, with its name after a word for each way in which it is shown. */
  private saveLanes(): void {
    const lines = this.view.lanes.entries.map(({ lane, radix, isOpen, isOverlaid }) =>
      [[radix, isOpen && 'open', isOverlaid && 'overlaid'].filter(Boolean).join('-'), lane.name].join(' '),
    );
    remember('probes.lanes', lines.join('\n') || '\n');
    remember('at', 'probes');
    this.shown = this.namesShown();
    this.list.refresh();
  }

  private firstEntries(): Entry[] {
    const { tree } = this;
    const lines = recall('probes.lanes')?.split('\n');
    if (!lines) return entriesOf(tree.all.slice(0, FIRST_LANES).map((probe) => tree.laneOf(probe)));
    const nameIn = (line: string): string => line.slice(line.indexOf(' ') + 1);
    const probes = tree.named(lines.map(nameIn));
    return lines.flatMap((line): Entry[] => {
      const [probe, words] = [probes.get(nameIn(line)), line.split(' ')[0].split('-')];
      const radix = words.find((word): word is Radix => Object.hasOwn(RADIXES, word));
      const form = { radix, isOpen: words.includes('open'), isOverlaid: words.includes('overlaid') };
      return probe ? [{ lane: tree.laneOf(probe), ...form }] : [];
    });
  }
}
