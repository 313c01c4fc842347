import { type Diagnostic, formatLocation, type Location } from '../../base/diagnostic';
import { isRangeCheck } from '../../support/tables/range-checks';
import type { DeckLine } from './design';
import { OWN_MESSAGE, OWN_WARNING } from './protocol';

export type Message = Omit<Diagnostic, 'code'>;

/** Banners, and the progress of its search for an operating point. */
export const CHATTER =
  /^(\*\*|note:|trying gmin|supplies reduced|warning: (further|last) gmin|warning: .*stepping failed|please check your|error: ngspice\.dll|error: circuit not parsed|run simulation|simulation interrupted|checking parameters|warning -- version not|warning: ik[fkr] too small|\s*$)/i;

const OPENING = /^(warning|error|fatal|netlist line|doAnalyses|pterror|setAnalysisParm|tutti)/i;
const ERROR = /^(error|fatal|netlist line|doAnalyses|pterror|setAnalysisParm)/i;
const LINE_NUMBER = /\s*(?:on line|netlist line no\.) \d+(?: or its substitute)?\s*/i;
/** A device within instances, as in `m.x1.x2.m3`. */
const DEVICE_PATH = /\b[a-z]\.(?:[^\s:#.]+\.)+([^\s:#.]+)/;
/** These only ever follow the real cause. */
const ECHO = /cannot compute substitute|no such parameter on this device/i;
const QUOTED_MESSAGES = 6;

/** Sorts what ngspice printed into messages, each at the user's line where it names one. */
export function readMessages(prints: readonly string[], deck: readonly DeckLine[]): Message[] {
  const groups: string[][] = [];
  const hasBins = deck.some(({ text }) => /^\.model \S+\.\d+ /i.test(text));
  for (const line of prints) {
    if (CHATTER.test(line) || (hasBins && isRangeCheck(line))) continue;
    if (groups.length === 0 || OPENING.test(line)) groups.push([]);
    groups.at(-1)!.push(line.trim());
  }
  const texts = new Set(
    groups.map((lines) =>
      lines
        .map((line, index) => (index > 0 && !/(:|for|line)$/.test(lines[index - 1]) ? `; ${line}` : ` ${line}`))
        .join('')
        .trim(),
    ),
  );
  return [...texts]
    .filter((text) => !ECHO.test(text))
    .map((text): Message => {
      if (text.startsWith(OWN_MESSAGE)) return { severity: 'error', message: text.slice(OWN_MESSAGE.length) };
      if (text.startsWith(OWN_WARNING)) return { severity: 'warning', message: text.slice(OWN_WARNING.length) };
      const words = text
        .replace(LINE_NUMBER, '')
        .replace(/^(warning|error( on line)?|fatal( error)?|doAnalyses)?\s*[:,]\s*/i, '');
      const message = `ngspice: ${words.replace(/\bxtop[.:]/g, '').replace(/\s+/g, ' ')}`;
      return { severity: ERROR.test(text) ? 'error' : 'warning', message, at: placeOf(text, deck) };
    });
}

/** Why an analysis ended: the errors, after the warnings that led up to them. */
export function describeFailure(prints: readonly string[], deck: readonly DeckLine[]): string {
  const messages = readMessages(prints, deck);
  const errors = messages.filter(({ severity }) => severity === 'error');
  const warnings = messages.filter(({ severity }) => severity === 'warning');
  const lines = [
    ...errors.slice(0, QUOTED_MESSAGES),
    ...warnings.slice(0, Math.max(0, QUOTED_MESSAGES - errors.length)),
  ];
  const quoted = lines.map(({ at, message }) => (at ? `${formatLocation(at)}: ${message}` : message));
  if (errors.length === 0) quoted.unshift('ngspice ended its analysis before the run did');
  if (/timestep too small|singular/i.test(quoted.join())) {
    quoted.push(
      'look for a node with no path to ground or a loop of sources, add some capacitance, or try "options: { method: gear }"',
    );
  }
  return quoted.join('\n  ');
}

/** Its line numbers do not outlive the expansion of subcircuits, so a card is found by what is quoted of it. */
function placeOf(text: string, deck: readonly DeckLine[]): Location | undefined {
  const lowered = text.toLowerCase();
  const cards = deck.flatMap(({ text: card, at }) => (at ? { words: wordsOf(card), at } : []));
  const missing =
    /(?:undefined parameter \[|no such function ')(\w+)/.exec(lowered)?.[1] ?? /\|(\w+)=/.exec(lowered)?.[1];
  if (missing) return cards.find(({ words }) => words.includes(missing, 1))?.at;

  const quoted =
    /(?:line(?: \d+)?(?: or its substitute)? ?:?|too few nodes:|node) ([^;]+)/.exec(lowered)?.[1] ?? lowered;
  const device = DEVICE_PATH.exec(lowered)?.[1];
  const said = wordsOf(quoted.replace(/\S+:/g, ''));
  const [head, name] = device ? [device] : said;
  const candidates = cards.filter(({ words }) => words[0] === head && (head !== '.model' || words[1] === name));
  // Subcircuits have devices of the same name; the card that has most in common with the message is meant.
  const scores = candidates.map(
    ({ words }) =>
      words.filter((word) => said.includes(word) || said.some((each) => each.endsWith(`.${word}`))).length /
      words.length,
  );
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  return scores.indexOf(best) === scores.lastIndexOf(best) ? candidates[scores.indexOf(best)]?.at : undefined;
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\w.]+/g) ?? [];
}
