import type { Some } from '../backplane/results/page/data';

const TIME_UNITS = ['ps', 'ns', 'µs', 'ms', 's'];
const PICOSECONDS: Readonly<Record<string, number>> = { fs: 1e-3, ps: 1, ns: 1e3, us: 1e6, µs: 1e6, ms: 1e9, s: 1e12 };
const PREFIXES = ['a', 'f', 'p', 'n', 'µ', 'm', '', 'k', 'M', 'G', 'T'];
const NO_PREFIX = PREFIXES.indexOf('');

function unitOf(timePs: number): number {
  return Math.max(0, Math.min(TIME_UNITS.length - 1, Math.floor(Math.log10(Math.abs(timePs)) / 3)));
}

/** To a femtosecond, in the largest unit that leaves a whole part of `scalePs`. */
export function formatTime(timePs: number, scalePs = timePs): string {
  const unit = unitOf(scalePs);
  return `${Number((Number(timePs.toFixed(3)) / 1000 ** unit).toPrecision(15))} ${TIME_UNITS[unit]}`;
}

export const formatDelay = (delayPs: number): string => `${delayPs < 0 ? '' : '+'}${formatTime(delayPs)}`;

/** A number with no unit is in the unit in which `scalePs` is shown. */
export function parseTime(text: string, scalePs: number): number | undefined {
  const [, number, unit] = /^\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([fpnuµm]?s)?\s*$/.exec(text.toLowerCase()) ?? [];
  return number === undefined ? undefined : Number(number) * PICOSECONDS[unit ?? TIME_UNITS[unitOf(scalePs)]];
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${Number((seconds * 1000).toPrecision(2))} ms` : `${seconds.toFixed(1)} s`;
}

/** With an SI prefix, and to `digits` digits of `scale`. */
export function formatQuantity(value: number, unit: string, digits = 4, scale = value): string {
  const magnitude = Math.floor(Math.log10(Math.abs(scale) || 1));
  const prefix = Math.max(0, Math.min(PREFIXES.length - 1, NO_PREFIX + Math.floor(magnitude / 3)));
  const exponent = 3 * (prefix - NO_PREFIX);
  const decimals = Math.max(0, Math.min(12, digits - 1 - magnitude + exponent));
  return `${Number((value / 10 ** exponent).toFixed(decimals))} ${PREFIXES[prefix]}${unit}`;
}

export const formatNumber = (number: number): string => number.toLocaleString('en');

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(number)} ${number === 1 ? noun : plural}`;
}

/** Empty if the list is whole. */
export function leftOut({ items, count: all }: Some<unknown>, which: string): string {
  return all > items.length ? `Left out: ${formatNumber(all - items.length)} ${which}.` : '';
}

/** As a POSIX shell needs it. */
export const quoted = (word: string): string =>
  /^[\w./=,:@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** Puts `q2` before `q10`. */
export const { compare: compareNames } = new Intl.Collator('en', { numeric: true });

/** Every word must be found, in any case. A `*` in a word is any text. */
export function matcherOf(query: string): (text: string) => boolean {
  const words = query
    .toLowerCase()
    .split(/\s+/)
    .map((word) => word.split('*'));
  return (text) => {
    const lower = text.toLowerCase();
    return words.every((parts) => {
      let from = 0;
      return parts.every((part) => {
        const at = lower.indexOf(part, from);
        from = at + part.length;
        return at >= 0;
      });
    });
  };
}
