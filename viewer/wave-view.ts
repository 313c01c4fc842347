import { button, html, oneStop, select } from './dom';
import { drawLanes, type View } from './draw-lanes';
import { drawChains, drawTimes, type Marks } from './draw-marks';
import { formatTime, parseTime } from './format';
import { type Entry, isBus, LaneList } from './lane-list';
import { changeBeside, nearestChange, type TimeRange } from './lanes';
import { recallNumbers, remember } from './link';
import { type Radix, RADIXES, usualRadix } from './radix';
import { TimePlot } from './time-plot';

const SNAP_PIXELS = 8;
const HELP =
  'Drag to zoom, Shift-drag to pan, click to place a marker. Keys: ↑ ↓ choose a lane, ← → step through its changes, + − zoom, Enter opens a bus.';

/** The times of a run. */
export interface Timeline {
  readonly endPs: number;
  readonly toPs: (tick: number) => number;
}

/** Lanes on one time axis, with two markers. The address keeps its range and markers under `id`. */
export class WaveView {
  readonly element: HTMLElement;
  readonly lanes = new LaneList({ select: () => this.showSelection(), edit: () => this.edited() });
  private readonly plot: TimePlot;
  private readonly scroller: HTMLElement;
  private readonly fields = ['A', 'B'].map((label, marker) =>
    this.timeField(`Marker ${label}`, (timePs) => this.place(marker, timePs)),
  );
  private readonly distance = html('output', { 'aria-label': 'Distance' });
  private readonly cursorTime = html('span', { class: 'note cursor' });
  private readonly radix = select('Radix', Object.entries(RADIXES), undefined, () =>
    this.lanes.edit((entry) => (entry.radix = this.radix.value as Radix)),
  );
  private readonly overlay = button('Overlay', 'Draw this lane on a voltage or current, or apart again', () =>
    this.lanes.toggleOverlay(),
  );
  private markers: number[] = [];
  /** The marker that was placed last, at which the values are read. */
  private active = 0;
  private marks: Marks = {};
  private home?: TimeRange;

  constructor(
    private readonly id: string,
    private readonly timeline: Timeline,
    private readonly onEdit?: () => void,
  ) {
    const plot = (this.plot = new TimePlot(Math.max(timeline.endPs, timeline.toPs(1)), timeline.toPs(1), {
      draw: (context, width, height) => this.draw(context, width, height),
      hover: () => this.read(),
      click: (left, top) => this.click(left, top),
      move: () => this.save(),
    }));
    this.scroller = html(
      'div',
      {
        class: 'lanes',
        role: 'listbox',
        'aria-label': 'Waveforms',
        tabindex: 0,
        keydown: (event: KeyboardEvent) => this.press(event),
        scroll: () => plot.redraw(),
      },
      html('div', { class: 'gutter' }, this.lanes.element),
      plot.element,
    );
    this.element = html(
      'div',
      { class: 'waves' },
      this.toolbar(),
      this.scroller,
      html('p', { class: 'note help' }, HELP),
    );
    const observer = new ResizeObserver(() => plot.resize(this.scroller.clientHeight));
    for (const watched of [this.scroller, this.lanes.element]) observer.observe(watched);
  }

  /** The first time, the range and the markers are those of the link, if it has any. */
  show(entries: Entry[], range: TimeRange, marks: Marks = {}): void {
    const isFirst = !this.home;
    const [fromPs, toPs] = isFirst ? recallNumbers(`${this.id}.range`) : [];
    this.home = range;
    this.marks = marks;
    this.markers = isFirst ? recallNumbers(`${this.id}.markers`).slice(0, 2) : [];
    this.active = Math.max(0, this.markers.length - 1);
    if (!isFirst) for (const key of ['range', 'markers']) remember(`${this.id}.${key}`, undefined);
    this.lanes.show(entries);
    this.scroller.scrollTop = 0;
    this.plot.setRange(toPs > fromPs ? [fromPs, toPs] : range);
    this.showMarkers();
  }

  /** Keeps the range and the markers. */
  setEntries(entries: Entry[]): void {
    this.lanes.show(entries);
    this.edited();
  }

  moveTo(range: TimeRange): void {
    this.plot.moveTo(range);
  }

  goTo(timePs: number): void {
    this.plot.pan(timePs - this.plot.range[0] - this.plot.spanPs / 2);
    this.place(0, timePs);
  }

  /** Scrolls the lanes, and not the page. */
  revealSelected(): void {
    const { scroller, lanes } = this;
    if (!lanes.selected) return;
    const { offsetTop, offsetHeight } = lanes.selected.element;
    const heightInSight = scroller.clientHeight - (scroller.scrollHeight - lanes.element.offsetHeight);
    scroller.scrollTop = Math.min(offsetTop, Math.max(scroller.scrollTop, offsetTop + offsetHeight - heightInSight));
  }

  private toolbar(): HTMLElement {
    const { plot, lanes } = this;
    const group = (label: string, ...buttons: HTMLElement[]): HTMLElement =>
      oneStop(html('span', { class: 'buttons', role: 'toolbar', 'aria-label': label }, buttons));
    return html(
      'div',
      { class: 'toolbar' },
      group(
        'View',
        button('←', 'Earlier', () => plot.pan(-plot.spanPs / 3)),
        button('→', 'Later', () => plot.pan(plot.spanPs / 3)),
        button('+', 'Zoom in', () => this.zoom(1 / 2)),
        button('−', 'Zoom out', () => this.zoom(2)),
        button('Reset', 'Back to the first view', () => plot.moveTo(this.home!)),
        this.overlay,
        ...(this.onEdit
          ? [
              button('↑', 'Move this lane up (Alt ↑)', () => lanes.moveBy(-1)),
              button('↓', 'Move this lane down (Alt ↓)', () => lanes.moveBy(1)),
              button('✕', 'Remove this lane (Delete)', () => lanes.remove()),
            ]
          : []),
      ),
      this.radix,
      this.timeField('Go to time', (timePs) => timePs !== undefined && this.goTo(timePs)),
      html(
        'span',
        { class: 'markers' },
        this.fields.map((field, marker) => html('label', {}, 'AB'[marker], field)),
        this.distance,
      ),
      this.cursorTime,
    );
  }

  /** An empty field gives no time. */
  private timeField(label: string, take: (timePs: number | undefined) => unknown): HTMLInputElement {
    const enter = (): void => {
      const { endPs } = this.timeline;
      const typedPs = parseTime(field.value, this.plot.range[1]);
      const timePs = typedPs === undefined ? undefined : this.toWholeTicks(typedPs);
      const isValid = field.value.trim() === '' || (timePs !== undefined && timePs <= endPs);
      field.setCustomValidity(
        isValid ? '' : `Type a time from 0 to ${formatTime(endPs)}, with a unit such as ps or ns.`,
      );
      if (field.reportValidity()) take(timePs);
    };
    const field: HTMLInputElement = html('input', {
      class: 'time',
      'aria-label': label,
      placeholder: label.startsWith('Marker') ? undefined : label,
      input: () => field.setCustomValidity(''),
      change: enter,
      keydown: ({ key }: KeyboardEvent) => key === 'Enter' && enter(),
    });
    return field;
  }

  private toWholeTicks(timePs: number): number {
    const { toPs } = this.timeline;
    return toPs(Math.round(timePs / toPs(1)));
  }

  /** About the last marker, if it is in sight. */
  private zoom(factor: number): void {
    const [timePs, [fromPs, toPs]] = [this.markers[this.active], this.plot.range];
    this.plot.zoom(factor, timePs >= fromPs && timePs <= toPs ? timePs : undefined);
  }

  private place(marker: number, timePs: number | undefined): void {
    if (timePs === undefined) this.markers.splice(marker, 1);
    else this.markers[Math.min(marker, this.markers.length)] = timePs;
    this.active = Math.max(0, Math.min(marker, this.markers.length - 1));
    this.showMarkers();
    this.save();
  }

  /** Once both markers are there, a click moves the nearer. */
  private click(left: number, top: number): void {
    const timePs = this.timeAt(left, top);
    const [a, b] = this.markers.map((marker) => Math.abs(marker - timePs));
    this.place(b === undefined ? this.markers.length : Number(b < a), timePs);
    this.scroller.focus({ preventScroll: true });
  }

  private press(event: KeyboardEvent): void {
    const { lanes, plot } = this;
    const vertical = (step: number): void => {
      if (event.altKey) lanes.moveBy(step);
      else lanes.select(lanes.lines[lanes.lines.indexOf(lanes.selected!) + step] ?? lanes.selected);
      this.revealSelected();
    };
    const horizontal = (step: 1 | -1): void => (event.shiftKey ? plot.pan((step * plot.spanPs) / 3) : this.step(step));
    const action = {
      ArrowUp: () => vertical(-1),
      ArrowDown: () => vertical(1),
      ArrowLeft: () => horizontal(-1),
      ArrowRight: () => horizontal(1),
      '+': () => this.zoom(1 / 2),
      '=': () => this.zoom(1 / 2),
      '-': () => this.zoom(2),
      Enter: () => lanes.toggleBits(),
      Delete: () => lanes.remove(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  }

  /** Moves the last marker to the selected lane's next change. */
  private step(direction: 1 | -1): void {
    const { plot, lanes } = this;
    const fromPs = this.markers[this.active] ?? plot.range[direction > 0 ? 0 : 1];
    const timePs = lanes.selected && changeBeside(lanes.selected.lane, fromPs, direction);
    if (timePs === undefined) return;
    if (timePs < plot.range[0] || timePs > plot.range[1]) plot.pan(timePs - plot.range[0] - plot.spanPs / 2);
    this.place(this.active, timePs);
  }

  private save(): void {
    remember(
      `${this.id}.range`,
      this.plot.range.map((timePs) => Number(timePs.toFixed(3))),
    );
    remember(`${this.id}.markers`, this.markers);
    remember('at', this.id);
  }

  private edited(): void {
    this.read();
    this.plot.redraw();
    this.onEdit?.();
  }

  private showSelection(): void {
    const { selected, overlayHost, entries } = this.lanes;
    const bus = selected && isBus(selected.entry.lane) ? selected.entry.lane : undefined;
    this.radix.hidden = !entries.some(({ lane }) => isBus(lane));
    this.radix.disabled = !bus;
    if (bus) this.radix.value = selected!.entry.radix ?? usualRadix(bus.bitNames!.length);
    this.overlay.ariaPressed = String(selected?.entry.isOverlaid === true);
    this.overlay.ariaDisabled = String(!overlayHost && !selected?.entry.isOverlaid);
    this.scroller.setAttribute('aria-activedescendant', selected?.element.id ?? '');
  }

  private showMarkers(): void {
    const { markers } = this;
    this.fields.forEach((field, marker) => (field.value = marker in markers ? formatTime(markers[marker]) : ''));
    this.distance.textContent = markers.length === 2 ? `Δ ${formatTime(markers[1] - markers[0])}` : '';
    this.read();
    this.plot.redraw();
  }

  /** The time under the pointer, or that of a change close to it in its lane. */
  private timeAt(left: number, top: number): number {
    const { range, psPerPixel } = this.plot;
    const timePs = range[0] + left * psPerPixel;
    const y = top + this.scroller.scrollTop;
    const track = this.lanes.tracks.find(({ element }) => element.offsetTop + element.offsetHeight > y);
    const logic = track?.lines.find(({ lane }) => !lane.unit);
    return (logic && nearestChange(logic.lane, timePs, SNAP_PIXELS * psPerPixel)) ?? this.toWholeTicks(timePs);
  }

  private read(): void {
    const { pointer } = this.plot;
    const cursorPs = pointer && this.timeAt(...pointer);
    this.lanes.showValues(cursorPs ?? this.markers[this.active]);
    this.cursorTime.textContent = cursorPs === undefined ? '' : formatTime(cursorPs);
  }

  private draw(context: CanvasRenderingContext2D, width: number, height: number): void {
    const [fromPs, toPs] = this.plot.range;
    const { scrollTop: top } = this.scroller;
    const { tracks } = this.lanes;
    const xOf = (timePs: number): number =>
      Math.max(-1e6, Math.min(1e6, ((timePs - fromPs) / (toPs - fromPs)) * width));
    const view: View = { fromPs, toPs, width, top, bottom: top + height, xOf };
    drawTimes(context, this.marks, this.markers, view);
    context.beginPath();
    context.rect(0, 0, width, height);
    context.clip();
    context.translate(0, -top);
    drawLanes(context, tracks, view);
    drawChains(context, this.marks, tracks, view);
  }
}
