import type { DiagramNode, PageData } from '../backplane/results/page/data';
import { html, note, section, svg } from './dom';
import { explainTerms } from './terms';

type Level = keyof typeof LEGEND;

const LEVELS: Readonly<Record<string, Level>> = {
  model: 'model',
  gate: 'gate',
  switch: 'switch',
  icarus: 'hdl',
  verilator: 'hdl',
  ghdl: 'hdl',
};
const LEGEND = {
  gate: 'gate level',
  switch: 'switch level',
  analog: 'transistor level or analog',
  hdl: 'HDL simulator',
  model: 'model or other',
  converter: 'converter',
  glue: 'stimulus or resolver',
};
const CONVERTERS: Partial<Record<DiagramNode['kind'], string>> = { 'to-logic': 'A → D', 'to-voltage': 'D → A' };
const LETTER_WIDTH = 7.4;
/** More nets than fit in this are counted on their arrow. */
const LONGEST_LABEL = 28;

interface Point {
  x: number;
  y: number;
}

/** The layout sets its centre. */
interface Box extends Point, Pick<DiagramNode, 'name' | 'barrier'> {
  readonly lines: readonly string[];
  readonly level: Level;
  readonly width: number;
  readonly height: number;
}

/** The layout sets its points, and the centre of its text. */
interface Arrow extends Point {
  points: Point[];
  readonly text: string;
  readonly title: string;
}

export function diagramSection({ diagram: { nodes, links, isWhole } }: PageData): HTMLElement {
  const boxes = nodes.map(boxOf);
  const graph = new dagre.graphlib.Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 22, ranksep: 36, marginx: 8, marginy: 8 });
  boxes.forEach((box, index) => graph.setNode(String(index), box));
  const arrows = links.map(({ from, to, nets, netCount }): Arrow => {
    const text =
      netCount <= 2 && nets.join().length <= LONGEST_LABEL
        ? nets.join(', ')
        : `${netCount} net${netCount > 1 ? 's' : ''}`;
    const title = nets.join(', ') + (netCount > nets.length ? ', …' : '');
    const arrow = { text, title, width: 6.5 * text.length, height: 14, labelpos: 'c', x: 0, y: 0, points: [] };
    graph.setEdge(String(from), String(to), arrow);
    return arrow;
  });
  dagre.layout(graph);
  const { width, height } = graph.graph() as { width: number; height: number };
  const head = svg(
    'marker',
    { id: 'head', viewBox: '0 0 8 8', refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: 'auto' },
    svg('path', { d: 'M0 0L8 4L0 8z' }),
  );
  const size = `width: ${width}px; max-width: 100%; min-width: ${0.6 * width}px`;
  const key = (style: string, text: string): HTMLElement => html('span', {}, html('i', { class: style }), text);
  return section(
    'diagram',
    'Blocks',
    html(
      'div',
      { class: 'diagram' },
      svg('svg', { viewBox: `0 0 ${width} ${height}`, style: size }, head, arrows.map(drawArrow), boxes.map(drawBox)),
    ),
    html(
      'div',
      { class: 'legend' },
      Object.entries(LEGEND).map(([level, text]) => boxes.some((box) => box.level === level) && key(level, text)),
      boxes.some(({ barrier }) => barrier) && key('barrier', 'barrier'),
    ),
    explainTerms(boxes.map(({ barrier }) => barrier && 'barrier')),
    !isWhole && note('The diagram is cut short; "tutti check" lists every process.'),
  );
}

function boxOf({ kind, name, adapter = '', isAnalog, barrier }: DiagramNode): Box {
  const role = barrier ? (barrier.hasShadow ? ', barrier + shadow' : ', barrier') : '';
  const lines = [CONVERTERS[kind] ?? name, adapter && adapter.split(/[\\/]/).at(-1) + role].filter(Boolean);
  const blockLevel = Object.hasOwn(LEVELS, adapter) ? LEVELS[adapter] : isAnalog ? 'analog' : 'model';
  const level = kind === 'block' ? blockLevel : CONVERTERS[kind] ? 'converter' : 'glue';
  const width = 24 + LETTER_WIDTH * Math.max(lines[0].length, 0.85 * (lines[1]?.length ?? 0));
  return { name, lines, level, barrier, width, height: lines.length > 1 ? 52 : 28, x: 0, y: 0 };
}

function drawBox({ x, y, width, height, name, lines, level, barrier }: Box): SVGElement {
  const [left, top] = [x - width / 2, y - height / 2];
  return svg(
    'g',
    { class: level },
    svg('title', {}, name),
    svg('rect', { x: left, y: top, width, height, rx: lines.length > 1 ? 6 : 14 }),
    barrier && svg('rect', { class: 'barrier', x: left, y: top, width: 6, height }),
    svg('text', { x, y: lines.length > 1 ? y - 8 : y }, lines[0]),
    lines[1] && svg('text', { class: 'detail', x, y: y + 10 }, lines[1]),
  );
}

function drawArrow({ points, x, y, text, title }: Arrow): SVGElement {
  const place = (point: Point): string => `${point.x} ${point.y}`;
  const bends = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2];
    return `Q${place(point)} ${place({ x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}`;
  });
  return svg(
    'g',
    { class: 'arrow' },
    svg('title', {}, title),
    svg('path', { d: `M${place(points[0])}${bends.join('')}L${place(points.at(-1)!)}`, 'marker-end': 'url(#head)' }),
    svg('text', { x, y }, text),
  );
}
