import type { Card, Field } from '../../../netlist/spice/cards';
import { connectionWords, type Definition } from '../../../netlist/spice/library';
import type { DeckLine } from '../design';
import { isDevice, type Outline } from './outline';
import { fieldsOf, nodesInFormulas } from './terminals';

/** Spells text in ASCII, since ngspice turns all other letters into the same one. Quoted file names stay. */
export function inAscii(text: string): string {
  return text.replace(/"[^"]*"|(?<=\d[a-z]*)[ΩΩ]|(?<=[\d.])[µμ]|[^ -~]/giu, (found) => {
    if (found[0] === '"') return found;
    if (/\s/.test(found) || found < ' ') return ' ';
    const code = found.toLowerCase().codePointAt(0)!.toString(16);
    return /[µμ]/.test(found) ? 'u' : found.toLowerCase() === 'ω' ? 'ohm' : `_u${code}_`;
  });
}

/** Writes the user's cards for ngspice, one a line. */
export class CardWriter {
  /** `renamed` has new names for global nodes, by their old ones in lower case. */
  constructor(
    private readonly outline: Outline,
    private readonly renamed: ReadonlyMap<string, string>,
  ) {}

  line(card: Card, replacements: readonly Field[] = []): DeckLine {
    const edits = new Map(
      [...this.unquotings(card), ...this.renamings(card), ...dividersOf(card), ...replacements].map((field) => [
        field.offset,
        field,
      ]),
    );
    let { text } = card;
    // An edit's name is the text that it takes the place of.
    for (const { offset, name, text: replacement } of [...edits.values()].sort(
      (one, other) => other.offset - one.offset,
    )) {
      text = text.slice(0, offset) + replacement + text.slice(offset + name!.length);
    }
    text = text.replace(/^\.macro/i, '.subckt').replace(/^\.dcvolt/i, '.ic');
    if (card.keyword === '.connect') text = `vtutti_connect${card.start}${text.slice(card.keyword.length)} 0`;
    return { text: inAscii(text).replace(/ {2,}/g, ' ').trim(), at: card.locate() };
  }

  /** The subcircuits that are needed for those named; a PDK defines many more. */
  subcircuits(names: Iterable<string>): DeckLine[] {
    const { root, bodies } = this.outline;
    const needed = new Set(Array.from(names, (name) => name.toLowerCase()));
    const lines: DeckLine[] = [];
    const write = (definition: Definition): void => {
      lines.push(this.line(definition.card!));
      for (const nested of definition.subcircuits.values()) write(nested);
      for (const card of bodies.get(definition)!) {
        lines.push(this.line(card));
        if (card.keyword[0] === 'x') needed.add(subcircuitOf(card).toLowerCase());
      }
      lines.push({ text: '.ends' });
    };
    for (const name of needed) if (root.subcircuits.has(name)) write(root.subcircuits.get(name)!);
    return lines;
  }

  private nodesOn(card: Card): Field[] {
    if (/^\.(subckt|macro|global)$/.test(card.keyword))
      return connectionWords(fieldsOf(card)).slice(card.keyword === '.global' ? 0 : 1);
    return isDevice(card) ? this.outline.terminalsOf(card) : [];
  }

  /** ngspice takes the quotes off a node on some lines only. */
  private unquotings(card: Card): Field[] {
    if (!card.text.includes('"')) return [];
    return [...this.nodesOn(card), ...nodesInFormulas(card)].flatMap(({ text, offset }) =>
      card.text[offset - 1] === '"' ? [offset - 1, offset + text.length].map(blank) : [],
    );
  }

  private renamings(card: Card): Field[] {
    if (this.renamed.size === 0) return [];
    return [...this.nodesOn(card), ...nodesInFormulas(card)].flatMap(({ text, offset }) => {
      const renamed = this.renamed.get(text.toLowerCase());
      return renamed === undefined ? [] : { offset, name: text, text: renamed };
    });
  }
}

/** An edit that turns one character into a space. */
function blank(offset: number): Field {
  return { offset, name: ' ', text: ' ' };
}

/** CDL puts a `/` before the name of an instance's subcircuit. */
function dividersOf(card: Card): Field[] {
  if (card.keyword[0] !== 'x' || !card.text.includes('/')) return [];
  const words = fieldsOf(card).filter(({ name }) => name === undefined);
  const subcircuit = connectionWords(words).at(-1);
  return words
    .filter((word) => word.text === '/' || (word === subcircuit && word.text[0] === '/'))
    .map(({ offset }) => blank(offset));
}

export function subcircuitOf(instance: Card): string {
  return connectionWords(fieldsOf(instance)).at(-1)?.text.replace(/^\//, '') ?? '';
}
