import { type Diagnostics, didYouMean, formatLocation, inputError, type Location } from '../../base/diagnostic';
import type { FileRequest } from '../../base/text';
import type { Card, Field } from './cards';
import { ANALYSES, SETTINGS, USUAL_DIRECTIVES, WITHOUT_EFFECT } from './directives';
import { CardCollector, type FirstLine } from './includes';
import { isTransientMeasure } from './measure';
import { readStartup, type Startup } from './startup';
import { readsAsDevice } from './title';
import { type Override, overrideCards } from './variation';

/** A value that is not yet worked out. */
export interface Formula {
  readonly card: Card;
  readonly field: Field;
}

/** A device or an instance, which exists only if each of its `.if` conditions comes out as stated. */
export interface Element {
  readonly card: Card;
  readonly conditions: readonly (Formula & { readonly holds: boolean })[];
}

export interface ModelDefinition {
  readonly name: string;
  /** In lower case, such as `nmos`. */
  readonly type: string;
  readonly card: Card;
}

/** A subcircuit, or the top level of the deck. Its maps have lower-case keys. */
export class Definition {
  readonly pins: Field[] = [];
  readonly elements: Element[] = [];
  readonly parameters = new Map<string, Formula>();
  readonly functions = new Map<string, Formula & { readonly operands: readonly string[] }>();
  readonly subcircuits = new Map<string, Definition>();
  readonly models = new Map<string, ModelDefinition>();
  /** The models named `name.1`, `name.2` and so on, by `name`. */
  readonly bins = new Map<string, ModelDefinition[]>();
  /** `.ic` and `.nodeset` */
  readonly nodeVoltages: Card[] = [];

  constructor(
    readonly name: string,
    readonly card?: Card,
    readonly parent?: Definition,
  ) {}

  /** This definition, then those that it is nested in. */
  outwards(): Definition[] {
    const definitions: Definition[] = [this];
    for (let { parent } = definitions[0]; parent; parent = parent.parent) definitions.push(parent);
    return definitions;
  }
}

/** All that some SPICE files define. */
export interface Library {
  readonly root: Definition;
  /** In lower case. */
  readonly globalNodes: ReadonlySet<string>;
  /** `.option`, `.temp` and `.tran`, in order, after the options of the start-up file. */
  readonly settings: readonly Card[];
  readonly dialect?: Startup['dialect'];
  /** Without one, here or in an `.option`, random functions give their nominal values. */
  readonly seed?: number;
  readonly files: readonly FileRequest[];
  /** A hint for a missing model or subcircuit, if a `.lib` section that might hold it was not chosen. */
  readonly sectionHint?: string;
}

export interface SubcircuitSummary {
  readonly name: string;
  readonly pins: readonly string[];
  readonly at: Location;
}

export interface ReadOptions {
  readonly overrides?: readonly Override[];
  readonly seed?: number;
  /** Receives the `.meas tran` lines, which are otherwise skipped with a warning. */
  readonly measures?: Card[];
}

/** Errors go to `diagnostics`, and are then thrown together. */
export function readLibrary(
  files: readonly FileRequest[],
  diagnostics: Diagnostics,
  { overrides = [], seed, measures }: ReadOptions = {},
): Library {
  const collector = new CardCollector(diagnostics);
  for (const file of files) diagnostics.attempt(() => collector.addListedFile(file));
  const builder = new LibraryBuilder(diagnostics, measures);
  for (const card of collector.cards) diagnostics.attempt(() => builder.add(card));
  builder.finish(collector.firstLines);
  for (const card of overrideCards(overrides, builder.root.parameters, diagnostics)) builder.add(card);
  const varied = seed === undefined ? undefined : collector.cards.find((card) => card.hasVariation);
  if (varied)
    diagnostics.warn(
      'unsupported',
      'the variations "dev" and "lot" are not drawn',
      varied.locate(),
      'write them with "agauss"',
    );
  diagnostics.throwIfErrors();
  const { root, globalNodes } = builder;
  const { options, dialect } = readStartup(files, diagnostics);
  const settings = [...options, ...builder.settings];
  return { root, globalNodes, settings, dialect, seed, files, sectionHint: collector.sectionHint };
}

/** The subcircuits that are not nested in another. */
export function listSubcircuits({ root }: Library): SubcircuitSummary[] {
  return [...root.subcircuits.values()].map(({ name, pins, card }) => ({
    name,
    pins: pins.map(({ text }) => text),
    at: card!.locate(),
  }));
}

/** The words of a `.subckt` or `X` card after the first, without `params:` and the `/` of CDL. */
export function connectionWords(fields: readonly Field[]): Field[] {
  return fields.slice(1).filter(({ name, text }) => name === undefined && !/^(params?:|\/)$/i.test(text));
}

/** The `name=value` fields of a `.subckt` or `X` card. */
export function assignments(fields: readonly Field[]): [string, Field][] {
  return fields.flatMap((field) => (field.name === undefined ? [] : [[field.name.replace(/^params?:/, ''), field]]));
}

class LibraryBuilder {
  readonly root = new Definition('');
  readonly globalNodes = new Set<string>();
  readonly settings: Card[] = [];
  private current = this.root;
  private conditions: Element['conditions'] = [];
  /** Each open `.if`, with the conditions that held outside it. */
  private readonly branches: { card: Card; outside: Element['conditions'] }[] = [];

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly measures?: Card[],
  ) {}

  add(card: Card): void {
    const { keyword } = card;
    if (/^[a-z]/.test(keyword) || keyword === '.connect') {
      this.current.elements.push({ card, conditions: this.conditions });
    } else if (/^\.(if|elseif|else|endif)$/.test(keyword)) this.branch(card);
    else if (this.measures && this.current === this.root && this.branches.length === 0 && isTransientMeasure(card))
      this.measures.push(card);
    else if (ANALYSES.test(keyword)) {
      this.diagnostics.warn('analysis-skipped', `"${keyword}" is not carried out`, card.locate());
    } else if (!WITHOUT_EFFECT.test(keyword)) this.addDirective(card);
  }

  finish(firstLines: readonly FirstLine[]): void {
    const { diagnostics, root } = this;
    for (const { name, card } of this.current.outwards().slice(0, -1)) {
      diagnostics.error('spice-syntax', `subcircuit "${name}" never ends`, card!.locate(), 'add ".ends"');
    }
    for (const { card } of this.branches) {
      diagnostics.error('spice-syntax', 'this ".if" never ends', card.locate(), 'add ".endif"');
    }
    for (const { card, isOfWholeDeck } of firstLines) {
      if (!readsAsDevice(card, (name) => root.subcircuits.has(name) || root.models.has(name))) continue;
      const hint = 'start the file with a comment line';
      if (isOfWholeDeck)
        diagnostics.warn('title-line', "a deck's first line is its title, not a device", card.locate(), hint);
      else root.elements.unshift({ card, conditions: [] });
    }
  }

  private addDirective(card: Card): void {
    const { keyword } = card;
    if (this.branches.length > 0) {
      throw inputError(
        'unsupported',
        `"${keyword}" cannot stand inside ".if"`,
        card.locate(),
        'only devices and instances can',
      );
    }
    if (/^\.(subckt|macro)$/.test(keyword)) this.openSubcircuit(card);
    else if (/^\.(ends|eom)$/.test(keyword)) this.closeSubcircuit(card);
    else if (keyword === '.model') this.addModel(card);
    else if (/^\.(params?|parameters?|global_param|func)$/.test(keyword)) this.addFormulas(card);
    else if (/^\.(ic|dcvolt|nodeset)$/.test(keyword)) this.current.nodeVoltages.push(card);
    else if (SETTINGS.test(keyword)) this.settings.push(card);
    else if (keyword === '.global') {
      for (const { text } of card.fields().slice(1)) this.globalNodes.add(text.toLowerCase());
    } else if (keyword.startsWith('.')) {
      throw inputError(
        'unsupported',
        `"${keyword}" is not supported`,
        card.locate(),
        didYouMean(keyword, USUAL_DIRECTIVES),
      );
    } else {
      throw inputError(
        'spice-syntax',
        'this line is neither a device nor a directive',
        card.locate(),
        'start a comment with "*"',
      );
    }
  }

  private openSubcircuit(card: Card): void {
    const fields = card.fields();
    const [name, ...pins] = connectionWords(fields);
    const siblings = this.current.subcircuits;
    const definition = (this.current = new Definition(name?.text ?? '', card, this.current));
    if (!name) throw inputError('spice-syntax', 'this subcircuit has no name', card.locate());
    for (const pin of pins) definition.pins.push(pin);
    for (const [key, field] of assignments(fields)) definition.parameters.set(key, { card, field });
    // Extractors write empty subcircuits to stand for cells that another file defines.
    const key = name.text.toLowerCase();
    if (!siblings.get(key)?.elements.length) siblings.set(key, definition);
  }

  private closeSubcircuit(card: Card): void {
    const { name, parent, elements, card: opening } = this.current;
    if (!parent) throw inputError('spice-syntax', `"${card.keyword}" has no ".subckt" to end`, card.locate());
    const kept = parent.subcircuits.get(name.toLowerCase());
    if (kept && elements.length > 0) this.warnOfRedefinition(`subcircuit "${name}"`, opening!, kept.card!);
    this.current = parent;
  }

  private addModel(card: Card): void {
    const [, name, type] = card.leadingWords(3);
    if (type === undefined) {
      throw inputError(
        'spice-syntax',
        'a model needs a name and a type',
        card.locate(),
        'as in ".model nch nmos level=1"',
      );
    }
    const { models, bins } = this.current;
    const key = name.toLowerCase();
    const earlier = models.get(key);
    if (earlier) return this.warnOfRedefinition(`model "${name}"`, card, earlier.card);
    const model = { name, type: type.toLowerCase(), card };
    models.set(key, model);
    const family = /^(.+)\.\d+$/.exec(key)?.[1];
    if (family === undefined) return;
    if (!bins.has(family)) bins.set(family, []);
    bins.get(family)!.push(model);
  }

  private warnOfRedefinition(what: string, card: Card, kept: Card): void {
    if (card === kept) return;
    const message = `${what} is defined again; the one at ${formatLocation(kept.locate())} is used`;
    this.diagnostics.warn('redefined', message, card.locate());
  }

  private addFormulas(card: Card): void {
    const { text, keyword } = card;
    const head = /([a-z_][\w.$]*)\s*(?:\(([\w\s,]*)\)\s*=?|=)\s*/iy;
    const gap = /[\s,]*/y;
    for (gap.lastIndex = keyword.length; gap.test(text) && gap.lastIndex < text.length;) {
      head.lastIndex = gap.lastIndex;
      const [, name, operands] = head.exec(text)?.map((part?: string) => part?.toLowerCase()) ?? [];
      const offset = head.lastIndex;
      const end = name === undefined ? offset : card.skipValue(offset, true);
      if (end === offset)
        throw inputError('spice-syntax', 'expected "name=value"', card.locate({ offset: gap.lastIndex }));
      const formula = { card, field: { text: text.slice(offset, end), offset } };
      if (operands === undefined) this.current.parameters.set(name!, formula);
      else this.current.functions.set(name!, { ...formula, operands: operands.match(/\w+/g) ?? [] });
      gap.lastIndex = end;
    }
  }

  private branch(card: Card): void {
    const { keyword, text } = card;
    const condition = { card, field: { text: text.slice(keyword.length), offset: keyword.length }, holds: true };
    if (keyword === '.if') {
      this.branches.push({ card, outside: this.conditions });
      this.conditions = [...this.conditions, condition];
    } else if (this.branches.length === 0) {
      throw inputError('spice-syntax', `"${keyword}" has no ".if" before it`, card.locate());
    } else if (keyword === '.endif') this.conditions = this.branches.pop()!.outside;
    else {
      const failed = this.conditions.with(-1, { ...this.conditions.at(-1)!, holds: false });
      this.conditions = keyword === '.else' ? failed : [...failed, condition];
    }
  }
}
