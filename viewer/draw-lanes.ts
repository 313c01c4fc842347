import { formatQuantity } from './format';
import { type Line, textOf, type Track } from './lane-list';
import { indexAt, type Piece } from './lanes';
import { colour } from './theme';

const MARGIN = 6;
const LOGIC_HEIGHT = 16;
const LETTER_WIDTH = 7;

type Context = CanvasRenderingContext2D;

/** The part of the waveforms that is in sight. All sizes are in CSS pixels. */
export interface View {
  readonly fromPs: number;
  readonly toPs: number;
  readonly width: number;
  /** From the top of the first track. */
  readonly top: number;
  readonly bottom: number;
  readonly xOf: (timePs: number) => number;
}

/** One lane's part of a view. */
interface Frame extends View {
  readonly high: number;
  readonly low: number;
}

export function drawLanes(context: Context, tracks: readonly Track[], view: View): void {
  context.font = '11px ui-monospace, monospace';
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  for (const { lines, element } of tracks) {
    const { offsetTop: top, offsetHeight: height } = element;
    if (top > view.bottom || top + height < view.top) continue;
    const { unit, pieces } = lines[0].lane;
    const margin = unit ? MARGIN : (height - LOGIC_HEIGHT) / 2;
    const frame = { ...view, high: top + margin, low: top + height - margin };
    context.fillStyle = colour('rule');
    context.fillRect(0, top + height - 1, view.width, 1);
    drawGaps(context, pieces, frame);
    if (unit) drawAnalogTrack(context, lines, unit, frame);
    else drawLogic(context, lines[0], frame);
  }
}

/** Stays legible on top of lines. */
export function haloText(context: Context, text: string, x: number, y: number): void {
  context.save();
  context.strokeStyle = colour('card');
  context.lineWidth = 3;
  context.lineJoin = 'round';
  context.strokeText(text, x, y);
  context.restore();
  context.fillText(text, x, y);
}

function drawGaps(context: Context, pieces: readonly Piece[], { xOf, width, high, low }: Frame): void {
  const edges = [0, ...pieces.flatMap(({ times, toPs }) => [xOf(times[0]), xOf(toPs)]), width];
  context.fillStyle = colour('faint');
  for (let at = 0; at < edges.length; at += 2) {
    const [left, right] = [Math.max(0, edges[at]), Math.min(width, edges[at + 1])];
    if (right - left < 1) continue;
    shade(context, left, right, high, low, 0.12);
    if (right - left > 80) context.fillText('not kept', Math.min((left + right) / 2, left + 60), (high + low) / 2);
  }
}

function shade(context: Context, left: number, right: number, high: number, low: number, alpha: number): void {
  context.globalAlpha = alpha;
  context.fillRect(left, high, right - left, low - high);
  context.globalAlpha = 1;
}

function drawLogic(context: Context, line: Line, { xOf, fromPs, toPs, width, high, low }: Frame): void {
  if (line.lane.unit !== undefined) return;
  const [usual, unknown, floating] = [line.colour, 'bad', 'warning'].map(colour);
  const middle = (high + low) / 2;
  for (const piece of line.lane.pieces.filter((each) => each.toPs >= fromPs)) {
    const { times, values } = piece;
    for (let at = Math.max(0, indexAt(piece, fromPs)); at < times.length && times[at] <= toPs; at++) {
      const left = Math.max(-2, xOf(times[at]));
      const right = Math.min(width + 2, xOf(times[at + 1] ?? piece.toPs));
      const value = values[at];
      const isUnknown = value.includes('x');
      context.fillStyle = isUnknown ? unknown : value.includes('z') ? floating : usual;
      if (at > 0) context.fillRect(left - 0.6, high, 1.2, low - high);
      if (right - left < 1) {
        // Of the changes within one pixel, only the last has anything more to show.
        at = Math.max(at, indexAt(piece, times[at] + (toPs - fromPs) / width) - 1);
        continue;
      }
      const isBand = isUnknown || (value.length > 1 && !/^z+$/.test(value));
      const levels = isBand ? [high, low] : [value === '1' ? high : value === '0' ? low : middle];
      for (const level of levels) context.fillRect(left, level - 0.75, right - left, 1.5);
      if (isBand || value === '1') shade(context, left, right, high, low, isUnknown ? 0.25 : 0.08);
      if (!isBand || right - left < 2 * LETTER_WIDTH) continue;
      const [text, room] = [textOf(line, value), Math.floor((right - left - 6) / LETTER_WIDTH)];
      if (text.length <= room || room > 4)
        context.fillText(text.length <= room ? text : `${text.slice(0, room - 1)}…`, (left + right) / 2, middle + 0.5);
    }
  }
}

/** All share one scale. A logic value goes from zero to its top. */
function drawAnalogTrack(context: Context, lines: readonly Line[], unit: string, frame: Frame): void {
  const { xOf, fromPs, toPs, high, low } = frame;
  const least = Math.min(...lines.map(({ lane }) => (lane.unit ? lane.least : 0)));
  const most = Math.max(...lines.map(({ lane }) => (lane.unit ? lane.most : 0)));
  if (!(most >= least)) return;
  const yOf = (value: number): number => (most > least ? low - ((value - least) / (most - least)) * (low - high) : low);
  context.lineWidth = 1.5;
  context.lineJoin = 'round';
  for (const line of lines.toReversed()) {
    const { lane } = line;
    if (lane.unit === undefined) {
      drawLogic(context, line, { ...frame, low: most > 0 ? yOf(0) : low });
      continue;
    }
    context.strokeStyle = colour(line.colour);
    for (const piece of lane.pieces) {
      const { times, values } = piece;
      context.beginPath();
      for (let at = Math.max(0, indexAt(piece, fromPs)); at < times.length && !(times[at - 1] > toPs); at++)
        context.lineTo(xOf(times[at]), yOf(values[at]));
      context.stroke();
    }
  }
  context.save();
  context.fillStyle = colour('muted');
  context.textAlign = 'left';
  context.font = '10px system-ui, sans-serif';
  const scale = Math.max(most, -least);
  if (most > least) haloText(context, formatQuantity(most, unit, 3, scale), 3, high + 8);
  haloText(context, formatQuantity(least, unit, 3, scale), 3, low - 8);
  context.restore();
}
