import type { Card, Field } from '../../../netlist/spice/cards';
import { connectionWords } from '../../../netlist/spice/library';
import { parseNumber } from '../../../netlist/spice/number';

/** The nodes that a device always has. The default is two. */
const TERMINAL_COUNTS: Readonly<Record<string, number>> = {
  k: 0,
  j: 3,
  z: 3,
  u: 3,
  s: 4,
  t: 4,
  o: 4,
  y: 4,
  e: 4,
  g: 4,
};
/** The least that it has, where more may stand before the model's name. */
const LEAST_TERMINAL_COUNTS: Readonly<Record<string, number>> = { d: 2, q: 3, m: 3, n: 1, p: 4 };
const BEHAVIOURAL_FORM = /^(value|vol|cur|table|laplace|freq)$/i;

/** A card's fields, or just its words if it is in a syntax that only ngspice knows. */
export function fieldsOf(card: Card): Field[] {
  try {
    return card.fields();
  } catch {
    const [head] = card.text.split(/[^\s,()]*\s*=/, 1);
    return matchesIn(head, /[^\s,()]+/g);
  }
}

/** The nodes on a device's card. It is ngspice that judges the card, so a node that is missed only cannot be probed. */
export function terminalsOf(card: Card, isModel: (name: string) => boolean): Field[] {
  const letter = card.keyword[0];
  const fields = fieldsOf(card);
  if (letter === 'x') return connectionWords(fields).slice(0, -1);
  if (letter === 'a')
    return matchesIn(card.text, /%\w+|[^\s,()[\]~%]+/g)
      .slice(1, -1)
      .filter(({ text }) => !/^(%|null$)/i.test(text));
  const firstNamed = fields.findIndex(({ name }) => name !== undefined);
  const words = fields.slice(1, firstNamed < 0 ? undefined : firstNamed);
  if (letter === 'e' || letter === 'g') return controlledTerminals(card, words);
  const least = LEAST_TERMINAL_COUNTS[letter] as number | undefined;
  if (least === undefined) return words.slice(0, TERMINAL_COUNTS[letter] ?? 2);
  const model = words.findIndex(({ text }, place) => place >= least && isModel(text));
  return words.slice(0, model < 0 ? least : model);
}

function controlledTerminals(card: Card, words: readonly Field[]): Field[] {
  const [outputs, rest] = [words.slice(0, 2), words.slice(2).filter(({ text }) => !/^vc[cv]s$/i.test(text))];
  if (rest.length === 0 || BEHAVIOURAL_FORM.test(rest[0].text)) return outputs;
  const [form, count] = /^(?:poly|n?and|n?or)\s*\(\s*(\d+)\s*\)/i.exec(card.text.slice(rest[0].offset)) ?? [''];
  const controls = rest.filter(({ offset }) => offset >= rest[0].offset + form.length);
  return [...outputs, ...controls.slice(0, 2 * (parseNumber(count ?? '1') ?? 1))];
}

/** The nodes that `v(a)` and `v(a, b)` name in a card. */
export function nodesInFormulas({ text }: Card): Field[] {
  return [...text.matchAll(/(?<=\bv\s*\()[^()]+(?=\))/gi)].flatMap(({ 0: nodes, index }) =>
    matchesIn(nodes, /[^\s,"]+/g, index),
  );
}

function matchesIn(text: string, pattern: RegExp, offset = 0): Field[] {
  return Array.from(text.matchAll(pattern), (match) => ({ text: match[0], offset: offset + match.index }));
}
