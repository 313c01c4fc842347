import type { Location } from '../../../base/diagnostic';
import type { BlockPins } from '../../../netlist/pins';
import type { Card } from '../../../netlist/spice/cards';
import { type Circuit, GROUND, type Named, type NodeIndex, pathOf } from '../../../netlist/spice/circuit';
import { isGlobalNode } from '../../../netlist/spice/expand';
import type { DeckLine } from '../design';
import { isDevice, type Outline } from './outline';
import { nodesInFormulas } from './terminals';
import { CardWriter, inAscii, subcircuitOf } from './writer';

/** ngspice would take it from the time of day, which may differ between two copies of a block. */
const RANDOM_SEED = /\bseed\s*=\s*['{]?random\b['}]?/i;
const drawnSeed = 1 + Math.floor(Math.random() * 2 ** 30);

/** What a block is made of. */
export interface Block {
  readonly outline: Outline;
  /** Of stand-ins: only its nodes and instances count. */
  readonly circuit: Circuit;
  readonly isWholeDeck: boolean;
  readonly pins: BlockPins;
  readonly supplyVolts: number;
  /** A capacitor for each pin. */
  readonly loadFarads?: readonly number[];
  /** The `.options` of the configuration. */
  readonly options: readonly DeckLine[];
  readonly at: Location;
}

const TOP_INSTANCE = 'xtop';

/** A block as lines for ngspice. */
export class BlockWriter {
  private readonly cards: CardWriter;
  private readonly globals = new Map<string, string>();
  private readonly topLevel: readonly Card[];

  /** `globalSuffix` keeps its global nodes apart from those of other blocks in the same circuit. */
  constructor(
    private readonly block: Block,
    globalSuffix = '',
  ) {
    const { outline, circuit, isWholeDeck } = block;
    for (const { name } of circuit.nodes.slice(GROUND + 1)) {
      if (this.isGlobal(name)) this.globals.set(name.toLowerCase(), inAscii(name).toLowerCase() + globalSuffix);
    }
    this.cards = new CardWriter(outline, globalSuffix ? this.globals : new Map());
    // Of the devices around a subcircuit, those between global nodes stay, such as the supply.
    const isKept = (card: Card): boolean =>
      'vrc'.includes(outline.kindOf(card)) &&
      outline
        .terminalsOf(card)
        .slice(0, 2)
        .every(({ text }) => this.isGlobal(text));
    this.topLevel = outline.bodies.get(outline.root)!.filter((card) => isWholeDeck || !isDevice(card) || isKept(card));
  }

  /** The name by which ngspice knows a node, if the block's devices stand within `instance`. */
  nodeName(node: NodeIndex, instance?: string): string {
    const { circuit } = this.block;
    const { name, scope } = circuit.nodes[node];
    if (node === GROUND) return '0';
    if (scope.length === 0 && this.isGlobal(name)) return this.globals.get(name.toLowerCase())!;
    const isInTop = circuit.top !== undefined && (scope.length > 0 || !circuit.pins.some((pin) => pin.node === node));
    const path = this.instancePath(scope, isInTop, instance);
    // ngspice leaves a node called "time" out of its list of nodes.
    return inAscii(
      pathOf({
        scope: path,
        name: !this.block.isWholeDeck && !isInTop && scope.length === 0 && /^time$/i.test(name) ? 'tutti_time' : name,
      }),
    ).toLowerCase();
  }

  /** The same for the current through a device. */
  branchName({ name, scope, at }: Named, instance?: string): string {
    const isOutside = (): boolean => this.topLevel.some((card) => isSameLine(card.locate(), at));
    const isInTop = this.block.circuit.top !== undefined && (scope.length > 0 || !isOutside());
    const path = this.instancePath(scope, isInTop, instance);
    return inAscii(`${[...(path.length > 0 ? [name[0]] : []), ...path, name].join('.')}#branch`).toLowerCase();
  }

  /** What holds for the whole deck. */
  settings(): DeckLine[] {
    const { outline, options } = this.block;
    const own = outline.settingCards
      .filter(({ keyword }) => keyword !== '.tran')
      .map((card) => this.cards.line(card))
      // Those of the start-up file are commands.
      .map(({ text, at }) => ({ text: text.replace(/^[a-z]+/i, '.option'), at }));
    return [...own, ...options].map((line) => ({ ...line, text: line.text.replace(RANDOM_SEED, `seed=${drawnSeed}`) }));
  }

  globalDeclarations(): DeckLine[] {
    return Array.from(this.globals.values(), (name) => ({ text: `.global ${name}` }));
  }

  /** Parameters, models and subcircuits. */
  definitions(): DeckLine[] {
    const instances = this.topLevel.filter(({ keyword }) => keyword[0] === 'x').map(subcircuitOf);
    const used = [...instances, ...this.ownInstances().map(({ subcircuit }) => subcircuit)];
    return [...this.splitTopLevel().definitions.map((card) => this.cards.line(card)), ...this.cards.subcircuits(used)];
  }

  /** Devices and initial conditions, with the tied supplies and the loads. */
  devices(): DeckLine[] {
    const { pins, supplyVolts, loadFarads = [], at } = this.block;
    const added = [
      ...this.ownInstances().map(({ name, nodes, subcircuit }) =>
        [name, ...nodes.map((node) => this.nodeName(node)), inAscii(subcircuit)].join(' '),
      ),
      ...Array.from(
        pins.tiedSupplies,
        ([node, supply]) => `vtutti_tie${node} ${this.nodeName(node)} 0 ${supply === 'power' ? supplyVolts : 0}`,
      ),
      ...loadFarads.flatMap((farads, pin) =>
        farads > 0 ? `ctutti_load${pin} ${this.nodeName(pins.pins[pin].node)} 0 ${farads}` : [],
      ),
    ];
    return [
      ...this.splitTopLevel().devices.map((card) => this.deviceLine(card)),
      ...added.map((text) => ({ text, at })),
    ];
  }

  /** All that stands in an `.if` stays in its place among the devices. */
  private splitTopLevel(): { definitions: Card[]; devices: Card[] } {
    const [definitions, devices]: Card[][] = [[], []];
    let depth = 0;
    for (const card of this.topLevel) {
      if (card.keyword === '.if') depth++;
      (depth > 0 || isDevice(card) || setsVoltages(card) ? devices : definitions).push(card);
      if (card.keyword === '.endif') depth--;
    }
    return { definitions, devices };
  }

  /** An initial condition at the top level speaks of the nodes of the subcircuit that runs. */
  private deviceLine(card: Card): DeckLine {
    if (!setsVoltages(card) || this.block.isWholeDeck) return this.cards.line(card);
    const paths = this.block.circuit.nodes.map((node) => pathOf(node).toLowerCase());
    const replacements = nodesInFormulas(card).flatMap(({ text, offset }) => {
      const node = paths.indexOf(text.toLowerCase());
      return node < 0 ? [] : { offset, name: text, text: this.nodeName(node) };
    });
    return this.cards.line(card, replacements);
  }

  /** The instances that no card of the user's makes: the top subcircuit, or the cells of another netlist. */
  private ownInstances(): { name: string; nodes: readonly NodeIndex[]; subcircuit: string }[] {
    const { circuit, isWholeDeck } = this.block;
    if (isWholeDeck) return [];
    if (circuit.top !== undefined)
      return [{ name: TOP_INSTANCE, nodes: circuit.pins.map(({ node }) => node), subcircuit: circuit.top }];
    return circuit.instances
      .filter(({ scope }) => scope.length === 1)
      .map(({ scope, pinNodes, subcircuit }) => ({ name: this.instanceName(scope[0]), nodes: pinNodes, subcircuit }));
  }

  private instancePath(scope: readonly string[], isInTop: boolean, instance?: string): string[] {
    return [
      ...(instance ? [instance] : []),
      ...(isInTop ? [TOP_INSTANCE] : []),
      ...scope.map((each, depth) => (depth === 0 ? this.instanceName(each) : each)),
    ];
  }

  private instanceName(name: string): string {
    return /^x/i.test(name) ? name : `x${name}`;
  }

  private isGlobal(name: string): boolean {
    return isGlobalNode(name.toLowerCase(), this.block.outline.globalNodes);
  }
}

function setsVoltages({ keyword }: Card): boolean {
  return /^\.(ic|dcvolt|nodeset)$/.test(keyword);
}

function isSameLine(one: Location, other: Location): boolean {
  return one.file === other.file && one.line === other.line;
}
