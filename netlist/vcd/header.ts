import { inputError, type Location } from '../../base/diagnostic';
import { MAX_BUS_WIDTH, MAX_VCD_SCOPE_DEPTH } from '../../base/limits';
import type { Words } from './words';

export interface VcdVariable {
  /** Without its range, and without the backslash of an escaped name. */
  readonly name: string;
  /** The scopes that hold it, outermost first. */
  readonly scope: readonly string[];
  /** `other` is a string or an event. */
  readonly kind: 'logic' | 'real' | 'other';
  readonly width: number;
  /** The indices of the first and the last bit of a value, if they are stated. */
  readonly range?: { readonly left: number; readonly right: number };
  /** Counts the identifier codes from 0. Variables that share a code share a signal. */
  readonly signal: number;
  readonly at: Location;
}

export interface VcdHeader {
  readonly femtosecondsPerUnit: number;
  readonly variables: readonly VcdVariable[];
  readonly signalByCode: ReadonlyMap<string, number>;
}

const UNIT_EXPONENTS: Readonly<Record<string, number>> = { f: 0, p: 3, n: 6, u: 9, µ: 9, m: 12, '': 15 };

/** Reads the declarations, up to and including `$enddefinitions`. */
export function readHeader(words: Words): VcdHeader {
  const variables: VcdVariable[] = [];
  const signalByCode = new Map<string, number>();
  let femtosecondsPerUnit: number | undefined;
  let scope: readonly string[] = [];
  for (;;) {
    const keyword = words.next();
    const at = words.locate();
    if (!keyword.startsWith('$')) {
      const found = keyword === '' ? 'the end of the file' : `"${keyword.slice(0, 40)}"`;
      const hint = variables.length > 0 ? 'the declarations end with "$enddefinitions $end"' : 'is this a VCD file?';
      throw inputError('vcd-syntax', `expected a VCD declaration, but found ${found}`, at, hint);
    }
    if (keyword === '$var') {
      const [type, width, code] = [words.next(), words.next(), words.next()];
      if (!signalByCode.has(code)) signalByCode.set(code, signalByCode.size);
      const reference = readSection(words, keyword, at);
      variables.push({ ...readVariable(type, width, reference, at), scope, signal: signalByCode.get(code)!, at });
      continue;
    }
    const content = readSection(words, keyword, at);
    if (keyword === '$timescale') femtosecondsPerUnit = readTimescale(content.join(''), at);
    else if (keyword === '$upscope') scope = scope.slice(0, -1);
    else if (keyword === '$scope') scope = [...scope, unescape(content.slice(1).join(' '))];
    else if (keyword === '$enddefinitions') {
      if (femtosecondsPerUnit !== undefined) return { femtosecondsPerUnit, variables, signalByCode };
      throw inputError('vcd-timescale', 'the dump has no $timescale', at, 'add one above, as in "$timescale 1ns $end"');
    }
    if (scope.length > MAX_VCD_SCOPE_DEPTH)
      throw inputError('too-deep', `scopes are nested more than ${MAX_VCD_SCOPE_DEPTH} deep`, at);
  }
}

/** The words up to `$end`. */
export function readSection(words: Words, keyword: string, at: Location): string[] {
  const isFreeText = keyword === '$comment' || keyword === '$date' || keyword === '$version';
  const content: string[] = [];
  for (let word = words.next(); word !== '$end'; word = words.next()) {
    if (word === '' || (!isFreeText && /^\$(var|upscope|enddefinitions)$/.test(word))) {
      throw inputError('vcd-syntax', `this ${keyword} is not closed`, at, 'end it with "$end"');
    }
    if (!isFreeText) content.push(word);
  }
  return content;
}

function readTimescale(text: string, at: Location): number {
  const match = /^(\d+(?:\.\d+)?)([fpnuµm]?)s(?:ec)?$/.exec(text.toLowerCase());
  const femtoseconds = match ? Number(`${match[1]}e${UNIT_EXPONENTS[match[2]]}`) : NaN;
  if (Number.isInteger(femtoseconds) && femtoseconds > 0) return femtoseconds;
  throw inputError(
    'vcd-timescale',
    `"${text}" is not a time scale`,
    at,
    'write a number and a unit from fs to s, as in 1ns',
  );
}

function readVariable(
  type: string,
  size: string,
  reference: readonly string[],
  at: Location,
): Pick<VcdVariable, 'name' | 'kind' | 'width' | 'range'> {
  if (!/^\d+$/.test(size) || reference.length === 0) {
    throw inputError('vcd-syntax', 'this $var is incomplete', at, 'the form is "$var wire 1 ! name $end"');
  }
  const width = Number(size);
  const kind = type.includes('real')
    ? 'real'
    : type === 'string' || type === 'event' || width === 0
      ? 'other'
      : 'logic';
  if (width > MAX_BUS_WIDTH) throw inputError('vcd-too-wide', `a variable is wider than ${MAX_BUS_WIDTH} bits`, at);

  const text = reference.join(' ');
  const match = /\[ ?(-?\d+) ?(?:: ?(-?\d+) ?)?\]$/.exec(text);
  // Brackets that follow an escaped name with no space between are part of the name.
  const isEscapedScalar = reference.length === 1 && width === 1 && text.startsWith('\\');
  if (match && match.index > 0 && kind === 'logic' && !isEscapedScalar) {
    const range = { left: Number(match[1]), right: Number(match[2] ?? match[1]) };
    const name = unescape(text.slice(0, match.index).trimEnd());
    // Otherwise the brackets pick a word of a memory.
    if (Math.abs(range.left - range.right) + 1 === width) return { name, kind, width, range };
  }
  return { name: unescape(text.replace(' [', '[')), kind, width };
}

function unescape(name: string): string {
  return name.startsWith('\\') ? name.slice(1) : name;
}
