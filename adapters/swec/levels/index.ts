import type { Analog, Current, LoadRequest, Model, Part, Port } from '../../../backplane/contract';
import { Diagnostics, didYouMean, inputError, type Location } from '../../../base/diagnostic';
import { matchesGlob } from '../../../base/glob';
import type { FileRequest } from '../../../base/text';
import type { BitName } from '../../../netlist/names';
import { type BlockPins, parseNodeName } from '../../../netlist/pins';
import {
  type Circuit,
  GROUND,
  type Library,
  type NodeIndex,
  type NodeVoltage,
  pathOf,
  readSpice,
} from '../../../netlist/spice';
import { lineKeyOf } from '../../../netlist/spice/includes';
import type { Definition } from '../../../netlist/spice/library';
import { overridesOf } from '../../../netlist/spice/variation';
import type { Design } from '../circuit/design';
import type { SwecOptions } from '../declaration';
import { keyOf, Sides } from './sides';

/** The whole deck has been warned of these, and a part of it would be wrongly. */
const OF_THE_WHOLE = /^(unknown-node|unlisted-pin|empty-subcircuit)$/;

type PinLists = Record<'inputs' | 'outputs' | 'inouts', string[]>;
const LIST_OF = { input: 'inputs', output: 'outputs', inout: 'inouts' } as const;

export interface WholeDeck {
  readonly library: Library;
  readonly circuit: Circuit;
  readonly pins: BlockPins;
  readonly measures: Analog['measures'];
}

const bitKeyOf = ({ name, index }: BitName): string => `${name.toLowerCase()} ${index}`;

/** Runs the instances that `levels` names on another adapter. Each side loads the deck without the other's lines. */
export function splitDeck(
  deck: WholeDeck,
  request: LoadRequest<SwecOptions>,
  loadOwn: (request: LoadRequest<SwecOptions>) => Model<Design>,
): Model<Design> {
  const { circuit, pins } = deck;
  const { chosen, adapter, at } = chooseInstances(circuit, request);
  const loader = request.circuitLoader(adapter, at);
  const sides = new Sides(circuit, pins, chosen);
  const [staying, moving] = sortLines(deck, sides);
  // Sources alone are not worth an engine.
  const isAllMoved = staying.every(({ keyword }) => /^(v|\.ic|\.nodeset)/.test(keyword)) && sides.opened.size === 1;
  const without = (lines: typeof staying): FileRequest[] => {
    const leftOut = new Set(lines.map(lineKeyOf));
    return request.files.map((file) => ({ ...file, leftOut }));
  };
  const files = isAllMoved ? [request.files] : [without(staying), without(moving)];
  const overrides = overridesOf(request.options.parameters, (...path) => request.locate(...path));
  const nodesIn = (own: readonly FileRequest[]): Set<string> => {
    const { nodes } = readSpice(own, new Diagnostics(), { top: circuit.top, overrides });
    return new Set(nodes.map((node) => pathOf(node).toLowerCase()));
  };
  const nets = new CutNets(deck, files.map(nodesIn), (node) => (isAllMoved || sides.movesNode(node) ? 0 : 1));

  // Such a source may feed both sides, and its own side knows only a part of its current.
  const hideIfShared = (current: Current): Current =>
    isAllMoved || !sides.holdsANode(current) ? current : { name: '(shared)', scope: [] };

  const { diagnostics } = request;
  const toldCount = diagnostics.all.length;
  const parts = files.map((own, side): Part => {
    const options = { top: circuit.top, parameters: request.options.parameters, ...nets.lists[side] };
    const model =
      side === 0
        ? loader.loadFiles(own, options)
        : loadOwn({ ...request, files: own, options: { ...request.options, ...options, levels: undefined } });
    const { analog } = model;
    if (!analog)
      throw inputError(
        'not-a-level',
        `adapter "${adapter}" has no voltages to exchange with swec`,
        at,
        'choose ngspice',
      );
    return {
      name:
        side === 0
          ? chosen
              .slice(0, 2)
              .map((path) => path.join('.'))
              .join('+')
          : '',
      adapter: side === 0 ? loader.adapter : undefined,
      model: {
        ...model,
        analog: { ...analog, isUncounted: true, currents: () => analog.currents().map(hideIfShared) },
      },
      nets: model.ports.map((port) => nets.netOf(port)),
    };
  });
  const told = new Set(diagnostics.all.slice(0, toldCount).map((each) => JSON.stringify(each)));
  for (const fault of diagnostics.all.splice(toldCount)) {
    if (!OF_THE_WHOLE.test(fault.code) && !told.has(JSON.stringify(fault))) diagnostics.all.push(fault);
    told.add(JSON.stringify(fault));
  }
  return {
    design: parts.at(-1)!.model.design as Design,
    ports: pins.pins.map(({ name, index, direction, at }): Port => ({ name, index, direction, at, kind: 'voltage' })),
    cost: parts.reduce((sum, { model }) => sum + model.cost, 0),
    naming: { ignoresCase: true },
    nodes: () => [],
    splitting: { split: { parts, privateNets: nets.privateNets, netNodes: () => nets.named, measures: deck.measures } },
  };
}

function chooseInstances(
  { instances }: Circuit,
  request: LoadRequest<SwecOptions>,
): { chosen: (readonly string[])[]; adapter: string; at: Location } {
  const { diagnostics } = request;
  const entries = Object.entries(request.options.levels ?? {});
  const [[first, adapter]] = entries;
  const chosen = entries.flatMap(([text, level]) => {
    const at = request.locate('levels', text);
    const found = instances.map(({ scope }) => scope).filter((scope) => matchesGlob(text.toLowerCase(), keyOf(scope)));
    if (level !== adapter)
      diagnostics.error(
        'not-a-level',
        'the instances of a deck can go to only one other adapter',
        at,
        'choose ngspice',
      );
    if (found.length > 0) return found;
    const hint =
      didYouMean(
        text,
        instances.map(({ scope }) => scope.join('.')),
      ) ?? 'name an instance, as in x1 or x1.xamp';
    diagnostics.error('unknown-instance', `"${text}" matches no instance of block "${request.block}"`, at, hint);
    return [];
  });
  diagnostics.throwIfErrors();
  const keys = new Set(chosen.map(keyOf));
  const outermost = chosen.filter((path) => !path.some((_, depth) => keys.has(keyOf(path.slice(0, depth)))));
  return { chosen: outermost, adapter, at: request.locate('levels', first) };
}

type Line = Definition['elements'][number]['card'];

/** The lines that stay and those that move. The line of an opened instance is on both sides, as are initial voltages that move. */
function sortLines({ library: { root }, circuit }: WholeDeck, sides: Sides): [Line[], Line[]] {
  const sorted: [Line[], Line[]] = [[], []];
  const subcircuits = new Map(circuit.instances.map(({ scope, subcircuit }) => [keyOf(scope), subcircuit]));
  const find = (name: string, from: Definition): Definition =>
    from.outwards().flatMap((each) => each.subcircuits.get(name.toLowerCase()) ?? [])[0];
  const starts = [...circuit.initialConditions, ...circuit.nodeSets].filter(({ node }) => sides.movesNode(node));
  const visit = (definition: Definition, scope: readonly string[]): void => {
    for (const card of definition.nodeVoltages) {
      const [first, last] = [card.locate(), card.source.locate(card.end)];
      const isOn = ({ at }: NodeVoltage): boolean =>
        at.file === first.file && at.line >= first.line && at.line <= last.line;
      if (!starts.some(isOn)) sorted[0].push(card);
    }
    for (const { card } of definition.elements) {
      const path = [...scope, card.keyword];
      if (sides.opened.has(keyOf(path))) visit(find(subcircuits.get(keyOf(path))!, definition), path);
      else sorted[Number(sides.movesLine(path))].push(card);
    }
  };
  if (circuit.top !== undefined) visit(find(circuit.top, root), []);
  visit(root, []);
  return sorted;
}

/** The pins of each side: those of the block, and the nodes that both sides have. One side drives each. */
class CutNets {
  readonly lists: PinLists[];
  readonly privateNets: string[] = [];
  readonly named: (BitName & { readonly scope: readonly string[]; readonly net: number })[] = [];
  private readonly nets = new Map<string, number>();

  constructor(
    { circuit, pins }: WholeDeck,
    paths: readonly ReadonlySet<string>[],
    ownerOf: (node: NodeIndex) => number,
  ) {
    this.lists = paths.map(() => ({ inputs: [], outputs: [], inouts: [] }));
    const portOf = new Map(pins.pins.map(({ node }, port) => [node, port]));
    circuit.nodes.forEach((named, node) => {
      const [path, port] = [pathOf(named), portOf.get(node)];
      const present = [...paths.keys()].filter((side) => paths[side].has(path.toLowerCase()));
      if (port === undefined && (present.length < 2 || node === GROUND || pins.tiedSupplies.has(node))) return;
      const net = port ?? pins.pins.length + this.privateNets.push(path) - 1;
      const owner = present.length === 1 ? present[0] : ownerOf(node);
      const direction = port === undefined ? 'output' : pins.pins[port].direction;
      for (const side of present) this.lists[side][side === owner ? LIST_OF[direction] : 'inputs'].push(path);
      this.nets.set(bitKeyOf(parseNodeName(path)), net);
      this.named.push({ ...parseNodeName(named.name), scope: named.scope, net });
    });
  }

  netOf(port: Port): number {
    return this.nets.get(bitKeyOf(port))!;
  }
}
