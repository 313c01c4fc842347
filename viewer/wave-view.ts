import type Plot from 'uplot';
import { html } from './dom';
import { drawLanes, heightOf } from './draw-lanes';
import { formatTime, formatValue } from './format';
import { type Lane, nearestChange, type TimeRange, valueAt } from './lanes';

const TOP = 20;
const AXIS_HEIGHT = 30;
const SNAP_PIXELS = 8;
const HELP = 'Drag to zoom, Shift-drag to pan, Ctrl-wheel to zoom, click two edges to measure.';

/** A window of time to mark. */
export interface Shade {
  readonly fromPs: number;
  readonly toPs: number;
  readonly label: string;
}

/** Lanes on one time axis, which can be zoomed, panned and measured. uPlot keeps the axis, cursor and selection. */
export class WaveView {
  readonly element: HTMLElement;
  private readonly endPs: number;
  private readonly names = html('div', { class: 'names' });
  private readonly holder = html('div', { class: 'plot' });
  private readonly readout = html('output', {}, HELP);
  private readonly plot: Plot;
  private lanes: readonly Lane[] = [];
  /** The value of each lane under the cursor. */
  private cells: HTMLElement[] = [];
  private markers: number[] = [];
  private shade?: Shade;
  /** Both are set by the first `show`. */
  private range!: TimeRange;
  private home?: TimeRange;

  constructor(
    endPs: number,
    private readonly psPerTick: number,
  ) {
    this.endPs = Math.max(endPs, psPerTick);
    const button = (label: string, title: string, click: () => void): HTMLElement =>
      html('button', { title, 'aria-label': title, click }, label);
    const buttons = html(
      'span',
      { class: 'buttons' },
      button('←', 'Earlier', () => this.pan(-this.spanPs / 3)),
      button('→', 'Later', () => this.pan(this.spanPs / 3)),
      button('+', 'Zoom in', () => this.zoom(1 / 2)),
      button('−', 'Zoom out', () => this.zoom(2)),
      button('Reset', 'Reset', () => this.show(this.lanes, this.home, this.shade)),
    );
    this.element = html(
      'div',
      { class: 'waves' },
      html('div', { class: 'toolbar' }, buttons, this.readout),
      html('div', { class: 'lanes' }, this.names, this.holder),
    );
    this.plot = new uPlot(
      this.options(),
      [
        [0, this.endPs],
        [null, null],
      ],
      this.holder,
    );
    this.listen(this.plot.over);
    new ResizeObserver(() => this.resize()).observe(this.holder);
  }

  private get spanPs(): number {
    return this.range[1] - this.range[0];
  }

  /** Without a range, the view stays where it is. */
  show(lanes: readonly Lane[], range?: TimeRange, shade?: Shade): void {
    this.lanes = lanes;
    this.shade = shade;
    this.home = range ?? this.home;
    this.markers = [];
    this.cells = lanes.map(() => html('span', { class: 'value' }));
    this.names.replaceChildren(
      ...lanes.map((lane, index) =>
        html(
          'div',
          { style: `height: ${heightOf(lane)}px`, title: lane.name },
          html('span', { class: 'name' }, lane.name),
          lane.side && html('small', {}, lane.side),
          this.cells[index],
        ),
      ),
    );
    this.readout.textContent = HELP;
    this.setRange(...(range ?? this.range));
    this.resize();
  }

  private options(): Plot.Options {
    return {
      width: 600,
      height: 100,
      padding: [TOP, 0, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: 4 }, bind: { dblclick: () => null } },
      scales: { x: { time: false }, y: { range: [0, 1] } },
      series: [{}, {}],
      axes: [
        {
          size: AXIS_HEIGHT,
          space: 110,
          stroke: '#4b5563',
          font: '12px system-ui, sans-serif',
          grid: { stroke: '#f0f1f4', width: 1 },
          ticks: { stroke: '#d1d5db', width: 1, size: 5 },
          values: (plot, splits) =>
            splits.map((timePs) => {
              const { min = 0, max = 0 } = plot.scales.x;
              const room = Math.min(timePs - min, max - timePs);
              return room < (max - min) / 40 ? '' : formatTime(timePs, splits.at(-1));
            }),
        },
        { show: false },
      ],
      hooks: {
        draw: [(plot) => this.range && this.draw(plot)],
        setCursor: [() => this.range && this.read()],
        setSelect: [(plot) => this.select(plot)],
      },
    };
  }

  private listen(over: HTMLElement): void {
    let downX = NaN;
    over.addEventListener('pointerdown', (event) => {
      downX = event.clientX;
      if (!event.shiftKey) return;
      // That keeps the mouse events from uPlot, which would select.
      event.preventDefault();
      over.setPointerCapture(event.pointerId);
    });
    over.addEventListener('pointermove', (event) => {
      if (over.hasPointerCapture(event.pointerId)) this.pan((-event.movementX * this.spanPs) / over.clientWidth);
    });
    over.addEventListener('pointerup', (event) => {
      if (event.shiftKey || Math.abs(event.clientX - downX) >= 4) return;
      this.markers = [...(this.markers.length === 2 ? [] : this.markers), this.timeAt(event.offsetX, event.offsetY)];
      this.plot.redraw(false);
      this.read();
    });
    over.addEventListener('wheel', (event) => {
      const isZoom = event.ctrlKey || event.metaKey;
      if (!isZoom && Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
      event.preventDefault();
      if (isZoom) this.zoom(event.deltaY > 0 ? 1.25 : 0.8, this.plot.posToVal(event.offsetX, 'x'));
      else this.pan((event.deltaX * this.spanPs) / over.clientWidth);
    });
  }

  private select(plot: Plot): void {
    const { left, width } = plot.select;
    if (width > 0) this.setRange(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
    plot.setSelect({ ...plot.select, width: 0, height: 0 }, false);
  }

  private resize(): void {
    const height = this.lanes.reduce((sum, lane) => sum + heightOf(lane), TOP + AXIS_HEIGHT);
    if (this.holder.clientWidth > 0) this.plot.setSize({ width: this.holder.clientWidth, height });
  }

  private zoom(factor: number, aboutPs = this.range[0] + this.spanPs / 2): void {
    const [fromPs, toPs] = this.range.map((timePs) => aboutPs + (timePs - aboutPs) * factor);
    this.setRange(fromPs, toPs);
  }

  private pan(byPs: number): void {
    this.setRange(this.range[0] + byPs, this.range[1] + byPs);
  }

  private setRange(fromPs: number, toPs: number): void {
    const span = Math.min(this.endPs, Math.max(toPs - fromPs, 10 * this.psPerTick));
    const min = Math.max(0, Math.min(fromPs, this.endPs - span));
    this.range = [min, min + span];
    this.plot.setScale('x', { min, max: min + span });
  }

  /** The time under the pointer, or that of a change close to it in its lane. */
  private timeAt(left: number, top: number): number {
    const timePs = this.plot.posToVal(left, 'x');
    const lane = this.lanes.find((each) => (top -= heightOf(each)) < 0);
    const near = lane && nearestChange(lane, timePs, (SNAP_PIXELS * this.spanPs) / this.plot.over.clientWidth);
    return near ?? Math.round(timePs / this.psPerTick) * this.psPerTick;
  }

  private read(): void {
    const { left = -1, top = 0 } = this.plot.cursor;
    const cursorPs = left >= 0 ? this.timeAt(left, top) : undefined;
    const [a, b] = [this.markers.at(0), this.markers.at(1) ?? cursorPs];
    const atPs = cursorPs ?? this.markers.at(-1);
    this.lanes.forEach(
      (lane, index) => (this.cells[index].textContent = atPs === undefined ? '' : formatValue(valueAt(lane, atPs))),
    );
    const parts = [
      a !== undefined && `A ${formatTime(a)}`,
      b !== undefined && `${this.markers.length === 2 ? 'B' : 'Cursor'} ${formatTime(b)}`,
      a !== undefined && b !== undefined && `Δ ${formatTime(Math.round((b - a) * 1000) / 1000)}`,
    ];
    this.readout.textContent = parts.filter(Boolean).join('   ') || HELP;
  }

  private draw({ ctx: context, bbox }: Plot): void {
    const ratio = uPlot.pxRatio;
    const [width, height] = [bbox.width / ratio, bbox.height / ratio];
    const [fromPs, toPs] = this.range;
    const xOf = (timePs: number): number =>
      Math.max(-1000, Math.min(width + 1000, ((timePs - fromPs) / this.spanPs) * width));
    const label = (text: string, x: number, colour: string): void => {
      const half = context.measureText(text).width / 2;
      context.fillStyle = colour;
      context.fillText(text, Math.max(half, Math.min(width - half, x)), -TOP / 2);
    };
    context.save();
    context.translate(bbox.left, bbox.top);
    context.scale(ratio, ratio);
    drawLanes(context, this.lanes, { fromPs, toPs, width });
    context.font = '600 11px system-ui, sans-serif';
    const { shade } = this;
    if (shade && shade.toPs >= fromPs && shade.fromPs <= toPs) {
      const [left, right] = [xOf(shade.fromPs), xOf(shade.toPs)];
      context.fillStyle = '#ef44442e';
      context.fillRect(left, 0, right - left, height);
      label(shade.label, (left + right) / 2, '#b91c1c');
      for (const x of [left, right]) context.fillRect(x - 0.5, 0, 1, height);
    }
    this.markers.forEach((timePs, index) => {
      if (timePs < fromPs || timePs > toPs) return;
      label('AB'[index], xOf(timePs), '#111827');
      context.fillRect(xOf(timePs) - 0.5, 0, 1, height);
    });
    context.restore();
  }
}
