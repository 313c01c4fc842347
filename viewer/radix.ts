export const RADIXES = {
  hex: 'Hexadecimal',
  binary: 'Binary',
  octal: 'Octal',
  unsigned: 'Unsigned',
  signed: 'Signed',
  text: 'ASCII',
};

export type Radix = keyof typeof RADIXES;

const MOST_BINARY_DIGITS = 4;

export const usualRadix = (width: number): Radix => (width > MOST_BINARY_DIGITS ? 'hex' : 'binary');

/** As Verilog prints it: x or z for a digit whose bits all are, and X or Z where only some are. */
export function formatBits(bits: string, radix: Radix): string {
  if (radix === 'binary') return bits;
  if (radix === 'hex') return `'h${digitsOf(bits, 4, (number) => number.toString(16))}`;
  if (radix === 'octal') return `'o${digitsOf(bits, 3, String)}`;
  if (radix === 'text')
    return `"${digitsOf(bits, 8, (code) => (code < 32 || code > 126 ? '·' : String.fromCharCode(code)))}"`;
  return (
    unknownDigit(bits) ??
    String(radix === 'signed' ? BigInt.asIntN(bits.length, BigInt(`0b${bits}`)) : BigInt(`0b${bits}`))
  );
}

function digitsOf(bits: string, size: number, digit: (number: number) => string): string {
  let text = '';
  for (let end = bits.length; end > 0; end -= size) {
    const group = bits.slice(Math.max(0, end - size), end);
    text = (unknownDigit(group) ?? digit(parseInt(group, 2))) + text;
  }
  return text;
}

function unknownDigit(bits: string): string | undefined {
  if (/^(x+|z+)$/.test(bits)) return bits[0];
  return bits.includes('x') ? 'X' : bits.includes('z') ? 'Z' : undefined;
}
