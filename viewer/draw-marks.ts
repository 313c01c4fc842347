import { haloText, type View } from './draw-lanes';
import type { Track } from './lane-list';
import type { Lane } from './lanes';
import { colour } from './theme';

type Context = CanvasRenderingContext2D;

const DOT = 3;
/** The heights of the two rows of labels above the waveforms. */
const [UPPER, LOWER] = [-25, -9];

/** A length of time with a label. */
export interface Span {
  readonly fromPs: number;
  readonly toPs: number;
  readonly label: string;
}

export interface Edge {
  readonly lane: Lane;
  readonly timePs: number;
  readonly label?: string;
}

/** What is drawn over the waveforms to explain them. */
export interface Marks {
  /** Where data must not change. */
  readonly window?: Span;
  readonly slack?: Span;
  /** In each, an edge is the cause of the next. */
  readonly chains?: readonly (readonly Edge[])[];
}

/** The origin is at the top of the first track. */
export function drawChains(context: Context, { chains = [] }: Marks, tracks: readonly Track[], view: View): void {
  context.font = '600 11px system-ui, sans-serif';
  context.fillStyle = context.strokeStyle = colour('cause');
  context.lineWidth = 1.3;
  for (const chain of chains) {
    const points = chain.flatMap(({ lane, timePs, label }) => {
      const element = tracks.find(({ lines }) => lines.some((line) => line.lane === lane))?.element;
      return element ? { x: view.xOf(timePs), y: element.offsetTop + element.offsetHeight / 2, label } : [];
    });
    points.forEach(({ x, y }, index) => {
      if (index > 0) drawArrow(context, points[index - 1].x, points[index - 1].y, x, y);
      context.beginPath();
      context.arc(x, y, DOT, 0, 2 * Math.PI);
      context.fill();
    });
    for (const { x, y, label } of points) {
      if (!label || x < 0 || x > view.width) continue;
      const isAtEnd = x + context.measureText(label).width + 12 > view.width;
      context.textAlign = isAtEnd ? 'right' : 'left';
      haloText(context, label, x + (isAtEnd ? -8 : 8), y + 0.5);
    }
  }
}

function drawArrow(context: Context, fromX: number, fromY: number, toX: number, toY: number): void {
  const angle = Math.atan2(toY - fromY, toX - fromX);
  context.beginPath();
  context.moveTo(fromX, fromY);
  context.lineTo(toX, toY);
  context.stroke();
  context.save();
  context.translate(toX, toY);
  context.rotate(angle);
  context.fill(new Path2D(`M${-DOT} 0l-7 -3v6z`));
  context.restore();
}

/** What runs through all lanes. The origin is at the top of those in sight. */
export function drawTimes(context: Context, { window, slack }: Marks, markers: readonly number[], view: View): void {
  const { width, xOf } = view;
  const height = view.bottom - view.top;
  const label = (text: string, left: number, right: number, y: number): void => {
    const half = context.measureText(text).width / 2;
    const x = (Math.max(0, left) + Math.min(width, right)) / 2;
    if (right >= 0 && left <= width) haloText(context, text, Math.max(half, Math.min(width - half, x)), y);
  };
  context.font = '600 11px system-ui, sans-serif';
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  context.fillStyle = colour('bad');
  if (window) {
    const [left, right] = [xOf(window.fromPs), xOf(window.toPs)];
    context.globalAlpha = 0.16;
    context.fillRect(left, 0, right - left, height);
    context.globalAlpha = 1;
    for (const x of [left, right]) context.fillRect(x - 0.5, 0, 1, height);
    label(window.label, left, right, LOWER);
  }
  if (slack) {
    const [left, right] = [xOf(slack.fromPs), xOf(slack.toPs)];
    context.fillRect(left, UPPER + 7, right - left, 1);
    for (const x of [left, right]) context.fillRect(x - 0.5, UPPER + 4, 1, 7);
    label(slack.label, left, right, UPPER - 1);
  }
  context.fillStyle = colour('text');
  markers.forEach((timePs, index) => {
    context.fillRect(xOf(timePs) - 0.5, 0, 1, height);
    label('AB'[index], xOf(timePs), xOf(timePs), LOWER);
  });
}
