import { Diagnostics, inputError } from '../../../base/diagnostic';
import type { FileRequest } from '../../../base/text';
import { Card, type Field } from '../../../netlist/spice/cards';
import { ANALYSES, SETTINGS, WITHOUT_EFFECT } from '../../../netlist/spice/directives';
import { CardCollector } from '../../../netlist/spice/includes';
import { connectionWords, Definition, type Library } from '../../../netlist/spice/library';
import { isTransientMeasure } from '../../../netlist/spice/measure';
import { ParameterScope } from '../../../netlist/spice/parameters';
import { readStartup } from '../../../netlist/spice/startup';
import { readsAsDevice } from '../../../netlist/spice/title';
import { type Override, overrideCards } from '../../../netlist/spice/variation';
import { readWaveform, supplyLevelOf } from '../../../netlist/spice/waveforms';
import { fieldsOf, nodesInFormulas, terminalsOf } from './terminals';

/** ngspice goes by a directive's first letters, and would take these for commands to run or files to read. */
const NEAR_MISSES = /^\.(control|inc|lib|endc|endl)/;
const EVENT_MODEL = /^\S+\s+\S+\s+(adc|dac|bidi)_bridge/i;
const NO_WIRING_OHMS = 1e9;

/** Stands for a device of any kind, as one that the SPICE reader knows, so that the reader can find the nodes. */
class StandIn extends Card {
  constructor(
    card: Card,
    keyword: string,
    private readonly words: Field[],
  ) {
    super(card.source, card.start, card.end, keyword);
  }

  override fields(): Field[] {
    return this.words;
  }
}

/**
 * SPICE files with their includes in place and without `.control` sections. Only the hierarchy and the nodes are
 * understood; the cards are kept as they are, for ngspice.
 */
export class Outline implements Library {
  readonly root = new Definition('');
  readonly globalNodes = new Set<string>();
  /** Kept from the reader, which would judge them. */
  readonly settings = [];
  readonly sectionHint?: string;
  /** `.option`, `.temp` and `.tran` */
  readonly settingCards: Card[] = [];
  readonly measureCards: Card[] = [];
  /** The `ngbehavior` of the start-up file. */
  readonly compatibility?: string;
  /** The top level's parameters, as far as Tutti can read them. */
  readonly parameters = new ParameterScope(this.root);
  /** The cards of each definition, without those nested in it. */
  readonly bodies = new Map<Definition, Card[]>([[this.root, []]]);
  /** The type of each model, or family of bins. */
  private readonly modelTypes = new Map<string, string>();
  private current = this.root;

  /** Errors go to `diagnostics`, and are then thrown together. */
  constructor(
    readonly files: readonly FileRequest[],
    private readonly diagnostics: Diagnostics,
    overrides: readonly Override[] = [],
  ) {
    const collector = new CardCollector(diagnostics);
    for (const file of files) diagnostics.attempt(() => collector.addListedFile(file));
    this.sectionHint = collector.sectionHint;
    const startup = readStartup(files, diagnostics);
    this.compatibility = startup.dialect?.name;
    this.settingCards.push(...startup.options);
    for (const card of collector.cards) diagnostics.attempt(() => this.add(card));
    for (const { name, card } of this.current.outwards().slice(0, -1)) {
      diagnostics.error('spice-syntax', `subcircuit "${name}" never ends`, card!.locate(), 'add ".ends"');
    }
    for (const { card, isOfWholeDeck } of collector.firstLines) this.addFirstLine(card, isOfWholeDeck);
    for (const card of overrideCards(overrides, this.root.parameters, diagnostics)) this.add(card);
    diagnostics.throwIfErrors();
    for (const [definition, cards] of this.bodies) {
      for (const card of cards.filter(isDevice)) this.addStandIns(definition, card);
    }
  }

  terminalsOf(card: Card): Field[] {
    return terminalsOf(card, (name) => this.modelTypes.has(name.toLowerCase()));
  }

  /** The letter of the device that stands for a card: whatever sets a voltage is a source, and an inductor is wiring. */
  kindOf({ keyword, text }: Card): string {
    if ('veh'.includes(keyword[0]) || (keyword[0] === 'b' && /\sv\s*=/i.test(text))) return 'v';
    if ('rl.'.includes(keyword[0])) return 'r';
    return 'cx'.includes(keyword[0]) ? keyword[0] : 'b';
  }

  private addFirstLine(card: Card, isOfWholeDeck: boolean): void {
    if (!readsAsDevice(card, (name) => this.root.subcircuits.has(name) || this.modelTypes.has(name))) return;
    const message = "this line is the deck's title, and so no device";
    if (isOfWholeDeck) this.diagnostics.warn('title-line', message, card.locate(), 'put a comment line before it');
    else this.bodies.get(this.root)!.unshift(card);
  }

  private add(card: Card): void {
    const { keyword } = card;
    if (!/^\.?[a-z]/.test(keyword) || NEAR_MISSES.test(keyword)) {
      throw inputError(
        'spice-syntax',
        `"${keyword}" starts no device or directive`,
        card.locate(),
        'start a comment with "*"',
      );
    }
    if (
      /^[vi].*\sexternal\b/is.test(card.text) &&
      fieldsOf(card)
        .slice(3)
        .some(({ text }) => /^external$/i.test(text))
    ) {
      throw inputError(
        'unsupported',
        'nothing gives this external source its values',
        card.locate(),
        'remove it, and list its node under "inputs"',
      );
    }
    if (/^\.(subckt|macro)$/.test(keyword)) this.open(card);
    else if (/^\.(ends|eom)$/.test(keyword)) this.close(card);
    else if (SETTINGS.test(keyword)) this.settingCards.push(card);
    else if (keyword === '.global')
      fieldsOf(card)
        .slice(1)
        .forEach(({ text }) => this.globalNodes.add(text.toLowerCase()));
    else if (this.current === this.root && isTransientMeasure(card)) this.measureCards.push(card);
    else if (ANALYSES.test(keyword))
      this.diagnostics.warn('analysis-skipped', `"${keyword}" is not carried out`, card.locate());
    else if (!WITHOUT_EFFECT.test(keyword)) {
      this.bodies.get(this.current)!.push(card);
      if (keyword === '.model') {
        const [, name = '', type = ''] = /^\S+\s+([^\s(]*?)(?:\.\d+)?(?=[\s(]|$)\s*(\w*)/.exec(card.text) ?? [];
        this.modelTypes.set(name.toLowerCase(), type.toLowerCase());
      }
      if (keyword === '.model' && EVENT_MODEL.test(card.text)) {
        const message =
          'ngspice does not take back the events of a step that Tutti has it redo, so they can be early by up to a step';
        this.diagnostics.warn(
          'event-model',
          message,
          card.locate(),
          'set a short "maxStep", or move the logic to a digital block',
        );
      }
      if (keyword === '.param' && this.current === this.root) this.noteParameters(card);
    }
  }

  private noteParameters(card: Card): void {
    for (const field of new Diagnostics().attempt(() => card.fields(true)) ?? []) {
      if (field.name !== undefined) this.root.parameters.set(field.name, { card, field });
    }
  }

  private open(card: Card): void {
    const [name, ...pins] = connectionWords(fieldsOf(card));
    this.current = new Definition(name?.text ?? '', card, this.current);
    this.bodies.set(this.current, []);
    if (!name) throw inputError('spice-syntax', '".subckt" needs a name', card.locate());
    for (const pin of pins) this.current.pins.push(pin);
  }

  private close(card: Card): void {
    const { current } = this;
    if (!current.parent)
      throw inputError('spice-syntax', `no subcircuit is open at this "${card.keyword}"`, card.locate());
    const { subcircuits } = (this.current = current.parent);
    const key = current.name.toLowerCase();
    const earlier = subcircuits.get(key);
    const isFull = (definition: Definition): boolean => this.bodies.get(definition)!.some(isDevice);
    if (!earlier || !isFull(earlier)) subcircuits.set(key, current);
    else if (isFull(current) && earlier.card !== current.card) {
      this.diagnostics.warn(
        'redefined',
        `subcircuit "${current.name}" is defined again; the first is used`,
        current.card!.locate(),
      );
    }
  }

  private addStandIns({ elements }: Definition, card: Card): void {
    const add = (kind: string, words: Field[]): void => {
      elements.push({ card: new StandIn(card, kind + elements.length, words), conditions: [] });
    };
    const fields = fieldsOf(card);
    const name = fields[0] ?? { text: card.keyword, offset: 0 };
    const kind = this.kindOf(card);
    if (kind === 'x') return add(kind, [name, ...connectionWords(fields)]);
    const terminals = this.terminalsOf(card);
    if ('mn'.includes(card.keyword[0]) && terminals.length >= 4)
      return add('m', [name, ...terminals.slice(0, 4), this.modelStandIn(card, fields[terminals.length + 1])]);
    // What conducts comes first: for a bipolar transistor or a junction FET, the first and third nodes.
    if ('qjz'.includes(card.keyword[0])) terminals.push(...terminals.splice(1, 1));
    const value = { text: String(this.valueOf(card, fields)), offset: 0 };
    for (let first = 0; first < terminals.length; first += 2) {
      const pair = terminals.slice(first, first + 2);
      add(first === 0 && pair.length === 2 ? kind : 'b', [name, pair[0], pair.at(-1)!, value]);
    }
    if ('beg'.includes(card.keyword[0])) {
      for (const node of nodesInFormulas(card)) if (!node.text.includes('.')) add('b', [name, node, node, value]);
    }
  }

  /** A model that tells only whether a transistor is n or p. */
  private modelStandIn(card: Card, model: Field | undefined): Field {
    const written = model?.text.toLowerCase() ?? '';
    const isP = this.modelTypes.get(written) === 'pmos' || (card.keyword[0] === 'n' && /p(mos|fet|ch)/.test(written));
    const type = isP ? 'pmos' : 'nmos';
    if (!this.root.models.has(type))
      this.root.models.set(type, { name: type, type, card: new StandIn(card, '.model', []) });
    return { text: type, offset: 0 };
  }

  /** It only tells whether a node is wired to a supply of the deck. A source that cannot be read may be one. */
  private valueOf(card: Card, fields: readonly Field[]): number {
    const attempt = <Value>(read: () => Value): Value | undefined => new Diagnostics().attempt(read);
    const letter = card.keyword[0];
    if (letter === 'r')
      return (fields[3] && attempt(() => this.parameters.evaluate(card, fields[3]))) ?? NO_WIRING_OHMS;
    if (letter !== 'v') return Number(this.kindOf(card) === 'v');
    const waveform = attempt(() => readWaveform(card, fields.slice(3), this.parameters, undefined));
    return typeof waveform === 'object' ? supplyLevelOf(waveform) : 1;
  }
}

export function isDevice({ keyword }: Card): boolean {
  return keyword[0] !== '.' || keyword === '.connect';
}
