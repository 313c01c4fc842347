import { indexAt, type Lane, type LogicLane, type Piece, type VoltageLane } from './lanes';

const COLOURS = { logic: '#1d4ed8', voltage: '#b45309', shadow: '#0f766e', unknown: '#dc2626', rule: '#e5e7eb' };
const MARGIN = 7;
const LETTER_WIDTH = 7;

type Context = CanvasRenderingContext2D;

interface View {
  readonly fromPs: number;
  readonly toPs: number;
  readonly width: number;
}

/** One lane's part of a view. */
interface Frame extends View {
  readonly xOf: (timePs: number) => number;
  readonly high: number;
  readonly low: number;
}

export function heightOf({ kind }: Lane): number {
  return kind === 'voltage' ? 72 : 32;
}

/** All sizes are in CSS pixels from the corner of the plot. */
export function drawLanes(context: Context, lanes: readonly Lane[], view: View): void {
  const xOf = (timePs: number): number =>
    Math.max(-1e6, Math.min(1e6, ((timePs - view.fromPs) / (view.toPs - view.fromPs)) * view.width));
  let top = 0;
  context.font = '11px ui-monospace, monospace';
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  for (const lane of lanes) {
    const height = heightOf(lane);
    const frame = { ...view, xOf, high: top + MARGIN, low: top + height - MARGIN };
    context.fillStyle = COLOURS.rule;
    context.fillRect(0, top + height - 1, view.width, 1);
    context.lineWidth = 1.5;
    let knownTo = 0;
    for (const [index, piece] of lane.pieces.entries()) {
      if (piece.toPs < view.fromPs || piece.times[0] > view.toPs) continue;
      drawGap(context, knownTo, xOf(piece.times[0]), frame);
      if (lane.kind === 'voltage') drawVoltage(context, lane, lane.pieces[index], frame);
      else drawLogic(context, lane, lane.pieces[index], frame);
      knownTo = xOf(piece.toPs);
    }
    drawGap(context, knownTo, view.width, frame);
    top += height;
  }
}

function drawGap(context: Context, left: number, right: number, { high, low }: Frame): void {
  if (right - left < 1) return;
  context.fillStyle = '#9ca3af22';
  context.fillRect(left, high, right - left, low - high);
  context.fillStyle = '#9ca3af';
  if (right - left > 80) context.fillText('not kept', (left + right) / 2, (high + low) / 2);
}

function drawLogic(
  context: Context,
  lane: LogicLane,
  piece: Piece<string>,
  { xOf, fromPs, toPs, width, high, low }: Frame,
): void {
  const { times, values } = piece;
  const colour = lane.side === 'shadow' ? COLOURS.shadow : COLOURS.logic;
  const middle = (high + low) / 2;
  for (let at = Math.max(0, indexAt(piece, fromPs)); at < times.length && times[at] <= toPs; at++) {
    const left = Math.max(-2, xOf(times[at]));
    const right = Math.min(width + 2, xOf(times[at + 1] ?? piece.toPs));
    const value = values[at];
    const isUnknown = value.includes('x');
    context.strokeStyle = context.fillStyle = isUnknown ? COLOURS.unknown : colour;
    if (at > 0) context.fillRect(left - 0.6, high, 1.2, low - high);
    if (right - left < 1) {
      // Of the changes within one pixel, only the last has anything more to show.
      at = Math.max(at, indexAt(piece, times[at] + (toPs - fromPs) / width) - 1);
      continue;
    }
    const isBand = isUnknown || (lane.kind === 'bus' && !/^z+$/.test(value));
    const levels = isBand ? [high, low] : [value === '1' ? high : value === '0' ? low : middle];
    for (const level of levels) context.fillRect(left, level - 0.75, right - left, 1.5);
    if (lane.kind === 'bus' && right - left > LETTER_WIDTH * value.length + 6)
      context.fillText(value, (left + right) / 2, middle + 0.5);
    if (!isBand && value !== '1') continue;
    context.globalAlpha = isUnknown ? 0.2 : 0.07;
    context.fillRect(left, high, right - left, low - high);
    context.globalAlpha = 1;
  }
}

function drawVoltage(
  context: Context,
  lane: VoltageLane,
  piece: Piece<number>,
  { xOf, fromPs, toPs, high, low }: Frame,
): void {
  const { times, values } = piece;
  const [least, most] = (lane.range ??= rangeOf(lane));
  context.strokeStyle = COLOURS.voltage;
  context.lineJoin = 'round';
  context.beginPath();
  for (let at = Math.max(0, indexAt(piece, fromPs)); at < times.length && !(times[at - 1] > toPs); at++)
    context.lineTo(xOf(times[at]), low - ((values[at] - least) / (most - least || 1)) * (low - high));
  context.stroke();
  context.save();
  context.fillStyle = '#6b7280';
  context.textAlign = 'left';
  context.font = '10px system-ui, sans-serif';
  context.fillText(`${Number(most.toFixed(2))} V`, 3, high + 7);
  context.fillText(`${Number(least.toFixed(2))} V`, 3, low - 7);
  context.restore();
}

function rangeOf({ pieces }: VoltageLane): [number, number] {
  const all = pieces.flatMap(({ values }) => values);
  return [all.reduce((one, other) => Math.min(one, other)), all.reduce((one, other) => Math.max(one, other))];
}
