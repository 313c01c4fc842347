import { Diagnostics, inputError } from '../../../base/diagnostic';
import type { FileRequest } from '../../../base/text';
import { Card, type Field } from '../../../netlist/spice/cards';
import { CardCollector } from '../../../netlist/spice/includes';
import { connectionWords, Definition, type Library } from '../../../netlist/spice/library';
import { ParameterScope } from '../../../netlist/spice/parameters';
import { readsAsDevice } from '../../../netlist/spice/title';
import { fieldsOf, terminalsOf } from './terminals';

/** Requests for output, marks for other tools, and the analysis, which Tutti writes itself. */
const LEFT_OUT = /^\.(title|print|plot|probe|save|graph|width|op|prot(ect)?|unprot(ect)?|backanno|csparam)$/;
const ANALYSES = /^\.(ac|dc|noise|tf|sens|pz|disto|four|fft|meas|measure|step|pss|sp)$/;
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
  /** The top level's parameters, as far as Tutti can read them. */
  readonly parameters = new ParameterScope(this.root);
  /** The cards of each definition, without those nested in it. */
  readonly bodies = new Map<Definition, Card[]>([[this.root, []]]);
  private readonly modelNames = new Set<string>();
  private current = this.root;

  /** Errors go to `diagnostics`, and are then thrown together. */
  constructor(
    readonly files: readonly FileRequest[],
    private readonly diagnostics: Diagnostics,
  ) {
    const collector = new CardCollector(diagnostics);
    for (const file of files) diagnostics.attempt(() => collector.addListedFile(file));
    this.sectionHint = collector.sectionHint;
    for (const card of collector.cards) diagnostics.attempt(() => this.add(card));
    for (const { name, card } of this.current.outwards().slice(0, -1)) {
      diagnostics.error('spice-syntax', `subcircuit "${name}" never ends`, card!.locate(), 'add ".ends"');
    }
    for (const { card, isOfWholeDeck } of collector.firstLines) this.addFirstLine(card, isOfWholeDeck);
    diagnostics.throwIfErrors();
    for (const [definition, cards] of this.bodies) {
      for (const card of cards.filter(isDevice)) this.addStandIns(definition, card);
    }
  }

  terminalsOf(card: Card): Field[] {
    return terminalsOf(card, (name) => this.modelNames.has(name.toLowerCase()));
  }

  /** The letter of the device that stands for a card: whatever sets a voltage is a source, and an inductor is wiring. */
  kindOf({ keyword, text }: Card): string {
    if ('veh'.includes(keyword[0]) || (keyword[0] === 'b' && /\sv\s*=/i.test(text))) return 'v';
    if ('rl.'.includes(keyword[0])) return 'r';
    return 'cx'.includes(keyword[0]) ? keyword[0] : 'b';
  }

  private addFirstLine(card: Card, isOfWholeDeck: boolean): void {
    if (!readsAsDevice(card, (name) => this.root.subcircuits.has(name) || this.modelNames.has(name))) return;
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
    else if (/^\.(opt|options?|temp|tran)$/.test(keyword)) this.settingCards.push(card);
    else if (keyword === '.global')
      fieldsOf(card)
        .slice(1)
        .forEach(({ text }) => this.globalNodes.add(text.toLowerCase()));
    else if (ANALYSES.test(keyword))
      this.diagnostics.warn('analysis-skipped', `"${keyword}" is not carried out`, card.locate());
    else if (!LEFT_OUT.test(keyword)) {
      this.bodies.get(this.current)!.push(card);
      if (keyword === '.model')
        this.modelNames.add(/^\S+\s+([^\s(]*?)(\.\d+)?(?=[\s(]|$)/.exec(card.text)?.[1].toLowerCase() ?? '');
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
    const value = { text: String(card.keyword[0] === 'r' ? this.ohmsOf(card, fields[3]) : 0), offset: 0 };
    for (let first = 0; first < terminals.length; first += 2) {
      const pair = terminals.slice(first, first + 2);
      add(first === 0 && pair.length === 2 ? kind : 'b', [name, pair[0], pair.at(-1)!, value]);
    }
  }

  /** It only tells whether a supply is wired to a source of the deck. */
  private ohmsOf(card: Card, value: Field | undefined): number {
    return (value && new Diagnostics().attempt(() => this.parameters.evaluate(card, value))) ?? NO_WIRING_OHMS;
  }
}

export function isDevice({ keyword }: Card): boolean {
  return keyword[0] !== '.' || keyword === '.connect';
}
