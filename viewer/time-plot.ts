import type Plot from 'uplot';
import { html } from './dom';
import { formatTime } from './format';
import type { TimeRange } from './lanes';
import { colour } from './theme';

/** The room for labels above the lanes, and for the axis below. The style sheet has the same. */
const [TOP, AXIS_HEIGHT] = [34, 28];
const LEAST_TICKS = 10;
const DRAG_PIXELS = 4;

export interface PlotListener {
  /** The origin is at the top left of the lanes, and sizes are in CSS pixels. */
  draw(context: CanvasRenderingContext2D, width: number, height: number): void;
  hover(): void;
  click(left: number, top: number): void;
  /** The user has zoomed or panned. */
  move(): void;
}

/** A time axis that can be zoomed and panned. uPlot keeps the axis, the cursor and the selection. */
export class TimePlot {
  readonly element = html('div', { class: 'plot' });
  range: TimeRange;
  private readonly plot: Plot;

  constructor(
    private readonly endPs: number,
    private readonly psPerTick: number,
    private readonly listener: PlotListener,
  ) {
    this.range = [0, endPs];
    this.plot = new uPlot(this.options(), [this.range, [null, null]], this.element);
    this.listen(this.plot.over);
    addEventListener('theme', () => this.redraw());
  }

  get spanPs(): number {
    return this.range[1] - this.range[0];
  }

  get psPerPixel(): number {
    return this.spanPs / this.plot.over.clientWidth;
  }

  get pointer(): [left: number, top: number] | undefined {
    const { left = -1, top = 0 } = this.plot.cursor;
    return left >= 0 ? [left, top] : undefined;
  }

  redraw(): void {
    this.plot.redraw(false);
  }

  resize(height: number): void {
    if (this.element.clientWidth > 0) this.plot.setSize({ width: this.element.clientWidth, height });
  }

  setRange([fromPs, toPs]: TimeRange): void {
    const span = Math.min(this.endPs, Math.max(toPs - Math.max(0, fromPs), LEAST_TICKS * this.psPerTick));
    const min = Math.max(0, Math.min(fromPs, this.endPs - span));
    this.range = [min, min + span];
    this.plot.setScale('x', { min, max: min + span });
  }

  moveTo(range: TimeRange): void {
    this.setRange(range);
    this.listener.move();
  }

  zoom(factor: number, aboutPs = this.range[0] + this.spanPs / 2): void {
    const fromPs = Math.max(0, aboutPs + (this.range[0] - aboutPs) * factor);
    this.moveTo([fromPs, fromPs + this.spanPs * factor]);
  }

  pan(byPs: number): void {
    const fromPs = Math.max(0, this.range[0] + byPs);
    this.moveTo([fromPs, fromPs + this.spanPs]);
  }

  private options(): Plot.Options {
    return {
      width: 600,
      height: 100,
      padding: [TOP, 0, 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        points: { show: false },
        drag: { setScale: false, dist: DRAG_PIXELS },
        bind: { dblclick: () => null },
      },
      scales: { x: { time: false }, y: { range: [0, 1] } },
      series: [{}, {}],
      axes: [
        {
          size: AXIS_HEIGHT,
          space: 100,
          stroke: () => colour('muted'),
          font: '12px system-ui, sans-serif',
          grid: { stroke: () => colour('grid'), width: 1 },
          ticks: { stroke: () => colour('border'), width: 1, size: 5 },
          values: (plot, splits) =>
            splits.map((timePs) => {
              const { min = 0, max = 0 } = plot.scales.x;
              const text = formatTime(timePs, splits.at(-1));
              const room = (Math.min(timePs - min, max - timePs) / (max - min)) * plot.width;
              return room < 3.5 * text.length ? '' : text;
            }),
        },
        { show: false },
      ],
      hooks: {
        draw: [(plot) => this.draw(plot)],
        setCursor: [() => this.plot && this.listener.hover()],
        setSelect: [(plot) => this.select(plot)],
      },
    };
  }

  private listen(over: HTMLElement): void {
    let downX = NaN;
    over.addEventListener('pointerdown', (event) => {
      downX = event.clientX;
      if (!event.shiftKey && event.pointerType !== 'touch') return;
      // That keeps the mouse events from uPlot, which would select.
      event.preventDefault();
      over.setPointerCapture(event.pointerId);
    });
    over.addEventListener('pointermove', (event) => {
      if (over.hasPointerCapture(event.pointerId)) this.pan(-event.movementX * this.psPerPixel);
    });
    over.addEventListener('pointerup', (event) => {
      const isClick = event.button === 0 && !event.shiftKey && Math.abs(event.clientX - downX) < DRAG_PIXELS;
      if (isClick) this.listener.click(event.offsetX, event.offsetY);
    });
    over.addEventListener('wheel', (event) => {
      const isZoom = event.ctrlKey || event.metaKey;
      if (!isZoom && Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
      event.preventDefault();
      if (isZoom) this.zoom(event.deltaY > 0 ? 1.25 : 0.8, this.plot.posToVal(event.offsetX, 'x'));
      else this.pan(event.deltaX * this.psPerPixel);
    });
  }

  private select(plot: Plot): void {
    const { left, width } = plot.select;
    if (width > 0) this.moveTo([plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')]);
    plot.setSelect({ ...plot.select, width: 0, height: 0 }, false);
  }

  private draw({ ctx: context, bbox }: Plot): void {
    const ratio = uPlot.pxRatio;
    context.save();
    context.translate(bbox.left, bbox.top);
    context.scale(ratio, ratio);
    this.listener.draw(context, bbox.width / ratio, bbox.height / ratio);
    context.restore();
  }
}
