import { html, name, setChildren } from './dom';
import { formatQuantity } from './format';
import { bitsOf, type Lane, type LogicLane, valueAt } from './lanes';
import { formatBits, type Radix, usualRadix } from './radix';

const TRACE_COLOURS = 6;

/** A lane, and how it is shown. */
export interface Entry {
  readonly lane: Lane;
  radix?: Radix;
  /** A bus with its bits below it. */
  isOpen?: boolean;
  /** It shares the axes of the analog lane above it. */
  isOverlaid?: boolean;
}

/** A name in the list. A bit has the entry of its bus. */
export interface Line {
  readonly lane: Lane;
  readonly entry: Entry;
  readonly colour: string;
  readonly element: HTMLElement;
  readonly value: HTMLElement;
}

/** Lines that are drawn together. Its element gives its place and height. */
export interface Track {
  readonly lines: Line[];
  readonly element: HTMLElement;
}

export const isBus = (lane: Lane): lane is LogicLane => lane.unit === undefined && lane.bitNames !== undefined;

export const textOf = ({ entry }: Line, bits: string): string =>
  bits.length === 1 ? bits : formatBits(bits, entry.radix ?? usualRadix(bits.length));

let idCount = 0;

/** The names and values beside the waveforms, with their order and form. */
export class LaneList {
  readonly element = html('div', { class: 'names' });
  entries: Entry[] = [];
  tracks: Track[] = [];
  lines: Line[] = [];
  selected?: Line;
  private readonly bits = new WeakMap<Lane, Lane[]>();

  constructor(private readonly on: { select(): void; edit(): void }) {}

  show(entries: Entry[]): void {
    const former = this.selected;
    this.entries = entries;
    this.tracks = [];
    for (const entry of entries) {
      const { lane } = entry;
      const host = this.tracks.at(-1);
      if (entry.isOverlaid && host && canOverlay(lane, host.lines[0].lane)) this.addLine(host, lane, entry);
      else {
        entry.isOverlaid = false;
        for (const each of [lane, ...(entry.isOpen ? this.bitsOf(lane) : [])])
          this.addLine(this.addTrack(each), each, entry);
      }
    }
    const lines = (this.lines = this.tracks.flatMap((track) => track.lines));
    setChildren(
      this.element,
      this.tracks.map(({ element }) => element),
    );
    this.select(
      lines.find(({ lane }) => lane === former?.lane) ?? lines.find(({ entry }) => entry === former?.entry) ?? lines[0],
    );
  }

  select(line: Line | undefined): void {
    this.selected?.element.setAttribute('aria-selected', 'false');
    this.selected = line;
    line?.element.setAttribute('aria-selected', 'true');
    this.on.select();
  }

  showValues(timePs: number | undefined): void {
    for (const line of this.lines) {
      const { lane } = line;
      const value = timePs === undefined ? '' : (valueAt(lane, timePs) ?? '?');
      if (typeof value === 'string') line.value.textContent = value && textOf(line, value);
      else if (lane.unit)
        line.value.textContent = formatQuantity(value, lane.unit, 4, Math.max(lane.most, -lane.least));
    }
  }

  /** Changes the selected entry, or its place among the others. */
  edit(change: (entry: Entry, others: Entry[], at: number) => void): void {
    if (!this.selected) return;
    const entries = [...this.entries];
    change(this.selected.entry, entries, entries.indexOf(this.selected.entry));
    this.show(entries);
    this.on.edit();
  }

  toggleBits(): void {
    this.edit((entry) => (entry.isOpen = isBus(entry.lane) && !entry.isOpen));
  }

  moveBy(step: number): void {
    this.edit((_, entries, at) => entries.splice(Math.max(0, at + step), 0, ...entries.splice(at, 1)));
  }

  remove(): void {
    this.edit((_, entries, at) => {
      entries.splice(at, 1);
      this.select(this.lines.find(({ entry }) => entry === (entries[at] ?? entries.at(-1))));
    });
  }

  /** The lane on which the selected one can be drawn: its own voltage, or else the nearest that suits it. */
  get overlayHost(): Entry | undefined {
    const { entries, selected } = this;
    if (!selected) return undefined;
    const own = selected.entry;
    const at = entries.indexOf(own);
    const hosts = [...entries.slice(0, at).reverse(), ...entries.slice(at + 1)].filter(({ lane }) =>
      canOverlay(own.lane, lane),
    );
    const track = this.tracks.find(({ lines }) => lines.includes(selected));
    const outside = hosts.filter((host) => !track?.lines.some(({ entry }) => entry === host));
    return outside.find(({ lane }) => lane.name === `v(${own.lane.name})`) ?? outside[0];
  }

  /** A lane takes along those that are drawn on it. */
  toggleOverlay(): void {
    const host = this.overlayHost;
    this.edit((entry, entries, at) => {
      const endOfTrack = (start: number): number =>
        entries[start + 1]?.isOverlaid ? endOfTrack(start + 1) : start + 1;
      if (entry.isOverlaid) entries.splice(endOfTrack(at) - 1, 0, ...entries.splice(at, 1));
      else if (host) {
        const moved = entries.splice(at, endOfTrack(at) - at);
        entries.splice(endOfTrack(entries.indexOf(host)), 0, ...moved);
      }
      entry.isOverlaid = !entry.isOverlaid && host !== undefined;
    });
  }

  private bitsOf(lane: Lane): Lane[] {
    if (!this.bits.has(lane)) this.bits.set(lane, isBus(lane) ? bitsOf(lane) : []);
    return this.bits.get(lane)!;
  }

  private addTrack({ unit }: Lane): Track {
    const track = { lines: [], element: html('div', { class: unit ? 'track analog-track' : 'track', role: 'group' }) };
    this.tracks.push(track);
    return track;
  }

  private addLine(track: Track, lane: Lane, entry: Entry): void {
    const isAnalogTrack = (track.lines[0]?.lane ?? lane).unit !== undefined;
    const colour = isAnalogTrack
      ? `trace${track.lines.length % TRACE_COLOURS}`
      : lane.side === 'shadow'
        ? 'shadow'
        : 'logic';
    const value = html('span', { class: 'value', style: `color: var(--${colour})` });
    const click = ({ target }: MouseEvent): void => {
      this.select(line);
      if ((target as Element).matches('.twist')) this.toggleBits();
    };
    const element = html(
      'div',
      {
        id: `lane${idCount++}`,
        role: 'option',
        class: lane === entry.lane ? 'lane' : 'lane bit',
        'aria-selected': 'false',
        'data-open': isBus(lane) ? String(entry.isOpen === true) : undefined,
        click,
      },
      isAnalogTrack
        ? html('i', { class: 'key', style: `background: var(--${colour})` })
        : html('i', { class: 'twist' }),
      html('span', { class: 'label' }, name(lane.name), lane.side && [' ', html('small', {}, lane.side)]),
      value,
    );
    const line = { lane, entry, colour, element, value };
    track.lines.push(line);
    track.element.append(element);
  }
}

function canOverlay(lane: Lane, host: Lane): boolean {
  return host.unit !== undefined && (lane.unit ? lane.unit === host.unit : !isBus(lane));
}

/** Each voltage has its logic value on it, if both are there. */
export function entriesOf(lanes: readonly Lane[]): Entry[] {
  const names = new Set(lanes.map((lane) => lane.name));
  const twins = new Map(
    lanes.filter((lane) => !lane.unit && names.has(`v(${lane.name})`)).map((lane) => [`v(${lane.name})`, lane]),
  );
  return lanes.flatMap((lane): Entry[] => {
    if (twins.get(`v(${lane.name})`) === lane) return [];
    const twin = twins.get(lane.name);
    return twin ? [{ lane }, { lane: twin, isOverlaid: true }] : [{ lane }];
  });
}
