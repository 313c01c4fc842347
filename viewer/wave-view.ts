const { html } = require('./dom');
const { drawLanes, heightOf } = require('./draw-lanes');
const { formatTime, formatValue } = require('./format');
const { nearestChange, valueAt } = require('./lanes');

const TOP = 20;
const AXIS_HEIGHT = 30;
const SNAP_PIXELS = 8;
const HELP = 'Drag to zoom, Shift-drag to pan, Ctrl-wheel to zoom, click two edges to measure.';

/** Lanes on one time axis, which can be zoomed, panned and measured. uPlot keeps the axis, cursor and selection. */
class WaveView {
  lanes = [];
  markers = [];

  constructor(endPs, psPerTick) {
    this.endPs = Math.max(endPs, psPerTick);
    this.psPerTick = psPerTick;
    this.names = html('div', { class: 'names' });
    this.holder = html('div', { class: 'plot' });
    this.readout = html('output', {}, HELP);
    const button = (label, title, click) => html('button', { title, 'aria-label': title, click }, label);
    this.buttons = html(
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
      html('div', { class: 'toolbar' }, this.buttons, this.readout),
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

  get spanPs() {
    return this.range[1] - this.range[0];
  }

  /** `shade` is a window to mark, with `fromPs`, `toPs` and `label`. Without a range, the view stays where it is. */
  show(lanes, range, shade) {
    Object.assign(this, { lanes, shade, home: range ?? this.home, markers: [] });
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

  options() {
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
              const room = Math.min(timePs - plot.scales.x.min, plot.scales.x.max - timePs);
              return room < (plot.scales.x.max - plot.scales.x.min) / 40 ? '' : formatTime(timePs, splits.at(-1));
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

  listen(over) {
    let downX;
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

  select(plot) {
    const { left, width } = plot.select;
    if (width > 0) this.setRange(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
    plot.setSelect({ width: 0, height: 0 }, false);
  }

  resize() {
    const height = this.lanes.reduce((sum, lane) => sum + heightOf(lane), TOP + AXIS_HEIGHT);
    if (this.holder.clientWidth > 0) this.plot.setSize({ width: this.holder.clientWidth, height });
  }

  zoom(factor, aboutPs = this.range[0] + this.spanPs / 2) {
    this.setRange(...this.range.map((timePs) => aboutPs + (timePs - aboutPs) * factor));
  }

  pan(byPs) {
    this.setRange(...this.range.map((timePs) => timePs + byPs));
  }

  setRange(fromPs, toPs) {
    const span = Math.min(this.endPs, Math.max(toPs - fromPs, 10 * this.psPerTick));
    const min = Math.max(0, Math.min(fromPs, this.endPs - span));
    this.range = [min, min + span];
    this.plot.setScale('x', { min, max: min + span });
  }

  /** The time under the pointer, or that of a change close to it in its lane. */
  timeAt(left, top) {
    const timePs = this.plot.posToVal(left, 'x');
    const lane = this.lanes.find((each) => (top -= heightOf(each)) < 0);
    const near = lane && nearestChange(lane, timePs, (SNAP_PIXELS * this.spanPs) / this.plot.over.clientWidth);
    return near ?? Math.round(timePs / this.psPerTick) * this.psPerTick;
  }

  read() {
    const { left, top } = this.plot.cursor;
    const cursorPs = left >= 0 ? this.timeAt(left, top) : undefined;
    const [a, b = cursorPs] = this.markers;
    const atPs = cursorPs ?? this.markers.at(-1);
    this.lanes.forEach((lane, index) => (this.cells[index].textContent = formatValue(valueAt(lane, atPs))));
    const parts = [
      a !== undefined && `A ${formatTime(a)}`,
      b !== undefined && `${this.markers.length === 2 ? 'B' : 'Cursor'} ${formatTime(b)}`,
      a !== undefined && b !== undefined && `Δ ${formatTime(Math.round((b - a) * 1000) / 1000)}`,
    ];
    this.readout.textContent = parts.filter(Boolean).join('   ') || HELP;
  }

  draw({ ctx: context, bbox }) {
    const ratio = uPlot.pxRatio;
    const [width, height] = [bbox.width / ratio, bbox.height / ratio];
    const [fromPs, toPs] = this.range;
    const xOf = (timePs) => Math.max(-1000, Math.min(width + 1000, ((timePs - fromPs) / this.spanPs) * width));
    const label = (text, x, colour) => {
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

module.exports = { WaveView };
