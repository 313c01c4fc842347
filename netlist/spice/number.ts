/** Digits, an exponent, then letters, of which only a leading scale factor counts: `100mS` is 0.1 and `1F` is 1e-15. */
export const NUMBER_PATTERN = String.raw`(\d+\.?\d*|\.\d+)(?:[ed]([-+]?\d+))?([a-zµμΩ]*)`;

const WHOLE_NUMBER = new RegExp(`^([-+]?)${NUMBER_PATTERN}$`, 'i');
const POWERS_OF_TEN: Readonly<Record<string, number>> = {
  t: 12,
  g: 9,
  k: 3,
  m: -3,
  u: -6,
  µ: -6,
  μ: -6,
  n: -9,
  p: -12,
  f: -15,
  a: -18,
};
const METRES_PER_MIL = 25.4e-6;

export function parseNumber(text: string): number | undefined {
  const match = WHOLE_NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, digits, exponent = '0'] = match;
  const suffix = match[4].toLowerCase();
  if (suffix.startsWith('mil')) return Number(`${sign}${digits}e${exponent}`) * METRES_PER_MIL;
  const power = suffix.startsWith('meg') ? 6 : (POWERS_OF_TEN[suffix.charAt(0)] ?? 0);
  // Scaling the text rounds once, so that 0.1n and 100p are the same double.
  return Number(`${sign}${digits}e${Number(exponent) + power}`);
}
