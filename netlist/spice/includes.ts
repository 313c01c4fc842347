import { dirname, resolve } from 'node:path';
import { type Diagnostics, didYouMean, inputError } from '../../base/diagnostic';
import { MAX_INCLUDE_DEPTH, MAX_SPICE_INCLUDES } from '../../base/limits';
import { type FileRequest, readText } from '../../base/text';
import { type Card, splitCards, unquote } from './cards';
import { isDirective, USUAL_DIRECTIVES } from './directives';

/** A file's cards, sorted into `.lib` sections and the rest, without `.control` blocks. */
interface SpiceFile {
  readonly path: string;
  readonly cards: Card[];
  readonly sections: Map<string, { readonly name: string; readonly cards: Card[] }>;
  sectionUsed: boolean;
}

/** A first line that is either a title or a device. */
export interface FirstLine {
  readonly card: Card;
  /** Whether the file ends in `.end`, as a whole deck does. */
  readonly isOfWholeDeck: boolean;
}

/** Reads files and all that they include, as one list of cards. */
export class CardCollector {
  readonly cards: Card[] = [];
  readonly firstLines: FirstLine[] = [];
  private readonly files = new Map<string, SpiceFile>();
  private readonly open: Card[][] = [];
  private includeCount = 0;
  private leftOut: FileRequest['leftOut'];

  constructor(private readonly diagnostics: Diagnostics) {}

  addListedFile(request: FileRequest): void {
    const file = this.load(request);
    let { cards } = file;
    this.leftOut = request.leftOut;
    const end = cards.findIndex(({ keyword }) => keyword === '.end');
    const ignored = cards.slice(end + 1).find(({ keyword }) => keyword !== '.end');
    if (end >= 0 && ignored) {
      this.diagnostics.warn('after-end', 'all that follows ".end" is ignored', ignored.locate());
      cards = cards.slice(0, end);
    }
    const [first] = cards;
    const hasTitle = first?.locate().line === 1 && this.takeTitle(first, cards, end >= 0);
    this.addCards(hasTitle ? cards.slice(1) : cards);
  }

  /** How to choose a section, if some file has sections and none of them is used. */
  get sectionHint(): string | undefined {
    const file = [...this.files.values()].find(({ sections, sectionUsed }) => sections.size > 0 && !sectionUsed);
    return file && `choose a section with ".lib ${file.path} NAME": it has ${sectionNames(file).join(', ')}`;
  }

  /** Whether a first line is to be set aside. Only in a whole deck can one that starts with a dot be a title. */
  private takeTitle(card: Card, cards: readonly Card[], hasEnd: boolean): boolean {
    const { keyword } = card;
    if (!keyword.startsWith('.')) return this.firstLines.push({ card, isOfWholeDeck: hasEnd }) > 0;
    if (isDirective(keyword) || !(hasEnd || cards.some((each) => each.keyword === '.tran'))) return false;
    const hint = didYouMean(keyword, USUAL_DIRECTIVES);
    if (hint) this.diagnostics.warn('title-line', `"${keyword}" is taken for the deck's title`, card.locate(), hint);
    return true;
  }

  private addCards(cards: Card[]): void {
    this.open.push(cards);
    for (const card of cards) {
      if (/^\.(inc|incl|include|lib)$/.test(card.keyword)) this.diagnostics.attempt(() => this.include(card));
      else if (card.keyword === 'include' && wordsOf(card).length === 1)
        this.diagnostics.warn('include-skipped', 'an "include" without its dot is ignored', card.locate());
      else if (card.keyword !== '.end' && !this.leftOut?.has(lineKeyOf(card))) this.cards.push(card);
    }
    this.open.pop();
  }

  private include(card: Card): void {
    if (++this.includeCount > MAX_SPICE_INCLUDES) {
      if (this.includeCount > MAX_SPICE_INCLUDES + 1) return;
      throw inputError('too-large', `the deck includes files more than ${MAX_SPICE_INCLUDES} times`, card.locate());
    }
    const words = wordsOf(card);
    if (words.length === 0) throw inputError('spice-syntax', `"${card.keyword}" needs a file name`, card.locate());
    const section = card.keyword === '.lib' && words.length > 1 ? words.pop() : undefined;
    const at = card.locate({ offset: card.text.indexOf(words[0], card.keyword.length) });
    const path = words.map(unquote).join(' ').replaceAll('\\', '/');
    const file = this.load({ path: resolve(dirname(card.source.path), path), at });
    const cards = section === undefined ? file.cards : file.sections.get(unquote(section).toLowerCase())?.cards;
    if (!cards) {
      const names = sectionNames(file);
      const choice = names.length > 0 ? `its sections are ${names.join(', ')}` : 'it has no sections: use ".include"';
      const hint = [didYouMean(section!, names), choice].filter(Boolean).join(' ');
      const sectionAt = card.locate({ offset: card.text.lastIndexOf(section!) });
      throw inputError('unknown-section', `"${path}" has no section "${unquote(section!)}"`, sectionAt, hint);
    }
    if (section !== undefined) file.sectionUsed = true;
    if (this.open.includes(cards)) throw inputError('circular-include', `"${path}" includes itself`, at);
    if (this.open.length > MAX_INCLUDE_DEPTH) {
      throw inputError('too-deep', `includes nest more than ${MAX_INCLUDE_DEPTH} deep`, at);
    }
    this.addCards(cards);
  }

  private load(request: FileRequest): SpiceFile {
    let file = this.files.get(request.path);
    if (!file) {
      file = sortIntoSections(request.path, this.dropControlBlocks(splitCards(readText(request))));
      this.files.set(request.path, file);
    }
    return file;
  }

  private dropControlBlocks(cards: readonly Card[]): Card[] {
    let control: Card | undefined;
    const kept = cards.filter((card) => {
      if (!control && card.keyword !== '.control') return true;
      if (!control) this.diagnostics.warn('control-skipped', 'the ".control" block is not run', card.locate());
      control = card.keyword === '.endc' ? undefined : (control ?? card);
      return false;
    });
    if (control) throw inputError('spice-syntax', 'this ".control" block never ends', control.locate(), 'add ".endc"');
    return kept;
  }
}

function wordsOf(card: Card): string[] {
  return card.text.slice(card.keyword.length).match(/"[^"]*"|'[^']*'|\S+/g) ?? [];
}

function sectionNames({ sections }: SpiceFile): string[] {
  return [...sections.values()].map(({ name }) => name);
}

function sortIntoSections(path: string, cards: readonly Card[]): SpiceFile {
  const file: SpiceFile = { path, cards: [], sections: new Map(), sectionUsed: false };
  // Without a later `.endl`, a `.lib` with one word names a file, as in PSpice.
  const lastEnd = cards.findLastIndex(({ keyword }) => keyword === '.endl');
  let into = file.cards;
  cards.forEach((card, position) => {
    const words = card.keyword === '.lib' ? wordsOf(card) : [];
    if (words.length === 1 && position < lastEnd && into === file.cards) {
      const name = unquote(words[0]);
      into = [];
      file.sections.set(name.toLowerCase(), { name, cards: into });
    } else if (card.keyword === '.endl') into = file.cards;
    else into.push(card);
  });
  return file;
}

/** Is the same each time that a file is read. */
export function lineKeyOf({ source, start }: Card): string {
  return `${start} ${source.path}`;
}
