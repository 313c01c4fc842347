import type { DiagnosticCode } from './diagnostic';

type Ticks = number;

/** Why a text is not the quantity that was asked for. */
export class QuantityFault {
  constructor(
    readonly code: DiagnosticCode,
    /** Completes a sentence that starts with the text. */
    readonly problem: string,
    readonly hint: string,
  ) {}
}

/** Each is a thousand times the one before. */
const TIME_UNITS = ['fs', 'ps', 'ns', 'us', 'ms', 's'];
const VOLTAGE_EXPONENTS = new Map([
  ['', 0],
  ['m', -3],
  ['u', -6],
]);
const QUANTITY = /^([+-]?)(?=\.?\d)(\d[\d_]*)?(?:\.(\d[\d_]*)?)?(?:e([+-]?\d+))?\s*([\p{L}%]*)$/iu;
const SAFE_DIGITS = String(Number.MAX_SAFE_INTEGER).length;

/** `digits` times ten to the `exponent`. The digits have no zero at either end, and are empty for zero. */
interface Decimal {
  readonly sign: 1 | -1;
  readonly digits: string;
  readonly exponent: number;
}

function splitQuantity(text: string): { amount: Decimal; unit: string } | undefined {
  const match = QUANTITY.exec(text.trim());
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0', unit] = match;
  const decimals = fraction.replaceAll('_', '');
  const all = (whole.replaceAll('_', '') + decimals).replace(/^0+/, '');
  let length = all.length;
  while (all[length - 1] === '0') length--;
  return {
    amount: {
      sign: sign === '-' ? -1 : 1,
      digits: all.slice(0, length),
      exponent: Number(exponent) - decimals.length + all.length - length,
    },
    unit: unit.replace(/^[\u00b5\u03bc\u039c]/, 'u'),
  };
}

function scaled({ sign, digits, exponent }: Decimal, powerOfTen: number): number {
  return digits === '' ? 0 : sign * Number(`${digits}e${exponent + powerOfTen}`);
}

function notA(kind: 'time' | 'voltage', text: string, hint: string): QuantityFault {
  const withPoint = /^\d+,\d/.test(text) ? `use a decimal point: ${text.replace(',', '.')}` : undefined;
  return new QuantityFault(kind === 'time' ? 'bad-time' : 'bad-voltage', `is not a ${kind}`, withPoint ?? hint);
}

function missingUnit(text: string, unit: string): QuantityFault {
  return new QuantityFault('missing-unit', 'has no unit', `add the unit, as in ${text.trim()}${unit}`);
}

function powerOfTenOf(femtosecondsPerTick: number): number {
  return String(femtosecondsPerTick).length - 1;
}

/** Reads a time such as `1.5ns`, exactly. A time between two ticks is a fault, unless it may be rounded up. */
export function parseTime(text: string, femtosecondsPerTick: number, roundUp = false): Ticks | QuantityFault {
  const advice = `write a number and one of the units ${TIME_UNITS.join(', ')}`;
  const quantity = splitQuantity(text);
  if (!quantity) return notA('time', text, advice);
  const { amount, unit } = quantity;
  if (unit === '') return amount.digits === '' ? 0 : missingUnit(text, 'ns');
  const unitIndex = TIME_UNITS.indexOf(unit.toLowerCase().replace(/sec$/, 's'));
  if (unitIndex < 0) return notA('time', text, /^[fpnum]$/i.test(unit) ? `did you mean "${text}s"?` : advice);
  if (amount.digits === '') return 0;

  const shift = 3 * unitIndex - powerOfTenOf(femtosecondsPerTick);
  const exponent = amount.exponent + shift;
  const tick = formatTime(1, femtosecondsPerTick);
  if (exponent < 0 && !roundUp) {
    const needed = femtosecondsPerTick / 10 ** -exponent;
    const hint =
      needed >= 1
        ? `round it, or set "resolution: ${formatTime(1, needed).replace(' ', '')}"`
        : 'round it: the finest "resolution" is 1fs';
    return new QuantityFault('finer-than-resolution', `is not a whole number of ${tick} ticks`, hint);
  }
  const ticks = amount.digits.length + exponent > SAFE_DIGITS ? Infinity : Math.ceil(scaled(amount, shift));
  if (Number.isSafeInteger(ticks)) return ticks;
  const longest = formatTime(Number.MAX_SAFE_INTEGER, femtosecondsPerTick);
  const hint = `times end at ${longest}; a coarser "resolution" reaches further`;
  return new QuantityFault('time-out-of-range', `is beyond 2^53 ticks of ${tick}`, hint);
}

/** Reads a voltage such as `3.3V` or `900 mV`, in volts. */
export function parseVoltage(text: string): number | QuantityFault {
  const quantity = splitQuantity(text);
  if (quantity?.unit === '') return quantity.amount.digits === '' ? 0 : missingUnit(text, 'V');
  const exponent =
    quantity && /v$/i.test(quantity.unit) ? VOLTAGE_EXPONENTS.get(quantity.unit.slice(0, -1)) : undefined;
  const volts = quantity && exponent !== undefined ? scaled(quantity.amount, exponent) : NaN;
  return Number.isFinite(volts) ? volts : notA('voltage', text, 'write a number and one of the units V, mV, uV');
}

const PREFIXES = 'afpnum kMGT';
const UNITS = /(s|Hz|V|A|W|J|C|[oO]hms?|[\u03a9\u2126])?$/;

/** Reads a number with any SI prefix and unit, such as `4.7kohm` or `-45uA`. The unit is empty if there is none. */
export function parseQuantity(text: string): { value: number; unit: string } | undefined {
  const quantity = splitQuantity(text);
  if (!quantity) return undefined;
  const [unit] = UNITS.exec(quantity.unit)!;
  const prefix = quantity.unit.slice(0, quantity.unit.length - unit.length) || ' ';
  if (prefix.length > 1 || !PREFIXES.includes(prefix)) return undefined;
  const value = scaled(quantity.amount, 3 * (PREFIXES.indexOf(prefix) - PREFIXES.indexOf(' ')));
  return Number.isFinite(value) ? { value, unit: /^[oO\u03a9\u2126]/.test(unit) ? 'ohm' : unit } : undefined;
}

/** To five digits, with the prefix that suits its unit: `71.216 ps`. */
export function formatQuantity(value: number, unit?: string): string {
  const rounded = Number(value.toPrecision(5));
  if (rounded === 0) return unit === undefined ? '0' : `0 ${unit}`;
  if (unit === undefined)
    return Math.abs(Math.log10(Math.abs(rounded))) < 4 ? String(rounded) : rounded.toExponential();
  const none = PREFIXES.indexOf(' ');
  const place = Math.max(0, Math.min(PREFIXES.length - 1, none + Math.floor(Math.log10(Math.abs(rounded)) / 3)));
  return `${Number((rounded / 1000 ** (place - none)).toPrecision(5))} ${PREFIXES[place].trim()}${unit}`;
}

/** A voltage that may be stated as a share of the supply. */
export type Threshold = { readonly volts: number } | { readonly percent: number };

export function parseThreshold(text: string): Threshold | QuantityFault {
  const advice = 'write a share of the supply, such as 40%, or a voltage, such as 1.2V';
  const quantity = splitQuantity(text);
  if (quantity?.unit === '%') {
    const percent = scaled(quantity.amount, 0);
    if (percent >= 0 && percent <= 100) return { percent };
    return new QuantityFault('out-of-range', 'is not between 0% and 100%', advice);
  }
  const volts = parseVoltage(text);
  return typeof volts === 'number' ? { volts } : new QuantityFault(volts.code, volts.problem, advice);
}

/** A time in the largest unit that leaves a whole part, with every digit kept: `25.15 ns`. */
export function formatTime(ticks: Ticks, femtosecondsPerTick: number): string {
  if (!Number.isFinite(ticks)) return 'never';
  const femtoseconds = String(BigInt(Math.round(Math.abs(ticks))) * BigInt(femtosecondsPerTick));
  if (femtoseconds === '0') return '0 ns';
  const unitIndex = Math.min(Math.floor((femtoseconds.length - 1) / 3), TIME_UNITS.length - 1);
  const point = femtoseconds.length - 3 * unitIndex;
  const fraction = femtoseconds.slice(point).replace(/0+$/, '');
  return `${ticks < 0 ? '-' : ''}${femtoseconds.slice(0, point)}${fraction && `.${fraction}`} ${TIME_UNITS[unitIndex]}`;
}

export function toPicoseconds(ticks: Ticks, femtosecondsPerTick: number): number {
  // One operation on whole numbers, so that the result is rounded once.
  return femtosecondsPerTick >= 1000 ? ticks * (femtosecondsPerTick / 1000) : ticks / (1000 / femtosecondsPerTick);
}
