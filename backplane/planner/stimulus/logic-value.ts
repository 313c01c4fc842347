import { type DiagnosticCode, inputError, type InputError } from '../../../base/diagnostic';
import type { Name } from '../../config/types';

const BITS_PER_DIGIT: Readonly<Record<string, number>> = { b: 1, o: 3, h: 4, x: 4 };
const VERILOG_LITERAL = /^(\d*)\s*'s?([bodh])\s*([\da-fxz?]+)$/;
const PREFIXED = /^0([box])([\da-fxz]+)$/;

/** The letters of `01xz` that a written value puts on a net, the most significant first. Throws an InputError. */
export function parseLogicValue(value: Name, net: string, width: number): string {
  const text = value.text.toLowerCase().replaceAll('_', '');
  const netSize = `"${net}" has ${width} bit${width === 1 ? '' : 's'}`;
  const fail = (code: DiagnosticCode, problem: string, hint?: string): InputError =>
    inputError(code, `"${value.text}" ${problem}`, value.at, hint);
  const asBinary = /^[01xz]+$/.test(text) && text.length <= width ? `for binary, write 0b${text}` : undefined;

  if (/^0\d+$/.test(text) && /[1-9]/.test(text.slice(0, -1))) {
    throw fail(
      'ambiguous-value',
      'could be binary, octal or decimal',
      asBinary ?? 'drop the leading zero, or write 0b or 0x',
    );
  }
  const literal = VERILOG_LITERAL.exec(text);
  if (literal?.[1] && Number(literal[1]) !== width) {
    throw fail(
      'width-mismatch',
      `has a width of ${literal[1]}, but ${netSize}`,
      `write ${width}'${text.split("'")[1]}`,
    );
  }
  const [base, digits] = literal?.slice(2) ?? PREFIXED.exec(text)?.slice(1) ?? ['d', text];
  const bits = base === 'd' ? decimalBits(digits, width) : digitBits(digits.replaceAll('?', 'z'), BITS_PER_DIGIT[base]);
  if (bits === undefined) {
    const forms = width === 1 ? 'write 0, 1, x or z' : `write x, z, or a number as in 5, 0x5, 0b1x1 or ${width}'d1`;
    throw fail(
      'bad-logic-value',
      'is not a logic value',
      asBinary ?? (/\d\s*m?v$/.test(text) ? 'voltages go in a "pwl" stimulus' : forms),
    );
  }

  // As in Verilog, a leading x or z extends to the left, and anything else is padded with zeros.
  const padding = bits[0] === 'x' || bits[0] === 'z' ? bits[0] : '0';
  const [excess, kept] = [bits.slice(0, -width), bits.slice(-width)];
  if (/^0*$/.test(excess) || (/^[xz]/.test(kept) && /^0*$/.test(excess.replaceAll(kept[0], '')))) {
    return kept.padStart(width, padding);
  }
  throw fail('value-too-wide', `does not fit: ${netSize}`, asBinary);
}

/** A negative number is in two's complement, and has a bit too many if it does not fit. */
function decimalBits(digits: string, width: number): string | undefined {
  if (/^[xz?]$/.test(digits)) return digits.replace('?', 'z');
  if (!/^[+-]?\d+$/.test(digits)) return undefined;
  const number = BigInt(digits);
  if (number >= 0n) return number.toString(2);
  return width > 1 && BigInt.asIntN(width, number) === number
    ? BigInt.asUintN(width, number).toString(2)
    : '1'.repeat(width + 1);
}

function digitBits(digits: string, bitsPerDigit: number): string | undefined {
  let bits = '';
  for (const digit of digits) {
    const isUnknown = digit === 'x' || digit === 'z';
    const number = parseInt(digit, 2 ** bitsPerDigit);
    if (!isUnknown && Number.isNaN(number)) return undefined;
    bits += isUnknown ? digit.repeat(bitsPerDigit) : number.toString(2).padStart(bitsPerDigit, '0');
  }
  return bits;
}
